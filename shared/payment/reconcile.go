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
	// NotConfirmed is money that came, though no bank message said so.
	NotConfirmed Kind = "not_confirmed"
	WrongAmount  Kind = "wrong_amount"
	WrongAccount Kind = "wrong_account"
	// CreditedTwice is a further credit for one payment.
	CreditedTwice Kind = "credited_twice"
	Reversed      Kind = "reversed"
	// NotCredited is a payment that a bank confirmed in the period, and that the statement lacks.
	NotCredited Kind = "not_credited"
)

// Difference is one disagreement between a statement and our records.
type Difference struct {
	Kind Kind
	// Entry is empty for NotCredited, and Payment and Stamp for NotOurs.
	Entry          Entry
	Payment, Stamp string
	Detail         string
}

// Reconcile compares a statement with payments, which must include those whose stamps it holds and
// those that were paid into its account in its period. It returns how many entries agree.
func (s Statement) Reconcile(payments []Payment) (agreed int, differences []Difference) {
	byStamp, credited := map[string]*Payment{}, map[string]bool{}
	for i := range payments {
		for _, attempt := range payments[i].Attempts {
			byStamp[attempt.Stamp] = &payments[i]
		}
	}
	for _, entry := range s.Entries {
		stamps := entry.Stamps()
		i := slices.IndexFunc(stamps, func(stamp string) bool { return byStamp[stamp] != nil })
		if i < 0 {
			differences = append(differences, Difference{Kind: NotOurs, Entry: entry})
			continue
		}
		p := byStamp[stamps[i]]
		if kind, detail := s.judge(entry, p, stamps[i], credited[p.ID]); kind != "" {
			differences = append(differences, Difference{kind, entry, p.ID, stamps[i], detail})
		} else {
			agreed++
		}
		credited[p.ID] = true
	}
	for _, p := range payments {
		if paid := p.Success(); p.State == Paid && !credited[p.ID] && p.Receiver.IBAN == s.Account && !paid.Time.Before(s.From) && paid.Time.Before(s.Until) {
			credited[p.ID] = true
			differences = append(differences, Difference{Kind: NotCredited, Payment: p.ID, Stamp: paid.Stamp, Detail: paid.Amount + " " + string(paid.Currency)})
		}
	}
	return agreed, differences
}

func (s Statement) judge(entry Entry, p *Payment, stamp string, creditedBefore bool) (Kind, string) {
	asked, _ := p.Attempt(stamp)
	switch {
	case entry.Reversal:
		return Reversed, ""
	case p.Receiver.IBAN != s.Account:
		return WrongAccount, "the receiver is " + string(p.Receiver.IBAN)
	// A bank may keep its commission, or pass it on.
	case entry.Currency != p.Order.Currency || entry.Amount != asked.Total && entry.Amount != p.Order.Amount:
		return WrongAmount, fmt.Sprintf("we asked for %v %s", asked.Total, p.Order.Currency)
	case creditedBefore:
		return CreditedTwice, ""
	case p.answer(stamp, Paid) == nil:
		return NotConfirmed, "the payment is " + string(p.State)
	}
	return "", ""
}

// ConfirmByStatement takes a NotConfirmed credit as the bank's answer.
func (p *Payment) ConfirmByStatement(d Difference, now time.Time) {
	asked, _ := p.Attempt(d.Stamp)
	p.Hear(Answer{
		Bank: asked.Bank, Stamp: asked.Stamp, Outcome: Paid, Amount: asked.Total.String(), Currency: d.Entry.Currency,
		Account: string(p.Receiver.IBAN), Payer: d.Entry.Payer, Time: d.Entry.Booked, Message: "statement entry " + d.Entry.Reference,
	}, now)
}
