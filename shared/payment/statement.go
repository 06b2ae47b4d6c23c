package payment

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// StampLength is the number of digits in a stamp.
const StampLength = 16

// Statement is what a bank says came into one account, whatever format it said it in.
type Statement struct {
	// Format names the kind of file. References are comparable only within one.
	Format  string
	Account IBAN
	// Currency is empty if it covers every currency of the account.
	Currency Currency
	// It lists all that was booked from From up to, but not including, Until. Both are zero if it promises no such thing.
	From, Until time.Time
	// LooseDays is true if its dates may be those of the orders, and not of their booking.
	LooseDays bool
	// Page is zero unless it is one of several.
	Page    Page
	Entries []Entry
	// Credits and Debits count all the booked lines, also those that are no Entry.
	Credits, Debits Tally
	// Digest is the same whenever the same statement is read, however its file was saved.
	Digest string
}

// Page is a statement's place among the others of its Set.
type Page struct {
	Set    string
	Number int
	Last   bool
}

// Tally is a number of lines and their sum.
type Tally struct {
	Count int
	Sum   Cents
}

// Entry is a booked credit, or a debit that may take one back.
type Entry struct {
	// Transaction is the bank's reference for the transfer, and Line for the line that holds it, perhaps with others.
	Transaction, Line string
	Amount            Cents
	Currency          Currency
	Debit             bool
	// Unexplained marks a debit that the bank does not call a reversal or a return. It counts only if it fits a payment exactly.
	Unexplained bool
	// Booked is zero or only near the truth if Undated is set.
	Booked  time.Time
	Undated bool
	Payer   string
	// Text is the purpose and every reference, in which a stamp may stand.
	Text string
	// Flaw says why the rest cannot be relied on.
	Flaw string
}

// Reference is what to quote to the bank.
func (e Entry) Reference() string {
	if e.Line == "" {
		return e.Transaction
	}
	return e.Line
}

var spacedDigits = regexp.MustCompile(`\d[\d\s\p{Zs}]*`)

// Stamps lists the numbers in the entry that could be stamps. Banks break a purpose into lines
// anywhere, so a number may be in several parts.
func (e Entry) Stamps() (stamps []string) {
	for _, run := range spacedDigits.FindAllString(e.Text, -1) {
		parts := strings.Fields(run)
		from, length := 0, 0
		for i, part := range parts {
			for length += len(part); length > StampLength; from++ {
				length -= len(parts[from])
			}
			if length == StampLength {
				stamps = append(stamps, strings.Join(parts[from:i+1], ""))
			}
		}
	}
	return stamps
}

// Kind is a kind of difference.
type Kind string

// The differences.
const (
	// NotOurs is a credit with no stamp of ours.
	NotOurs Kind = "unknown_credit"
	// Ambiguous is a credit with the stamps of several payments.
	Ambiguous Kind = "ambiguous"
	// Unreadable is an entry with a Flaw.
	Unreadable Kind = "unreadable"
	// NotConfirmed is money that came, though no bank message said so.
	NotConfirmed Kind = "not_confirmed"
	WrongAmount  Kind = "wrong_amount"
	WrongAccount Kind = "wrong_account"
	// CreditedTwice is a further credit for one payment.
	CreditedTwice Kind = "credited_twice"
	// Indistinct is a transfer that may or may not be one that another file showed.
	Indistinct Kind = "indistinct"
	// Reversed is a reversal, or the credit that it took back.
	Reversed Kind = "reversed"
	// NotCredited is a payment that a bank confirmed in the period, and that the statement lacks.
	NotCredited Kind = "not_credited"
)

// Difference is one disagreement between a statement and our records.
type Difference struct {
	Kind Kind
	// Entry is empty for NotCredited. Payment and Stamp are for NotOurs, Ambiguous and Unreadable.
	Entry          Entry
	Payment, Stamp string
	Detail         string
}

// Claim is an entry that names one payment, by Stamp.
type Claim struct {
	Entry
	Stamp string
}

// Match gives each entry to its payment, by id, and returns those that are left. owners has
// the payment's id for each stamp of ours that the statement holds.
func (s Statement) Match(owners map[string]string) (claims map[string][]Claim, left []Difference) {
	claims = map[string][]Claim{}
	for _, entry := range s.Entries {
		stamps := slices.DeleteFunc(entry.Stamps(), func(stamp string) bool { return owners[stamp] == "" })
		switch {
		case entry.Flaw != "":
			left = append(left, Difference{Kind: Unreadable, Entry: entry, Detail: entry.Flaw})
		case len(stamps) == 0 && entry.Unexplained:
		case len(stamps) == 0:
			left = append(left, Difference{Kind: NotOurs, Entry: entry})
		case slices.ContainsFunc(stamps, func(stamp string) bool { return owners[stamp] != owners[stamps[0]] }):
			left = append(left, Difference{Kind: Ambiguous, Entry: entry})
		default:
			claims[owners[stamps[0]]] = append(claims[owners[stamps[0]]], Claim{entry, stamps[0]})
		}
	}
	return claims, left
}

// Lacks reports a payment that was paid in the statement's period, and that no statement has shown.
func (s Statement) Lacks(p Payment) (Difference, bool) {
	paid := p.Success()
	if p.State != Paid || len(p.Bookings)+len(p.Sightings) > 0 || p.Receiver.IBAN != s.Account ||
		s.Currency != "" && s.Currency != p.Order.Currency || paid.Time.Before(s.From) || !paid.Time.Before(s.Until) {
		return Difference{}, false
	}
	return Difference{Kind: NotCredited, Payment: p.ID, Stamp: paid.Stamp, Detail: fmt.Sprint(p.Order.Amount, " ", p.Order.Currency)}, true
}
