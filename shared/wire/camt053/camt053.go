// Package camt053 reads the credits in an ISO 20022 bank statement, in any version of camt.053.
package camt053

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/vilnius"
	"github.com/vartai-gateway/vartai/shared/wire/xmldoc"
)

const (
	namespacePrefix = "urn:iso:std:iso:20022:tech:xsd:camt.053."
	// maxNodes allows for a file of 64 MiB that is all one batch. Other entries are read one at a time.
	maxNodes = 5_000_000
)

// Read returns the file's statements, or every fault in what it needs of them.
func Read(raw []byte) ([]payment.Statement, error) {
	r := reader{found: map[*etree.Element]payment.Statement{}}
	root, err := xmldoc.Parse(raw, xmldoc.Options{SkipInstructions: true, MaxNodes: maxNodes, Take: r.take})
	if err != nil {
		return nil, err
	}
	if root.Tag != "Document" || !strings.HasPrefix(root.NamespaceURI(), namespacePrefix) {
		return nil, fmt.Errorf("not a camt.053 statement: the root is %.40s in %.80q", root.Tag, root.NamespaceURI())
	}
	var statements []payment.Statement
	for _, group := range root.SelectElements("BkToCstmrStmt") {
		for _, el := range group.SelectElements("Stmt") {
			if s := r.statement(el); s.Account != "" {
				statements = append(statements, s)
			}
		}
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(statements) == 0 {
		return nil, errors.New("the file holds no BkToCstmrStmt/Stmt")
	}
	return statements, nil
}

type reader struct {
	xmldoc.Reader
	// found holds each Stmt's entries so far, and the whole days on which they were booked.
	found map[*etree.Element]payment.Statement
}

// first returns the text at the first of the paths that has any. Versions differ in where things are.
func first(el *etree.Element, paths ...string) string {
	for _, path := range paths {
		if found := el.FindElement(path); found != nil && strings.TrimSpace(found.Text()) != "" {
			return strings.TrimSpace(found.Text())
		}
	}
	return ""
}

// take reads an entry as soon as it ends.
func (r *reader) take(el *etree.Element) bool {
	if el.Tag != "Ntry" || el.Parent().Tag != "Stmt" {
		return false
	}
	if !r.isBooked(el) {
		return true
	}
	s, at := r.found[el.Parent()], r.time(el, "BookgDt/DtTm", "BookgDt/Dt")
	s.Entries = append(s.Entries, r.entries(el, at)...)
	year, month, day := at.In(vilnius.Zone()).Date()
	start := time.Date(year, month, day, 0, 0, 0, 0, vilnius.Zone())
	if s.From.IsZero() || start.Before(s.From) {
		s.From = start
	}
	if end := start.AddDate(0, 0, 1); end.After(s.Until) {
		s.Until = end
	}
	r.found[el.Parent()] = s
	return true
}

// statement covers the period that it states or, with none, the days of its bookings.
func (r *reader) statement(el *etree.Element) payment.Statement {
	s := r.found[el]
	if s.Account = payment.PlainIBAN(first(el, "Acct/Id/IBAN")); s.Account == "" {
		r.Fault(el, "Acct/Id/IBAN is missing")
	}
	if period := el.SelectElement("FrToDt"); period != nil {
		s.From, s.Until = r.time(period, "FrDtTm"), r.time(period, "ToDtTm").Truncate(time.Second).Add(time.Second)
	}
	return s
}

func (r *reader) isBooked(entry *etree.Element) bool {
	status := first(entry, "Sts/Cd", "Sts")
	if status != "BOOK" && status != "PDNG" && status != "INFO" && status != "FUTR" {
		r.Fault(entry, fmt.Sprintf("Sts %.10q is not BOOK, PDNG, INFO or FUTR", status))
	}
	return status == "BOOK"
}

func (r *reader) isCredit(el *etree.Element, side string) bool {
	if side != "CRDT" && side != "DBIT" {
		r.Fault(el, fmt.Sprintf("CdtDbtInd %.10q is not CRDT or DBIT", side))
	}
	return side == "CRDT"
}

// entries returns one for each transaction that is a credit or the reversal of one.
func (r *reader) entries(el *etree.Element, booked time.Time) []payment.Entry {
	side, reversal := first(el, "CdtDbtInd"), first(el, "RvslInd") == "true" || first(el, "RvslInd") == "1"
	// A credit that is sent back is a debit with the reason for its return.
	reversal = reversal || side == "DBIT" && el.FindElement("NtryDtls/TxDtls/RtrInf") != nil && len(el.FindElements("NtryDtls/TxDtls")) == 1
	whole := payment.Entry{Reference: first(el, "AcctSvcrRef", "NtryRef"), Reversal: reversal, Booked: booked}
	transactions := el.FindElements("NtryDtls/TxDtls")
	if len(transactions) < 2 {
		if r.isCredit(el, side) == reversal {
			return nil
		}
		whole.Amount, whole.Currency = r.amount(el, "Amt")
		whole.Text, whole.Payer = texts(el), first(el, "NtryDtls/TxDtls/RltdPties/Dbtr//Nm")
		return []payment.Entry{whole}
	}
	var parts []payment.Entry
	for _, tx := range transactions {
		// In later versions a batch may be the net of credits and debits.
		if r.isCredit(tx, cmp.Or(first(tx, "CdtDbtInd"), side)) == reversal {
			continue
		}
		part := whole
		part.Reference, part.Text, part.Payer = cmp.Or(first(tx, "Refs/AcctSvcrRef"), whole.Reference), texts(tx), first(tx, "RltdPties/Dbtr//Nm")
		part.Amount, part.Currency = r.amount(tx, "Amt", "AmtDtls/TxAmt/Amt")
		parts = append(parts, part)
	}
	return parts
}

// texts joins the purposes and references under el.
func texts(el *etree.Element) string {
	var all []string
	for child := range xmldoc.All(el) {
		switch child.Tag {
		case "Ustrd", "Ref", "EndToEndId", "InstrId", "AddtlRmtInf", "AddtlNtryInf", "AddtlTxInf":
			all = append(all, strings.TrimSpace(child.Text()))
		}
	}
	return strings.Join(all, " ")
}

func (r *reader) amount(el *etree.Element, paths ...string) (payment.Cents, payment.Currency) {
	for _, path := range paths {
		if found := el.FindElement(path); found != nil {
			cents, err := payment.ParseCents(plainDecimal(r.Token(found)))
			if err != nil {
				r.Fault(found, err.Error())
			}
			currency := xmldoc.Attr(found, "Ccy")
			if currency == "" {
				r.Fault(found, "Ccy is missing")
			}
			return cents, payment.Currency(strings.ToUpper(currency))
		}
	}
	r.Fault(el, "the amount is missing")
	return 0, ""
}

// plainDecimal rewrites +1, .5 and 1., which xs:decimal allows.
func plainDecimal(text string) string {
	text = strings.TrimPrefix(text, "+")
	switch whole, fraction, _ := strings.Cut(text, "."); {
	case fraction == "":
		return whole
	case whole == "":
		return "0" + text
	}
	return text
}

// time takes a date or a time with no offset to be in Vilnius.
func (r *reader) time(el *etree.Element, paths ...string) time.Time {
	text := first(el, paths...)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateOnly, "2006-01-02Z07:00"} {
		if at, err := time.ParseInLocation(layout, text, vilnius.Zone()); err == nil {
			return at
		}
	}
	r.Fault(el, fmt.Sprintf("%s %.40q is not an ISO 8601 date or time", paths[len(paths)-1], text))
	return time.Time{}
}
