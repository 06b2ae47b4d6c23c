package payment

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var credit = Entry{Reference: "1", Amount: 1279, Currency: EUR, Booked: noon, Text: "Rinkliava Nr. " + stampB}

func (e Entry) with(change func(*Entry)) Entry {
	change(&e)
	return e
}

var (
	second   = credit.with(func(e *Entry) { e.Reference = "2" })
	reversal = credit.with(func(e *Entry) { e.Reversal = true })
)

func day(entries ...Entry) Statement {
	return Statement{Account: account, From: noon.Add(-time.Hour), Until: noon.Add(time.Hour), Entries: entries}
}

func reconcile(p *Payment, s Statement) (kinds []Kind) {
	other := Payment{ID: "other", Attempts: []Attempt{{Stamp: "3333333333333333"}}}
	claims, left := s.Match([]Payment{*p, *p, other})
	for _, d := range append(left, p.Book(s.Account, claims[p.ID], noon)...) {
		kinds = append(kinds, d.Kind)
	}
	return kinds
}

func TestReconcileAPaidPayment(t *testing.T) {
	short := credit.with(func(e *Entry) { e.Amount-- })
	for name, c := range map[string]struct {
		statements []Statement
		last       []Kind
		flags      []Flag
	}{
		"as asked":                 {[]Statement{day(credit)}, nil, nil},
		"read again":               {[]Statement{day(credit), day(credit)}, nil, nil},
		"the commission kept":      {[]Statement{day(credit.with(func(e *Entry) { e.Amount = 1250 }))}, nil, nil},
		"a cent short, then right": {[]Statement{day(short, credit)}, []Kind{WrongAmount}, nil},
		"another currency":         {[]Statement{day(credit.with(func(e *Entry) { e.Currency = "USD" }))}, []Kind{WrongAmount}, nil},
		"twice":                    {[]Statement{day(credit, credit)}, []Kind{CreditedTwice}, []Flag{PaidTwice}},
		"twice, on two days":       {[]Statement{day(credit), day(second)}, []Kind{CreditedTwice}, []Flag{PaidTwice}},
		"through the other bank":   {[]Statement{day(credit.with(func(e *Entry) { e.Text, e.Amount = stampA, 1250 }))}, []Kind{CreditedTwice}, []Flag{PaidTwice}},
		"reversed the next day":    {[]Statement{day(credit), day(reversal)}, []Kind{Reversed}, []Flag{TakenBack}},
		"reversed and paid again":  {[]Statement{day(credit, reversal, second)}, []Kind{Reversed, Reversed}, nil},
		"inside a longer number":   {[]Statement{day(credit.with(func(e *Entry) { e.Text += "0" }))}, []Kind{NotOurs, NotCredited}, nil},
		"beside another's stamp":   {[]Statement{day(credit.with(func(e *Entry) { e.Text = "3333333333333333 " + e.Text }))}, []Kind{Ambiguous}, nil},
		"into another account":     {[]Statement{{Account: "LT729999900000000002", Entries: []Entry{credit}}}, []Kind{WrongAccount}, nil},
		"missing":                  {[]Statement{day()}, []Kind{NotCredited}, nil},
		"found in the next day's":  {[]Statement{day(credit), day()}, nil, nil},
		"missing from another day": {[]Statement{{Account: account, Until: noon}}, nil, nil},
	} {
		p := started(t)
		p.Hear(fromB(Paid), noon)
		var kinds []Kind
		for _, s := range c.statements {
			kinds = reconcile(&p, s)
		}
		require.Equal(t, c.last, kinds, name)
		require.Equal(t, c.flags, p.Flags, name)
	}
}

func TestOnlyACreditThatStandsCanBeConfirmed(t *testing.T) {
	p := started(t)
	require.Equal(t, []Kind{Reversed, Reversed}, reconcile(&p, day(credit, reversal)))
	require.Equal(t, []Kind{Reversed}, reconcile(&p, day(credit)))
	require.Equal(t, []Kind{NotConfirmed}, reconcile(&p, day(second)))
	require.Equal(t, Started, p.State)

	require.NoError(t, p.Confirm(Proposal{Stamp: stampB, Reason: "entry 2", At: noon}, noon))
	require.Empty(t, reconcile(&p, day(second)))
	p.Hear(fromB(Paid), noon)
	require.Empty(t, p.Flags, "the bank's late word is the same payment")
	p.Hear(fromB(Paid).with(func(a *Answer) { a.Transaction = "2" }), noon)
	require.Equal(t, []Flag{PaidTwice}, p.Flags)
}
