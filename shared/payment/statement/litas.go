package statement

import (
	"bytes"
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/vartai-gateway/vartai/shared/payment"
)

// A spreadsheet saves the record 000 as 0, and may change the separator.
var litasStart = regexp.MustCompile(`^\s*"?(?:000|0)"?([\t;,])`)

// litasSeparator returns 0 for text that is not LITAS-ESIS.
func litasSeparator(text []byte) rune {
	if m := litasStart.FindSubmatch(text); m != nil {
		return rune(m[1][0])
	}
	return 0
}

// litasRows knows no quoting between tabs, where a purpose may begin with a quotation mark.
func litasRows(text []byte, separator rune) iter.Seq2[int, row] {
	if separator != '\t' {
		return rows(text, separator)
	}
	return func(yield func(int, row) bool) {
		number := 0
		for line := range bytes.Lines(text) {
			if number++; !yield(number, strings.Split(string(line), "\t")) {
				return
			}
		}
	}
}

func (r *reading) litas(text []byte, separator rune) error {
	if err := checkCells(text, separator); err != nil {
		return err
	}
	var l *ledger
	for number, cells := range litasRows(text, separator) {
		if err := r.withinLimits(); err != nil {
			return err
		}
		record, err := strconv.Atoi(strings.Trim(cells.at(0), `"`))
		switch {
		case strings.TrimSpace(strings.Join(cells, "")) == "":
		case err == nil && record == 0:
			l = r.open("LITAS-ESIS")
			l.name, l.Account, l.Currency, l.whole = cells.at(16), findIBAN(cells.at(16)),
				payment.Currency(strings.ToUpper(cmp.Or(cells.at(17), "EUR"))), true
		case l == nil:
			return fmt.Errorf("line %d comes before the record 000", number)
		case err != nil:
			l.row(payment.Entry{
				Text: strings.Join(cells, " "), Flaw: fmt.Sprintf("line %d: %.10q is not the number of a record", number, cells.at(0)),
			})
		case record == 10:
			l.row(litasEntry(number, cells, l.Currency))
		case record == 20:
			litasBalance(l, cells)
		}
	}
	return nil
}

func litasEntry(number int, cells row, currency payment.Currency) payment.Entry {
	e := payment.Entry{Line: cellReference(cells.at(10)), Currency: currency, Text: cells.at(13), Payer: cells.at(17)}
	var dateErr, amountErr, sideErr error
	e.Booked, dateErr = writtenDay(cells.at(2), false)
	e.Debit, sideErr = isDebit(cells.at(6))
	if e.Amount, amountErr = litasCents(cells.at(4)); e.Amount < 0 {
		e.Amount, e.Debit = -e.Amount, true
	}
	if err := cmp.Or(dateErr, amountErr, sideErr); err != nil {
		e.Flaw = fmt.Sprintf("line %d: %v", number, err)
	}
	return e
}

func litasBalance(l *ledger, cells row) {
	day, dateErr := writtenDay(cells.at(2), false)
	amount, amountErr := litasCents(cells.at(4))
	switch kind := strings.ToUpper(cells.at(1)); {
	case dateErr != nil || amountErr != nil:
	case kind == "LIKUTISPR":
		l.opens(day, amount)
	case kind == "LIKUTISPB":
		l.closes(day, amount)
	}
}

func litasCents(text string) (payment.Cents, error) {
	cents, err := strconv.ParseInt(text, 10, 50)
	if err != nil {
		return 0, fmt.Errorf("%.30q is not an amount in cents, such as 1250", text)
	}
	return payment.Cents(cents), nil
}
