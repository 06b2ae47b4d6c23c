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

const namespacePrefix = "urn:iso:std:iso:20022:tech:xsd:camt.053."

// Read returns the file's statements, or every fault in what it needs of them.
func Read(raw []byte) ([]payment.Statement, error) {
	root, err := xmldoc.Parse(raw, xmldoc.Options{})
	if err != nil {
		return nil, err
	}
	if root.Tag != "Document" || !strings.HasPrefix(root.NamespaceURI(), namespacePrefix) {
		return nil, fmt.Errorf("not a camt.053 statement: the root is %.40s in %.80q", root.Tag, root.NamespaceURI())
	}
	var r reader
	var statements []payment.Statement
	for _, el := range root.FindElements("BkToCstmrStmt/Stmt") {
		statements = append(statements, r.statement(el))
	}
	if len(statements) == 0 {
		return nil, errors.New("the file holds no BkToCstmrStmt/Stmt")
	}
	return statements, r.Err()
}

type reader struct{ xmldoc.Reader }

// first returns the text at the first of the paths that has any. Versions differ in where things are.
func first(el *etree.Element, paths ...string) string {
	for _, path := range paths {
		if found := el.FindElement(path); found != nil && strings.TrimSpace(found.Text()) != "" {
			return strings.TrimSpace(found.Text())
		}
	}
	return ""
}

func (r *reader) statement(el *etree.Element) payment.Statement {
	s := payment.Statement{Account: payment.PlainIBAN(first(el, "Acct/Id/IBAN"))}
	if s.Account == "" {
		r.Fault(el, "Acct/Id/IBAN is missing")
	}
	for _, entry := range el.SelectElements("Ntry") {
		s.Entries = append(s.Entries, r.entries(entry)...)
	}
	if period := el.SelectElement("FrToDt"); period != nil {
		s.From, s.Until = r.time(period, "FrDtTm"), r.time(period, "ToDtTm").Truncate(time.Second).Add(time.Second)
		return s
	}
	// With no stated period, it covers the whole days on which something was booked.
	for _, entry := range s.Entries {
		year, month, day := entry.Booked.In(vilnius.Zone()).Date()
		start := time.Date(year, month, day, 0, 0, 0, 0, vilnius.Zone())
		if s.From.IsZero() || start.Before(s.From) {
			s.From = start
		}
		if end := start.AddDate(0, 0, 1); end.After(s.Until) {
			s.Until = end
		}
	}
	return s
}

// entries returns one for each transaction of a booked credit or of its reversal.
func (r *reader) entries(el *etree.Element) []payment.Entry {
	side, reversal := first(el, "CdtDbtInd"), first(el, "RvslInd") == "true" || first(el, "RvslInd") == "1"
	status := first(el, "Sts/Cd", "Sts")
	if side != "CRDT" && side != "DBIT" {
		r.Fault(el, fmt.Sprintf("CdtDbtInd %.10q is not CRDT or DBIT", side))
	}
	if status != "BOOK" && status != "PDNG" && status != "INFO" && status != "FUTR" {
		r.Fault(el, fmt.Sprintf("Sts %.10q is not BOOK, PDNG, INFO or FUTR", status))
	}
	if status != "BOOK" || (side == "CRDT") == reversal {
		return nil
	}
	whole := payment.Entry{Reference: first(el, "AcctSvcrRef", "NtryRef"), Reversal: reversal, Booked: r.time(el, "BookgDt/DtTm", "BookgDt/Dt")}
	whole.Amount, whole.Currency = r.amount(el, "Amt")
	transactions := el.FindElements("NtryDtls/TxDtls")
	if len(transactions) < 2 {
		whole.Text, whole.Payer = texts(el), first(el, "NtryDtls/TxDtls/RltdPties/Dbtr//Nm")
		return []payment.Entry{whole}
	}
	var parts []payment.Entry
	for _, tx := range transactions {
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
			cents, err := payment.ParseCents(r.Token(found))
			if err != nil {
				r.Fault(found, err.Error())
			}
			return cents, payment.Currency(strings.ToUpper(xmldoc.Attr(found, "Ccy")))
		}
	}
	r.Fault(el, "the amount is missing")
	return 0, ""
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
