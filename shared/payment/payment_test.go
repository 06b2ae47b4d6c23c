package payment

import (
	"crypto"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const (
	account  = "LT029999900000000001"
	stampA   = "1111111111111111"
	stampB   = "2222222222222222"
	patience = 72 * time.Hour
)

var noon = time.Date(2026, 5, 4, 12, 0, 0, 0, time.UTC)

// started has been to bank a, and then to bank b, which takes a commission.
func started(t *testing.T) Payment {
	p := New("id", "key", Order{Amount: 1250, Currency: EUR}, Receiver{IBAN: account}, crypto.SHA256, noon, time.Hour)
	for _, attempt := range []Attempt{{"a", stampA, 1250}, {"b", stampB, 1279}} {
		_, err := p.Choose(attempt, noon)
		require.NoError(t, err)
	}
	return p
}

func fromA(o Outcome) Answer {
	return Answer{Bank: "a", Stamp: stampA, Outcome: o, Amount: "12.50", Currency: EUR, Account: account, Transaction: "1", Time: noon}
}

func fromB(o Outcome) Answer {
	return Answer{Bank: "b", Stamp: stampB, Outcome: o, Amount: "12.79", Currency: EUR, Account: account, Transaction: "1", Time: noon}
}

func (a Answer) with(change func(*Answer)) Answer {
	change(&a)
	return a
}

var mismatched = []Answer{
	fromA(Paid).with(func(a *Answer) { a.Amount = "12.49" }),
	fromB(Paid).with(func(a *Answer) { a.Amount = "12.50" }),
	fromA(Paid).with(func(a *Answer) { a.Amount = "12.501" }),
	fromA(Paid).with(func(a *Answer) { a.Currency = "USD" }),
	fromA(Paid).with(func(a *Answer) { a.Account = "LT729999900000000002" }),
	fromA(Paid).with(func(a *Answer) { a.Bank = "b" }),
	fromA(Paid).with(func(a *Answer) { a.ForOthers = true }),
	fromB(Cancelled).with(func(a *Answer) { a.ForOthers = true }),
	fromA(Accepted).with(func(a *Answer) { a.Amount = "" }),
}

func TestWhatAnswersLeadTo(t *testing.T) {
	unnumbered := func(message string) Answer {
		return fromA(Paid).with(func(a *Answer) { a.Transaction, a.Message = "", message })
	}
	for name, c := range map[string]struct {
		answers []Answer
		state   State
		flags   []Flag
	}{
		"accepted is not paid":          {[]Answer{fromB(Accepted)}, Accepted, nil},
		"accepted after paid":           {[]Answer{fromB(Paid), fromB(Accepted)}, Paid, nil},
		"accepted, then refused":        {[]Answer{fromB(Accepted), fromB(Cancelled)}, Cancelled, nil},
		"refused, then paid":            {[]Answer{fromB(Cancelled), fromB(Paid)}, Paid, nil},
		"refused by a bank left before": {[]Answer{fromA(Cancelled)}, Started, nil},
		"paid at a bank left before":    {[]Answer{fromA(Paid)}, Paid, nil},
		"paid at both":                  {[]Answer{fromA(Paid), fromB(Paid)}, Paid, []Flag{PaidTwice}},
		"paid twice under one stamp":    {[]Answer{fromA(Paid), fromA(Paid).with(func(a *Answer) { a.Transaction = "2" })}, Paid, []Flag{PaidTwice}},
		"paid twice, with no numbers":   {[]Answer{unnumbered("one payer"), unnumbered("another")}, Paid, []Flag{PaidTwice}},
		"said twice, with no numbers":   {[]Answer{unnumbered("one payer"), unnumbered("one payer")}, Paid, nil},
		"as banks spell it":             {[]Answer{fromA(Paid).with(func(a *Answer) { a.Amount, a.Account = "12.5", "lt02 9999 9000 0000 0001" })}, Paid, nil},
	} {
		p := started(t)
		for _, a := range c.answers {
			p.Hear(a, noon)
		}
		require.Equal(t, c.state, p.State, name)
		require.Equal(t, c.flags, p.Flags, name)
	}
	for _, a := range mismatched {
		p := started(t)
		p.Hear(a, noon)
		require.Equal(t, Started, p.State, "%+v", a)
		require.Equal(t, []Flag{Mismatch}, p.Flags)
		require.Equal(t, []Answer{a}, p.Mismatches)
	}
}

// Each round draws some messages, and plays them in several orders with repeats, while the payer
// may cancel and the clock may run out.
func TestAnyOrderAndRepeatsOfBankMessages(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	genuine := []Answer{fromA(Paid), fromA(Accepted), fromA(Cancelled), fromB(Paid), fromB(Accepted), fromB(Cancelled)}
	ends := map[State]int{}
	for range 1000 {
		some := func(all []Answer, one int) []Answer {
			return slices.DeleteFunc(slices.Clone(all), func(Answer) bool { return random.IntN(one) > 0 })
		}
		good, bad := some(genuine, 3), some(mismatched, 12)
		has := func(a Answer) bool { return slices.Contains(good, a) }
		paid := has(fromA(Paid)) || has(fromB(Paid))
		pending := has(fromA(Accepted)) && !has(fromA(Cancelled)) || has(fromB(Accepted)) && !has(fromB(Cancelled))

		for range 5 {
			p := started(t)
			steps := []func(){func() { p.Cancel(noon) }, func() { p.Expire(noon.Add(time.Hour)) }}
			steps = slices.DeleteFunc(steps, func(func()) bool { return random.IntN(3) > 0 })
			for _, a := range slices.Concat(good, bad) {
				for range 1 + random.IntN(3) {
					steps = append(steps, func() { p.Hear(a, noon) })
				}
			}
			random.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
			for _, step := range steps {
				before := p
				step()
				requireLawfulStep(t, before, p)
			}

			ends[p.State]++
			require.Equal(t, paid, p.State == Paid)
			require.Equal(t, pending && !paid, p.State == Accepted)
			require.Equal(t, has(fromA(Paid)) && has(fromB(Paid)), slices.Contains(p.Flags, PaidTwice))
			require.Equal(t, len(bad) > 0, slices.Contains(p.Flags, Mismatch))
			require.ElementsMatch(t, good, p.Answers, "each is kept once")
			require.ElementsMatch(t, bad, p.Mismatches)

			settled := p
			for _, a := range slices.Concat(good, bad) {
				p.Hear(a, noon.Add(time.Minute))
			}
			require.Equal(t, settled, p, "a repeat changes nothing")
		}
	}
	require.Len(t, ends, len(States)-1, "every state but Created was an end: %v", ends)
}

func requireLawfulStep(t *testing.T, before, after Payment) {
	if before.State == Paid {
		require.Equal(t, before.Success(), after.Success(), "nothing undoes or replaces a payment")
	}
	require.False(t, after.IsOpen() && !before.IsOpen(), "it never opens again")
	// What a service can tell apart.
	told := map[State]string{Expired: "canceled", Cancelled: "canceled", Accepted: "not approved", Paid: "approved"}
	revision := before.Delivery.Revision
	if told[before.State] != told[after.State] {
		revision++
	}
	require.Equal(t, revision, after.Delivery.Revision, "the service is told of each change, and of nothing else")
	require.Equal(t, after.State, after.News[len(after.News)-1].State, "the history ends in the present")
}

func TestChoosingABankAgainKeepsItsStamp(t *testing.T) {
	p := started(t)
	again, err := p.Choose(Attempt{"a", "3333333333333333", 1300}, noon)
	require.NoError(t, err)
	require.Equal(t, Attempt{"a", stampA, 1250}, again)
	p.Hear(fromB(Cancelled), noon)
	_, err = p.Choose(Attempt{Bank: "b"}, noon)
	require.Error(t, err, "that bank has refused the stamp")
	_, err = p.Choose(Attempt{Bank: "a"}, p.Expires)
	require.Error(t, err)
}

func TestAFlagThatCameMeanwhileIsNotResolved(t *testing.T) {
	for name, late := range map[string]Answer{"another flag": fromB(Paid), "the same flag again": mismatched[1]} {
		p := started(t)
		p.Hear(fromA(Paid), noon)
		p.Hear(mismatched[0], noon)
		seen := p
		p.Hear(late, noon)
		require.ErrorIs(t, p.Resolve(seen, "refunded", noon), fault.ChangedMeanwhile, name)
		require.Contains(t, p.Flags, Mismatch, name)
		require.NoError(t, p.Resolve(p, "refunded both", noon), name)
		require.Empty(t, p.Flags, name)
	}
}

func TestSwitchingBanksWritesABoundedHistory(t *testing.T) {
	p := New("id", "key", Order{}, Receiver{}, 0, noon, time.Hour)
	var err error
	for i := range 200 {
		bank := fmt.Sprint("bank ", i%2)
		_, err = p.Choose(Attempt{Bank: bank, Stamp: bank}, noon)
		require.True(t, err == nil || i > maxSwitches && i%2 == 0, "the bank that was chosen last stays open")
	}
	require.Len(t, p.News, 3+maxSwitches)
}
