package statement

import (
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

// ledger is a statement while it is read, in any format.
type ledger struct {
	payment.Statement
	// name is the account as the file writes it, and id the statement's own identifier, if it has one.
	name, id string
	// whole is set if the format lists every booking of the days that it covers.
	whole bool
	// first and last are the days of its bookings.
	first, last time.Time
	// pending counts the lines that are not booked yet, by whether they are debits. Some banks' totals include them.
	pending  [2]payment.Tally
	balances map[payment.Currency]*balances
	stated   []total
	rows     map[payment.Entry]bool
}

// count adds a booked line to the totals.
func (l *ledger) count(e payment.Entry) {
	tally, signed := &l.Credits, e.Amount
	if e.Debit {
		tally, signed = &l.Debits, -e.Amount
	}
	tally.Count, tally.Sum = tally.Count+1, tally.Sum+e.Amount
	l.balance(e.Currency).moved += signed
	if day := vilnius.Day(e.Booked); !e.Booked.IsZero() {
		if l.first.IsZero() || day.Before(l.first) {
			l.first = day
		}
		if day.After(l.last) {
			l.last = day
		}
	}
}

// row takes a line of a format that does not say what a debit was for.
func (l *ledger) row(e payment.Entry) {
	// People paste exports together, and those may overlap.
	if e.Line != "" && l.rows[e] {
		return
	}
	if e.Line != "" {
		l.rows[e] = true
	}
	if e.Flaw == "" {
		l.count(e)
	}
	if e.Unexplained = e.Debit; !e.Debit || e.Flaw != "" || len(e.Stamps()) > 0 {
		l.Entries = append(l.Entries, e)
	}
}

// finish gives a statement that states no period the days of its bookings.
func (l *ledger) finish() payment.Statement {
	s := l.Statement
	if s.From.IsZero() && l.whole {
		s.From = l.first
	}
	if s.Until.IsZero() && l.whole && !l.last.IsZero() {
		s.Until = l.last.AddDate(0, 0, 1)
	}
	if s.From.IsZero() || !s.From.Before(s.Until) {
		s.From, s.Until = time.Time{}, time.Time{}
	}
	// Names and purposes are left out, since saving a file in another encoding may change them.
	hash := sha256.New()
	fmt.Fprintln(hash, l.id, s.Page.Number, s.From.Unix(), s.Until.Unix(), s.Credits, s.Debits)
	for _, e := range s.Entries {
		fmt.Fprintln(hash, e.Booked.Unix(), e.Amount, e.Stamps())
	}
	s.Digest = fmt.Sprintf("%.8x", hash.Sum(nil))
	return s
}

// opens takes a table's balance at the start of a day. Of several, the first counts.
func (l *ledger) opens(day time.Time, amount payment.Cents) {
	if b := l.balance(l.Currency); b.opening == nil {
		b.opening, l.From = &amount, day
	}
}

// closes takes a table's balance at the end of a day.
func (l *ledger) closes(day time.Time, amount payment.Cents) {
	if l.balance(l.Currency).closing = &amount; !day.IsZero() {
		l.Until = day.AddDate(0, 0, 1)
	}
}
