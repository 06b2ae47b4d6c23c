package payment

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var credit = Entry{Line: "1", Amount: 1279, Currency: EUR, Booked: noon, Text: "Rinkliava Nr. " + stampB}

func (e Entry) with(change func(*Entry)) Entry {
	change(&e)
	return e
}

var (
	second   = credit.with(func(e *Entry) { e.Line = "2" })
	unnamed  = credit.with(func(e *Entry) { e.Line = "" })
	reversal = credit.with(func(e *Entry) { e.Debit = true })
	outgoing = reversal.with(func(e *Entry) { e.Unexplained = true })
	// dawn starts noon's day in Vilnius.
	dawn = noon.Add(-15 * time.Hour)
)

// hours covers only a part of the day.
func hours(entries ...Entry) Statement {
	return Statement{Format: "camt.053", Account: account, From: noon.Add(-time.Hour), Until: noon.Add(time.Hour), Entries: entries}
}

func day(format string, entries ...Entry) Statement {
	return Statement{Format: format, Account: account, From: dawn, Until: dawn.Add(24 * time.Hour), Entries: entries}
}

func notice(id string, entries ...Entry) Statement {
	return Statement{Format: "camt.054", Account: account, Entries: entries, Digest: id}
}

func reconcile(p *Payment, s Statement) (kinds []Kind) {
	claims, left := s.Match(map[string]string{stampA: p.ID, stampB: p.ID, "3333333333333333": "other"})
	p.Book(s, claims[p.ID], noon)
	_, differences := p.Judge(s, claims[p.ID])
	if d, lacks := s.Lacks(*p); lacks && len(s.Entries) == 0 {
		left = append(left, d)
	}
	for _, d := range append(left, differences...) {
		kinds = append(kinds, d.Kind)
	}
	return kinds
}

func paid(t *testing.T) Payment {
	p := started(t)
	p.Hear(fromB(Paid), noon)
	return p
}

func TestReconcileAPaidPayment(t *testing.T) {
	short := credit.with(func(e *Entry) { e.Amount-- })
	viaA := credit.with(func(e *Entry) { e.Text, e.Amount = stampA, 1250 })
	tomorrow := credit.with(func(e *Entry) { e.Booked = noon.AddDate(0, 0, 1) })
	batched := func(line, ref string) Entry { return credit.with(func(e *Entry) { e.Line, e.Transaction = line, ref }) }
	twice, indistinct := []Kind{CreditedTwice}, []Kind{Indistinct}
	for name, c := range map[string]struct {
		statements []Statement
		last       []Kind
		flags      []Flag
	}{
		"as asked":                 {[]Statement{hours(credit)}, nil, nil},
		"read again":               {[]Statement{hours(credit), hours(credit)}, nil, nil},
		"the commission kept":      {[]Statement{hours(credit.with(func(e *Entry) { e.Amount = 1250 }))}, nil, nil},
		"a cent short, then right": {[]Statement{hours(short, credit)}, []Kind{WrongAmount}, nil},
		"another currency":         {[]Statement{hours(credit.with(func(e *Entry) { e.Currency = "USD" }))}, []Kind{WrongAmount}, nil},
		"twice":                    {[]Statement{hours(credit, credit)}, twice, []Flag{PaidTwice}},
		"twice, in two files":      {[]Statement{hours(credit), hours(second)}, twice, []Flag{PaidTwice}},
		"through the other bank":   {[]Statement{hours(viaA)}, twice, []Flag{PaidTwice}},
		"that one sent back":       {[]Statement{hours(viaA), hours(viaA.with(func(e *Entry) { e.Debit = true }))}, []Kind{Reversed}, nil},
		"reversed later":           {[]Statement{hours(credit), hours(reversal)}, []Kind{Reversed}, []Flag{TakenBack}},
		"only the reversal read":   {[]Statement{hours(reversal)}, []Kind{Reversed}, []Flag{TakenBack}},
		"reversed and paid again":  {[]Statement{hours(credit, reversal, second)}, []Kind{Reversed, Reversed}, nil},
		"the reversal read first":  {[]Statement{hours(reversal), hours(credit), hours(second)}, nil, nil},
		"a table's debit":          {[]Statement{day("CSV", credit, outgoing)}, []Kind{Reversed, Reversed}, []Flag{TakenBack}},
		"a table's bank charge":    {[]Statement{day("CSV", credit, outgoing.with(func(e *Entry) { e.Amount = 29 }))}, nil, nil},
		"a stamp across two lines": {[]Statement{hours(credit.with(func(e *Entry) { e.Text = "2026 " + stampB[:9] + "\n" + stampB[9:] + " 7" }))}, nil, nil},
		"inside a longer number":   {[]Statement{hours(credit.with(func(e *Entry) { e.Text += "0" }))}, []Kind{NotOurs}, nil},
		"beside another's stamp":   {[]Statement{hours(credit.with(func(e *Entry) { e.Text = "3333333333333333 " + e.Text }))}, []Kind{Ambiguous}, nil},
		"unreadable":               {[]Statement{hours(credit.with(func(e *Entry) { e.Flaw = "odd" }), second)}, []Kind{Unreadable}, nil},
		"into another account":     {[]Statement{{Account: "LT729999900000000002", Entries: []Entry{credit}}}, []Kind{WrongAccount}, nil},

		"missing":                       {[]Statement{hours()}, []Kind{NotCredited}, nil},
		"found in the next day's":       {[]Statement{hours(credit), hours()}, nil, nil},
		"missing from another day":      {[]Statement{{Account: account, Until: noon}}, nil, nil},
		"missing from another currency": {[]Statement{{Account: account, Currency: "CHF", Until: noon.Add(time.Hour)}}, nil, nil},

		"the day in two formats":           {[]Statement{day("camt.053", credit), day("CSV", second)}, nil, nil},
		"a notice, then the day":           {[]Statement{notice("a", second), day("camt.053", credit)}, nil, nil},
		"one transfer in two batches":      {[]Statement{notice("a", batched("1", "T")), notice("b", batched("2", "T"))}, nil, nil},
		"two transfers in one batch":       {[]Statement{notice("a", batched("1", "T")), notice("b", batched("1", "U"))}, twice, []Flag{PaidTwice}},
		"one notice read twice":            {[]Statement{notice("a", unnamed), notice("a", unnamed)}, nil, nil},
		"two notices with no reference":    {[]Statement{notice("a", unnamed), notice("b", unnamed)}, indistinct, nil},
		"the day says that they are one":   {[]Statement{notice("a", unnamed), notice("b", unnamed), day("CSV", unnamed), notice("b", unnamed)}, nil, nil},
		"the day says that they are two":   {[]Statement{notice("a", unnamed), notice("b", unnamed), day("CSV", unnamed, unnamed)}, twice, []Flag{PaidTwice}},
		"ordered one day, booked the next": {[]Statement{{Format: "CSV", LooseDays: true, Account: account, Entries: []Entry{second}}, notice("b", tomorrow)}, indistinct, nil},
		"with and without the commission":  {[]Statement{notice("a", batched("1", "T")), notice("b", batched("2", "T").with(func(e *Entry) { e.Amount = 1250 }))}, nil, nil},
		"a refund that came back":          {[]Statement{day("camt.053", credit, outgoing, second)}, []Kind{Reversed, Reversed}, nil},
		"one reference on two days":        {[]Statement{notice("a", credit), notice("b", tomorrow)}, indistinct, nil},
		"no reference, and on two days":    {[]Statement{notice("a", unnamed), notice("b", tomorrow)}, twice, []Flag{PaidTwice}},
		"no booking date, but a reference": {[]Statement{notice("a", credit), notice("b", tomorrow.with(func(e *Entry) { e.Undated = true }))}, nil, nil},
	} {
		p := paid(t)
		var kinds []Kind
		for _, s := range c.statements {
			kinds = reconcile(&p, s)
		}
		require.Equal(t, c.last, kinds, name)
		require.ElementsMatch(t, c.flags, p.Flags, name)
	}
}

func TestWhatRelease7555c04StoredIsNoSecondCredit(t *testing.T) {
	booking := func(ref string, n int) Booking {
		return Booking{Key: fmt.Sprint(ref, " 2026-05-03T21:00:00Z ", stampB, " 12.79 false ", n), Stamp: stampB}
	}
	inDetails := unnamed.with(func(e *Entry) { e.Transaction = "FC0000000001" })
	for name, c := range map[string]struct {
		stored []Booking
		read   Statement
		kinds  []Kind
	}{
		"a row's number":          {[]Booking{booking("1", 1)}, day("camt.053", inDetails), nil},
		"two rows' numbers":       {[]Booking{booking("1", 1), booking("57", 1)}, day("camt.053", inDetails), nil},
		"two long rows' numbers":  {[]Booking{booking("20260504-1", 1), booking("20260501-57", 1)}, day("camt.053", inDetails), nil},
		"no reference":            {[]Booking{booking("", 1)}, day("CSV", second), nil},
		"a long NtryRef":          {[]Booking{booking("2026 0504 0001", 1)}, day("camt.053", second), nil},
		"the same reference":      {[]Booking{booking("FC0000000001", 1)}, notice("a", inDetails), nil},
		"another, in a notice":    {[]Booking{booking("1", 1)}, notice("a", second), []Kind{Indistinct}},
		"a true second, that day": {[]Booking{booking("1", 1)}, day("camt.053", credit, second), []Kind{CreditedTwice}},
	} {
		p := paid(t)
		p.Bookings = c.stored
		require.Equal(t, c.kinds, reconcile(&p, c.read), name)
		require.Len(t, p.transfers(), len(c.read.Entries), name)
		require.Equal(t, c.kinds != nil && c.kinds[0] == CreditedTwice, len(p.Flags) > 0, name)
	}
	for _, stored := range [][]Booking{{booking("1", 1), booking("1", 2)}, {booking("FC0000001", 1), booking("FC0000002", 1)}} {
		require.Len(t, (&Payment{Bookings: stored}).transfers(), 2, "two that it stored stay two")
	}
}

func TestAResolvedFlagReturnsOnlyWithANewTransfer(t *testing.T) {
	p := paid(t)
	reconcile(&p, day("camt.053", credit, second))
	require.NoError(t, p.Resolve(p, "refunded", noon))
	reconcile(&p, day("CSV", unnamed, unnamed))
	require.Empty(t, p.Flags)
	reconcile(&p, notice("a", unnamed.with(func(e *Entry) { e.Booked = noon.AddDate(0, 0, 1) })))
	require.Equal(t, []Flag{PaidTwice}, p.Flags)
}

func TestAPaymentKeepsALimitedNumberOfSightings(t *testing.T) {
	p := paid(t)
	for i := range maxSightings {
		reconcile(&p, Statement{Format: fmt.Sprint(i), Account: account, Entries: []Entry{credit}})
	}
	require.Equal(t, []Kind{Indistinct}, reconcile(&p, hours(credit)))
	require.Len(t, p.Sightings, maxSightings)
}

func TestOnlyACreditThatStandsCanBeConfirmed(t *testing.T) {
	p := started(t)
	require.Equal(t, []Kind{Reversed, Reversed}, reconcile(&p, hours(credit, reversal)))
	require.Equal(t, []Kind{Reversed}, reconcile(&p, hours(credit)))
	require.Equal(t, []Kind{NotConfirmed}, reconcile(&p, hours(second)))
	require.Equal(t, Started, p.State)

	require.NoError(t, p.Confirm(Proposal{Stamp: stampB, Reason: "entry 2", At: noon}, noon))
	require.Empty(t, reconcile(&p, hours(second)))
	p.Hear(fromB(Paid), noon)
	require.Empty(t, p.Flags, "the bank's late word is the same payment")
	p.Hear(fromB(Paid).with(func(a *Answer) { a.Transaction = "2" }), noon)
	require.Equal(t, []Flag{PaidTwice}, p.Flags)
}
