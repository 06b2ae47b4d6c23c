package payment

import (
	"fmt"
	"slices"
	"time"
)

// maxSightings bounds what statements can add to one payment.
const maxSightings = 200

// Book remembers a statement's entries for this payment, and sets or clears the flags that follow from them.
func (p *Payment) Book(s Statement, claims []Claim, now time.Time) {
	claims = p.fitting(s, claims)
	seen := s.sightings(claims)
	if len(seen) == 0 || slices.Contains(p.Sightings, seen[0]) || len(p.Sightings)+len(seen) > maxSightings {
		return
	}
	before := p.balance()
	p.Sightings = slices.Concat(p.Sightings, seen)
	for _, c := range claims {
		p.note(now, map[bool]string{false: "credit", true: "reversal"}[c.Debit]+" in a statement", c.Reference())
	}
	// A flag moves only with the facts, so one that an operator has resolved stays so.
	switch after := p.balance(); {
	case after.net > max(before.net, 1):
		p.flag(PaidTwice)
	case after.net <= 1 && before.net > 1:
		p.unflag(PaidTwice)
	}
	switch was, is := before.takenBack, p.balance().takenBack; {
	case is && !was:
		p.flag(TakenBack)
	case was && !is:
		p.unflag(TakenBack)
	}
}

// Judge says how many of a booked statement's entries for this payment agree with it, and returns those that do not.
func (p *Payment) Judge(s Statement, claims []Claim) (agreed int, differences []Difference) {
	b, seen := p.balance(), s.sightings(p.fitting(s, claims))
	for _, c := range claims {
		kind, detail := p.misfit(s, c)
		if kind == "" {
			kind, detail = p.verdict(b, seen[0])
			seen = seen[1:]
		} else if c.Unexplained {
			continue
		}
		if kind == "" {
			agreed++
		} else {
			differences = append(differences, Difference{kind, c.Entry, p.ID, c.Stamp, detail})
		}
	}
	return agreed, differences
}

func (p *Payment) verdict(b balance, s Sighting) (Kind, string) {
	holds := func(t transfer) bool { return slices.Contains(t.sightings, s) }
	i, place := slices.IndexFunc(b.all, holds), slices.IndexFunc(b.standing, holds)
	switch {
	case i < 0:
		return Indistinct, fmt.Sprintf("not recorded: the limit is %d entries for one payment", maxSightings)
	case b.all[i].doubtful:
		return Indistinct, "another file showed one like it, and they count as one; read the statement of the whole day"
	case place < 0:
		return Reversed, ""
	case place > 0 || b.net > 1 && p.State == Paid && p.answer(s.Stamp, Paid) == nil:
		return CreditedTwice, ""
	case p.State != Paid:
		return NotConfirmed, "the payment is " + string(p.State)
	}
	return "", ""
}

// balance is what the transfers come to.
type balance struct {
	// standing are the credits that were not taken back, those that a bank confirmed first.
	all, standing []transfer
	// net is how many times over we hold the money. A bank's word counts until a statement shows its credit.
	net       int
	takenBack bool
}

func (p *Payment) balance() balance {
	b := balance{all: p.transfers()}
	for _, attempt := range p.Attempts {
		ofStamp := slices.DeleteFunc(slices.Clone(b.all), func(t transfer) bool { return t.sightings[0].Stamp != attempt.Stamp })
		credits := slices.DeleteFunc(slices.Clone(ofStamp), func(t transfer) bool { return t.sightings[0].Debit })
		debits, confirmed := len(ofStamp)-len(credits), p.timesPaid(attempt.Stamp)
		b.net += max(max(len(credits), confirmed)-debits, 0)
		// Each reversal cancels the earliest credit that still stands.
		if credits = credits[min(debits, len(credits)):]; confirmed > 0 {
			b.standing = slices.Concat(credits, b.standing)
		} else {
			b.standing = slices.Concat(b.standing, credits)
		}
	}
	b.takenBack = p.State == Paid && b.net == 0
	return b
}

// timesPaid counts the transactions that a bank has confirmed. An operator's word stands for the first.
func (p *Payment) timesPaid(stamp string) int {
	by := map[bool]int{}
	for _, a := range p.Answers {
		if a.Outcome == Paid && a.Stamp == stamp {
			by[a.ByOperator]++
		}
	}
	return max(by[true], by[false])
}

func (p *Payment) fitting(s Statement, claims []Claim) []Claim {
	return slices.DeleteFunc(slices.Clone(claims), func(c Claim) bool {
		kind, _ := p.misfit(s, c)
		return kind != ""
	})
}

func (p *Payment) misfit(s Statement, c Claim) (Kind, string) {
	switch asked, _ := p.Attempt(c.Stamp); {
	case p.Receiver.IBAN != s.Account:
		return WrongAccount, "the receiver is " + string(p.Receiver.IBAN)
	// A bank may keep its commission, or pass it on.
	case c.Currency != p.Order.Currency || c.Amount != asked.Total && c.Amount != p.Order.Amount:
		return WrongAmount, fmt.Sprintf("we asked for %v %s", asked.Total, p.Order.Currency)
	}
	return "", ""
}
