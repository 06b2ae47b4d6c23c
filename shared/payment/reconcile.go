package payment

import (
	"fmt"
	"regexp"
	"slices"
	"time"
)

// StampLength is the number of digits in a stamp.
const StampLength = 16

// Statement is what a bank says came into one account.
type Statement struct {
	Account IBAN
	// It covers From up to, but not including, Until.
	From, Until time.Time
	Entries     []Entry
}

// Entry is a booked credit, or the reversal of one.
type Entry struct {
	Reference string
	Amount    Cents
	Currency  Currency
	Reversal  bool
	Booked    time.Time
	Payer     string
	// Text is the purpose and every reference, in which a stamp may stand.
	Text string
}

var digits = regexp.MustCompile(`\d+`)

// Stamps lists the numbers in the entry that could be stamps.
func (e Entry) Stamps() []string {
	return slices.DeleteFunc(digits.FindAllString(e.Text, -1), func(number string) bool { return len(number) != StampLength })
}

// Kind is a kind of difference.
type Kind string

// The differences.
const (
	// NotOurs is a credit with no stamp of ours.
	NotOurs Kind = "unknown_credit"
	// Ambiguous is a credit with the stamps of several payments.
	Ambiguous Kind = "ambiguous"
	// NotConfirmed is money that came, though no bank message said so.
	NotConfirmed Kind = "not_confirmed"
	WrongAmount  Kind = "wrong_amount"
	WrongAccount Kind = "wrong_account"
	// CreditedTwice is a further credit for one payment.
	CreditedTwice Kind = "credited_twice"
	// Reversed is a reversal, or the credit that it took back.
	Reversed Kind = "reversed"
	// NotCredited is a payment that a bank confirmed in the period, and that the statement lacks.
	NotCredited Kind = "not_credited"
)

// Difference is one disagreement between a statement and our records.
type Difference struct {
	Kind Kind
	// Entry is empty for NotCredited, and Payment and Stamp for NotOurs and Ambiguous.
	Entry          Entry
	Payment, Stamp string
	Detail         string
}

// Claim is an entry that names one payment.
type Claim struct {
	Entry
	Booking
}

// Booking is an entry as its payment remembers it, so that statements can be read in any order,
// again and again, and a second credit on another day is still seen.
type Booking struct {
	// Key is the same whenever the entry is read.
	Key   string `json:"key"`
	Stamp string `json:"stamp"`
	Debit bool   `json:"debit,omitempty"`
}

// Match gives each entry to its payment, by id, and returns what is left on either side. payments
// must include those whose stamps it holds and those that were paid in its period.
func (s Statement) Match(payments []Payment) (claims map[string][]Claim, left []Difference) {
	claims = map[string][]Claim{}
	owners, named, seen := map[string]string{}, map[string]bool{}, map[string]int{}
	for _, p := range payments {
		for _, attempt := range p.Attempts {
			owners[attempt.Stamp] = p.ID
		}
	}
	for _, entry := range s.Entries {
		stamps := slices.DeleteFunc(entry.Stamps(), func(stamp string) bool { return owners[stamp] == "" })
		for _, stamp := range stamps {
			named[owners[stamp]] = true
		}
		switch {
		case len(stamps) == 0:
			left = append(left, Difference{Kind: NotOurs, Entry: entry})
		case slices.ContainsFunc(stamps, func(stamp string) bool { return owners[stamp] != owners[stamps[0]] }):
			left = append(left, Difference{Kind: Ambiguous, Entry: entry})
		default:
			key := fmt.Sprint(entry.Reference, " ", entry.Booked.UTC().Format(time.RFC3339), " ", stamps[0], " ", entry.Amount, " ", entry.Reversal)
			seen[key]++
			claims[owners[stamps[0]]] = append(claims[owners[stamps[0]]], Claim{entry, Booking{fmt.Sprint(key, " ", seen[key]), stamps[0], entry.Reversal}})
		}
	}
	for _, p := range payments {
		if paid := p.Success(); p.State == Paid && !named[p.ID] && len(p.Bookings) == 0 && p.Receiver.IBAN == s.Account &&
			!paid.Time.Before(s.From) && paid.Time.Before(s.Until) {
			named[p.ID] = true
			left = append(left, Difference{Kind: NotCredited, Payment: p.ID, Stamp: paid.Stamp, Detail: fmt.Sprint(p.Order.Amount, " ", p.Order.Currency)})
		}
	}
	return claims, left
}

// Book remembers a statement's entries for this payment, and returns those that do not agree with
// it. It flags a new one that doubles the payment or takes it back.
func (p *Payment) Book(account IBAN, claims []Claim, now time.Time) (differences []Difference) {
	known := len(p.Bookings)
	for _, c := range claims {
		if kind, _ := p.misfit(account, c); kind == "" && !slices.Contains(p.Bookings, c.Booking) {
			p.Bookings = append(slices.Clone(p.Bookings), c.Booking)
			p.note(now, map[bool]string{false: "credit", true: "reversal"}[c.Debit]+" in a statement", c.Reference)
		}
	}
	// Each reversal cancels the earliest credit that still stands.
	standing := slices.DeleteFunc(slices.Clone(p.Bookings), func(b Booking) bool { return b.Debit })
	standing = standing[min(len(standing), len(p.Bookings)-len(standing)):]

	for _, c := range claims {
		kind, detail := p.misfit(account, c)
		place, isNew := slices.Index(standing, c.Booking), slices.Index(p.Bookings, c.Booking) >= known
		switch {
		case kind != "":
		case place < 0:
			if kind = Reversed; isNew && len(standing) == 0 && p.State == Paid {
				p.flag(TakenBack)
			}
		case place > 0 || p.State == Paid && p.answer(c.Stamp, Paid) == nil:
			if kind = CreditedTwice; isNew {
				p.flag(PaidTwice)
			}
		case p.State != Paid:
			kind, detail = NotConfirmed, "the payment is "+string(p.State)
		default:
			continue
		}
		differences = append(differences, Difference{kind, c.Entry, p.ID, c.Stamp, detail})
	}
	return differences
}

func (p *Payment) misfit(account IBAN, c Claim) (Kind, string) {
	switch asked, _ := p.Attempt(c.Stamp); {
	case p.Receiver.IBAN != account:
		return WrongAccount, "the receiver is " + string(p.Receiver.IBAN)
	// A bank may keep its commission, or pass it on.
	case c.Currency != p.Order.Currency || c.Amount != asked.Total && c.Amount != p.Order.Amount:
		return WrongAmount, fmt.Sprintf("we asked for %v %s", asked.Total, p.Order.Currency)
	}
	return "", ""
}
