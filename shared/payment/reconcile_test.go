package payment

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestReconcile(t *testing.T) {
	credit := Entry{Amount: 1279, Currency: EUR, Booked: noon, Text: "Rinkliava Nr. " + stampB}
	but := func(change func(*Entry)) []Entry {
		e := credit
		change(&e)
		return []Entry{e}
	}
	for name, c := range map[string]struct {
		entries []Entry
		change  func(*Statement)
		agreed  int
		kinds   []Kind
	}{
		"as asked":                 {entries: []Entry{credit}, agreed: 1},
		"the commission kept":      {entries: but(func(e *Entry) { e.Amount = 1250 }), agreed: 1},
		"a cent short":             {entries: but(func(e *Entry) { e.Amount-- }), kinds: []Kind{WrongAmount}},
		"another currency":         {entries: but(func(e *Entry) { e.Currency = "USD" }), kinds: []Kind{WrongAmount}},
		"twice":                    {entries: []Entry{credit, credit}, agreed: 1, kinds: []Kind{CreditedTwice}},
		"reversed":                 {entries: append([]Entry{credit}, but(func(e *Entry) { e.Reversal = true })...), agreed: 1, kinds: []Kind{Reversed}},
		"inside a longer number":   {entries: but(func(e *Entry) { e.Text += "0" }), kinds: []Kind{NotOurs, NotCredited}},
		"through the other bank":   {entries: but(func(e *Entry) { e.Text, e.Amount = stampA, 1250 }), kinds: []Kind{NotConfirmed}},
		"into another account":     {entries: []Entry{credit}, change: func(s *Statement) { s.Account = "LT729999900000000002" }, kinds: []Kind{WrongAccount}},
		"missing":                  {kinds: []Kind{NotCredited}},
		"missing from another day": {change: func(s *Statement) { s.Until = noon }},
	} {
		p := started(t)
		p.Hear(fromB(Paid), noon)
		s := Statement{Account: account, From: noon.Add(-time.Hour), Until: noon.Add(time.Hour), Entries: c.entries}
		if c.change != nil {
			c.change(&s)
		}
		agreed, differences := s.Reconcile([]Payment{p, p})
		var kinds []Kind
		for _, d := range differences {
			kinds = append(kinds, d.Kind)
		}
		require.Equal(t, c.kinds, kinds, name)
		require.Equal(t, c.agreed, agreed, name)
	}
}

func TestTheBanksLateWordRepeatsAStatement(t *testing.T) {
	p := started(t)
	_, differences := Statement{Account: account, Entries: []Entry{{Amount: 1250, Currency: EUR, Text: stampB}}}.Reconcile([]Payment{p})
	p.ConfirmByStatement(differences[0], noon)
	require.Equal(t, Paid, p.State)
	p.Hear(fromB(Paid), noon)
	require.Empty(t, p.Flags)
}
