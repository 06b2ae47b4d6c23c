package statement

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// camtEntry adds an entry for each transaction that is a credit or may take one back.
func (r *reading) camtEntry(l *ledger, el *etree.Element) {
	// NtryRef is no reference: many banks put the row's number in it.
	line := payment.Entry{Line: reference(first(el, "AcctSvcrRef"))}
	var amountErr, sideErr, dateErr, statusErr error
	line.Amount, line.Currency, amountErr = camtAmount(find(el, "Amt"))
	line.Debit, sideErr = camtIsDebit(code(el, "CdtDbtInd"))
	switch status := code(el, "Sts/Cd", "Sts/Prtry", "Sts"); status {
	case "BOOK":
	case "PDNG", "INFO", "FUTR":
		pending := &l.pending[map[bool]int{true: 1}[line.Debit]]
		*pending = plus(*pending, payment.Tally{Count: 1, Sum: line.Amount})
		return
	default:
		statusErr = fmt.Errorf("the Sts %.10q is not BOOK, PDNG, INFO or FUTR", status)
	}
	line.Undated = find(el, "BookgDt/DtTm", "BookgDt/Dt") == nil
	if date := find(el, "BookgDt/DtTm", "BookgDt/Dt", "ValDt/DtTm", "ValDt/Dt"); date != nil {
		if line.Booked, dateErr = isoTime(text(date)); dateErr != nil {
			dateErr = fmt.Errorf("%s/%s %w", date.Parent().Tag, date.Tag, dateErr)
		}
	}
	if err := cmp.Or(statusErr, amountErr, sideErr, dateErr); err != nil {
		line.Text, line.Flaw = texts(el), err.Error()
		l.Entries = append(l.Entries, line)
		return
	}
	l.count(line)

	var transactions []*etree.Element
	for _, details := range el.SelectElements("NtryDtls") {
		transactions = append(transactions, details.SelectElements("TxDtls")...)
	}
	if len(transactions) > 1 {
		r.camtBatch(l, line, el, transactions)
		return
	}
	tx := el
	if len(transactions) == 1 {
		tx = transactions[0]
	}
	line.Text = texts(el)
	l.transaction(line, el, tx)
}

func (r *reading) camtBatch(l *ledger, line payment.Entry, el *etree.Element, transactions []*etree.Element) {
	var sum payment.Cents
	summable, relevant := true, false
	for _, tx := range transactions {
		part := line
		var amountErr, sideErr error
		part.Amount, part.Currency, amountErr = transactionAmount(tx, line.Currency)
		// In later versions a batch may be the net of credits and debits.
		if side := code(tx, "CdtDbtInd"); side != "" {
			part.Debit, sideErr = camtIsDebit(side)
		}
		if err := cmp.Or(amountErr, sideErr); err != nil {
			part.Flaw = "in a batch, " + err.Error()
		}
		if summable = summable && part.Flaw == "" && part.Currency == line.Currency; part.Debit == line.Debit {
			sum += part.Amount
		} else {
			sum -= part.Amount
		}
		part.Text = texts(tx)
		relevant = l.transaction(part, el, tx) || relevant
	}
	if relevant && summable && sum != line.Amount {
		r.warn("Įrašo %.35q suma yra %s, o jo operacijų – %s.", "The entry %.35q is for %s, and its transactions add up to %s.",
			line.Line, line.Amount.String(), sum.String())
	}
}

// transaction reports whether it kept the entry. An ordinary debit, and the undoing of one, concern us only with a stamp.
func (l *ledger) transaction(e payment.Entry, entry, tx *etree.Element) bool {
	const kind = "BkTxCd/Domn/Fmly/SubFmlyCd"
	undoes, returned := isTrue(entry, "RvslInd"), tx.SelectElement("RtrInf") != nil || cmp.Or(code(tx, kind), code(entry, kind)) == "RRTN"
	e.Transaction, e.Payer = reference(first(tx, "Refs/AcctSvcrRef")), first(tx, "RltdPties/Dbtr/Nm", "RltdPties/Dbtr/Pty/Nm")
	e.Unexplained = e.Debit && !undoes && !returned
	if (e.Unexplained || undoes && !e.Debit) && len(e.Stamps()) == 0 {
		return false
	}
	l.Entries = append(l.Entries, e)
	return true
}

// texts joins the purposes and references under el.
func texts(el *etree.Element) string {
	var all []string
	for child := range xmldoc.All(el) {
		switch child.Tag {
		case "Ustrd", "Ref", "EndToEndId", "InstrId", "AddtlRmtInf", "AddtlNtryInf", "AddtlTxInf", "AddtlInf":
			all = append(all, text(child))
		}
	}
	return strings.Join(all, " ")
}

func camtIsDebit(side string) (bool, error) {
	if side != "CRDT" && side != "DBIT" {
		return false, fmt.Errorf("the CdtDbtInd %.10q is not CRDT or DBIT", side)
	}
	return side == "DBIT", nil
}

// transactionAmount prefers an amount in the account's currency.
func transactionAmount(tx *etree.Element, currency payment.Currency) (payment.Cents, payment.Currency, error) {
	paths := []string{"Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/CntrValAmt/Amt", "AmtDtls/InstdAmt/Amt", "RmtInf/Strd/RfrdDocAmt/RmtdAmt"}
	for _, path := range paths {
		if el := find(tx, path); el != nil && strings.EqualFold(xmldoc.Attr(el, "Ccy"), string(currency)) {
			return camtAmount(el)
		}
	}
	return camtAmount(find(tx, paths...))
}

func camtAmount(el *etree.Element) (payment.Cents, payment.Currency, error) {
	if el == nil {
		return 0, "", errors.New("the amount is missing")
	}
	amount, err := decimal(text(el))
	currency := strings.ToUpper(strings.TrimSpace(xmldoc.Attr(el, "Ccy")))
	if err == nil && currency == "" {
		err = errors.New("the amount's Ccy is missing")
	}
	return amount, payment.Currency(currency), err
}
