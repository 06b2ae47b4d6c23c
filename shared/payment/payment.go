package payment

import (
	"crypto"
	"fmt"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// State is where a payment stands. It is not stepped through but derived, in settle, from all that
// has happened, so the bank's messages may come in any order and any number of times. Every
// change to a payment's state is a method in this file.
type State string

// The states, from the weakest to the strongest. The strongest that the facts support holds.
const (
	// Created: no bank has been chosen.
	Created State = "created"
	// Started: the payer has been sent to a bank.
	Started State = "started"
	// Expired: time ran out with no answer.
	Expired State = "expired"
	// Cancelled: the payer cancelled, or the last bank that they chose said that it has not paid.
	Cancelled State = "cancelled"
	// Accepted: a bank has taken the order, and has neither paid nor refused it.
	Accepted State = "accepted"
	// Paid: a bank has paid. Nothing undoes this.
	Paid State = "paid"
)

// States lists every state.
var States = []State{Created, Started, Expired, Cancelled, Accepted, Paid}

// Payment is one fee.
type Payment struct {
	// ID names it to operators and in events. Key is the secret in the address of its page.
	ID  string `json:"id"`
	Key string `json:"key"`

	Order    Order    `json:"order"`
	Receiver Receiver `json:"receiver"`
	// Hash is that of the request's signature.
	Hash    crypto.Hash `json:"hash"`
	Created time.Time   `json:"created"`
	Expires time.Time   `json:"expires"`

	// Attempts end with the bank that was chosen last.
	Attempts []Attempt `json:"attempts,omitempty"`
	// CutPurpose is what the last bank was sent of the order's message, if not all of it fitted.
	CutPurpose string `json:"cut_purpose,omitempty"`
	// Switches counts the payer's returns to a bank that they had left.
	Switches int `json:"switches,omitempty"`
	// Answers are the distinct ones that matched an attempt, and Mismatches those that did not.
	Answers    []Answer `json:"answers,omitempty"`
	Mismatches []Answer `json:"mismatches,omitempty"`
	// Sightings and Bookings are what statements have shown of it.
	Sightings []Sighting `json:"sightings,omitempty"`
	Bookings  []Booking  `json:"bookings,omitempty"`
	// Proposal is an operator's word that it was paid, while that waits for a second one's.
	Proposal *Proposal `json:"proposal,omitempty"`
	// Closed is Cancelled or Expired once the payer or the clock has ended it.
	Closed State `json:"closed,omitempty"`

	State State `json:"state"`
	// Flags are what an operator has yet to look at.
	Flags    []Flag   `json:"flags,omitempty"`
	Delivery Delivery `json:"delivery,omitzero"`

	// News is what has happened since it was read, for the history.
	News []Happening `json:"-"`
}

// Attempt is what one bank was asked to pay.
type Attempt struct {
	Bank string `json:"bank"`
	// Stamp names the attempt to the bank.
	Stamp string `json:"stamp"`
	// Total includes the bank's commission.
	Total Cents `json:"total"`
}

// Flag is something that only an operator can settle.
type Flag string

// The flags.
const (
	Mismatch    Flag = "mismatch"
	PaidTwice   Flag = "paid_twice"
	Undelivered Flag = "undelivered"
	TakenBack   Flag = "reversed"
	// OtherCharset is for an answer that counted, though it is not written as the bank is set to write.
	OtherCharset Flag = "charset"
	// Proposed is there for as long as a Proposal is.
	Proposed Flag = "proposed"
)

// Happening is one line of a payment's history.
type Happening struct {
	Time   time.Time
	What   string
	Detail string
	// State is the payment's afterwards.
	State State
}

// New starts a payment.
func New(id, key string, order Order, receiver Receiver, hash crypto.Hash, now time.Time, life time.Duration) Payment {
	p := Payment{ID: id, Key: key, Order: order, Receiver: receiver, Hash: hash, Created: now, Expires: now.Add(life)}
	p.settle(now, "requested", "")
	return p
}

// IsOpen reports whether the payer can still choose a bank or cancel.
func (p *Payment) IsOpen() bool { return p.State == Created || p.State == Started }

// maxSwitches bounds the history that someone with only the page's address can write.
const maxSwitches = 50

// Choose sends the payer to a bank. A bank that was chosen before gets the same stamp and total
// again, so that it can tell a repeat from a new payment.
func (p *Payment) Choose(fresh Attempt, now time.Time) (Attempt, error) {
	if !p.IsOpen() || !now.Before(p.Expires) {
		return Attempt{}, ErrPaymentClosed
	}
	i := slices.IndexFunc(p.Attempts, func(a Attempt) bool { return a.Bank == fresh.Bank })
	if i >= 0 && i == len(p.Attempts)-1 {
		return p.Attempts[i], nil
	}
	if p.Attempts = slices.Clone(p.Attempts); i >= 0 {
		if fresh = p.Attempts[i]; p.answer(fresh.Stamp, Cancelled) != nil {
			return Attempt{}, ErrBankRefused
		}
		if p.Switches++; p.Switches > maxSwitches {
			return Attempt{}, fault.TooManyAttempts.Saying(fmt.Sprintf("the limit is %d returns to a bank that was left", maxSwitches))
		}
		p.Attempts = slices.Delete(p.Attempts, i, i+1)
	}
	p.Attempts = append(p.Attempts, fresh)
	p.settle(now, "bank chosen", fresh.Bank+", stamp "+fresh.Stamp+", "+fresh.Total.String())
	return fresh, nil
}

// SendPurpose records what the chosen bank is sent of the order's message.
func (p *Payment) SendPurpose(kept string, cut bool, now time.Time) {
	if !cut {
		p.CutPurpose = ""
	} else if kept != p.CutPurpose {
		p.CutPurpose = kept
		p.note(now, "purpose cut", kept)
	}
}

// Cancel is the payer's. It does nothing once the payment is no longer open.
func (p *Payment) Cancel(now time.Time) {
	if p.IsOpen() {
		p.Closed = Cancelled
		p.settle(now, "cancelled by the payer", "")
	}
}

// Expire ends an open payment whose time is up.
func (p *Payment) Expire(now time.Time) {
	if p.IsOpen() && !now.Before(p.Expires) {
		p.Closed = Expired
		p.settle(now, "expired", "")
	}
}

// Hear takes a bank's answer, in any state.
func (p *Payment) Hear(a Answer, now time.Time) {
	if wrong := p.differences(a); wrong != "" {
		if !slices.ContainsFunc(p.Mismatches, func(b Answer) bool {
			return a.repeats(b) && a.Amount == b.Amount && a.Currency == b.Currency && a.Account == b.Account
		}) {
			p.Mismatches = append(slices.Clone(p.Mismatches), a)
			p.flag(Mismatch)
			p.settle(now, "mismatch", a.Bank+" says "+string(a.Outcome)+" with another "+wrong)
		}
		return
	}
	if slices.ContainsFunc(p.Answers, a.repeats) {
		return
	}
	// The bank's late word on what an operator has confirmed is no second payment.
	if a.Outcome == Paid && slices.ContainsFunc(p.Answers, func(b Answer) bool {
		return b.Outcome == Paid && (!b.ByOperator || b.Stamp != a.Stamp)
	}) {
		p.flag(PaidTwice)
	}
	p.Answers = append(slices.Clone(p.Answers), a)
	p.settle(now, "bank says "+string(a.Outcome), a.Bank+", stamp "+a.Stamp)
	if a.ReadWith != "" {
		p.flag(OtherCharset)
		p.note(now, "another charset", a.Bank+"'s answer verifies only with {"+a.ReadWith+"}")
	}
}

// Proposal is an operator's word that the money for an attempt came at a time, though no bank said so.
type Proposal struct {
	Stamp  string    `json:"stamp"`
	Payer  string    `json:"payer,omitempty"`
	Reason string    `json:"reason"`
	At     time.Time `json:"at"`
	// By is the id of the administrator who proposes it. It is empty if their word is enough.
	By string `json:"by,omitempty"`
}

// Confirm takes an operator's word. If that names who proposes it, it only waits for Approve.
func (p *Payment) Confirm(word Proposal, now time.Time) error {
	asked, ok := p.Attempt(word.Stamp)
	switch {
	case !ok || p.State == Paid:
		return fault.BadRequest.Saying("only an unpaid payment can be confirmed, by the stamp of one of its attempts")
	case word.By == "":
		p.Answers = append(slices.Clone(p.Answers),
			Answer{Bank: asked.Bank, Stamp: word.Stamp, Outcome: Paid, Payer: word.Payer, Time: word.At, Message: word.Reason, ByOperator: true})
		p.settle(now, "confirmed by an operator", word.Reason)
	case p.Proposal == nil: // the one that an approver may be reading is never replaced
		p.Proposal = &word
		p.flag(Proposed)
		p.note(now, "proposed as paid", word.Reason)
	}
	return nil
}

// Approve is a second administrator's yes to the proposal that they saw.
func (p *Payment) Approve(seen Proposal, by string, now time.Time) error {
	switch {
	case !p.awaits(seen):
		return fault.ChangedMeanwhile
	case by == seen.By:
		return ErrOwnProposal
	}
	seen.By = ""
	return p.Confirm(seen, now)
}

// Reject drops the proposal that an administrator saw. Its author may.
func (p *Payment) Reject(seen Proposal, note string, now time.Time) error {
	if !p.awaits(seen) {
		return fault.ChangedMeanwhile
	}
	p.dropProposal()
	p.note(now, "proposal rejected", note)
	return nil
}

func (p *Payment) awaits(seen Proposal) bool {
	w := p.Proposal
	return w != nil && w.By == seen.By && w.Stamp == seen.Stamp && w.Reason == seen.Reason && w.At.Equal(seen.At)
}

func (p *Payment) dropProposal() {
	if p.Proposal != nil {
		p.Proposal = nil
		p.unflag(Proposed)
	}
}

// Attempt finds an attempt by its stamp.
func (p *Payment) Attempt(stamp string) (Attempt, bool) {
	for _, a := range p.Attempts {
		if a.Stamp == stamp {
			return a, true
		}
	}
	return Attempt{}, false
}

// settle derives the state, and has the service told if that changes what it should believe.
func (p *Payment) settle(now time.Time, what, detail string) {
	before, last := p.State, len(p.Attempts)-1
	switch success := p.Success(); {
	case success != nil:
		p.State = success.Outcome
	// Once the service has been told anything, the payment never opens again.
	case p.Closed == Cancelled || before == Accepted || before == Cancelled || last >= 0 && p.answer(p.Attempts[last].Stamp, Cancelled) != nil:
		p.State = Cancelled
	case p.Closed == Expired:
		p.State = Expired
	case last >= 0:
		p.State = Started
	default:
		p.State = Created
	}
	if p.State == Paid {
		p.dropProposal()
	}
	if p.State != before && !p.IsOpen() && (before != Expired || p.State != Cancelled) {
		p.Delivery.restart(now)
	}
	p.note(now, what, detail)
}

func (p *Payment) note(now time.Time, what, detail string) {
	p.News = append(slices.Clone(p.News), Happening{now, what, detail, p.State})
}

func (p *Payment) flag(f Flag) {
	if !slices.Contains(p.Flags, f) {
		p.Flags = append(slices.Clone(p.Flags), f)
	}
}

func (p *Payment) unflag(f Flag) {
	p.Flags = slices.DeleteFunc(slices.Clone(p.Flags), func(set Flag) bool { return set == f })
}

// Resolve is an operator's word that the flags have been dealt with. It is refused if a bank has said
// more since they saw the payment, or a flag that has just come would be cleared unseen.
func (p *Payment) Resolve(seen Payment, note string, now time.Time) error {
	if !slices.Equal(p.Flags, seen.Flags) || p.heard() != seen.heard() {
		return fault.ChangedMeanwhile
	}
	if p.Flags = nil; p.Proposal != nil {
		p.flag(Proposed)
	}
	p.note(now, "resolved by an operator", note)
	return nil
}

func (p *Payment) heard() int { return len(p.Answers) + len(p.Mismatches) + len(p.Sightings) }
