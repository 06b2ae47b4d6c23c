package statement

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// balances are an account's in one currency.
type balances struct {
	opening, closing *payment.Cents
	moved            payment.Cents
}

func (l *ledger) balance(currency payment.Currency) *balances {
	if l.balances[currency] == nil {
		l.balances[currency] = &balances{}
	}
	return l.balances[currency]
}

// total is a figure that a file states about its lines.
type total struct {
	*measure
	value string
}

// measure is a kind of total, and the way to work it out.
type measure struct {
	name lang.Text
	of   func(credits, debits payment.Tally) string
}

var (
	creditCount = &measure{
		lang.Text{LT: "įplaukų skaičius", EN: "number of credits"}, func(c, _ payment.Tally) string { return strconv.Itoa(c.Count) },
	}
	debitCount = &measure{
		lang.Text{LT: "išlaidų skaičius", EN: "number of debits"}, func(_, d payment.Tally) string { return strconv.Itoa(d.Count) },
	}
	lineCount = &measure{
		lang.Text{LT: "įrašų skaičius", EN: "number of entries"}, func(c, d payment.Tally) string { return strconv.Itoa(c.Count + d.Count) },
	}
	creditSum = &measure{lang.Text{LT: "įplaukų suma", EN: "sum of credits"}, func(c, _ payment.Tally) string { return c.Sum.String() }}
	debitSum  = &measure{lang.Text{LT: "išlaidų suma", EN: "sum of debits"}, func(_, d payment.Tally) string { return d.Sum.String() }}
	lineSum   = &measure{
		lang.Text{LT: "įrašų suma", EN: "sum of entries"}, func(c, d payment.Tally) string { return (c.Sum + d.Sum).String() },
	}
	netSum = &measure{lang.Text{LT: "grynoji suma", EN: "net sum"}, func(c, d payment.Tally) string { return (c.Sum - d.Sum).String() }}
)

func plus(a, b payment.Tally) payment.Tally {
	return payment.Tally{Count: a.Count + b.Count, Sum: a.Sum + b.Sum}
}

// checkTotals checks each statement. A page's figures may be its own or the whole statement's,
// so pages are checked only when the file has them all.
func (r *reading) checkTotals() {
	sets := map[string][]*ledger{}
	for _, l := range r.ledgers {
		if l.Page.Number > 0 {
			sets[l.Page.Set] = append(sets[l.Page.Set], l)
		} else if l.Account != "" {
			r.check([]*ledger{l})
		}
	}
	for _, set := range slices.Sorted(maps.Keys(sets)) {
		pages := slices.SortedFunc(slices.Values(sets[set]), func(a, b *ledger) int { return a.Page.Number - b.Page.Number })
		pages = slices.CompactFunc(pages, func(a, b *ledger) bool { return a.Page == b.Page })
		if last := pages[len(pages)-1].Page; last.Last && last.Number == len(pages) {
			r.check(pages)
		}
	}
}

func (r *reading) check(pages []*ledger) {
	all := ledger{balances: map[payment.Currency]*balances{}}
	for _, l := range pages {
		all.Credits, all.Debits = plus(all.Credits, l.Credits), plus(all.Debits, l.Debits)
		for currency, b := range l.balances {
			sum := all.balance(currency)
			*sum = balances{cmp.Or(sum.opening, b.opening), cmp.Or(b.closing, sum.closing), sum.moved + b.moved}
		}
	}
	for _, l := range pages {
		for _, t := range l.stated {
			counted := t.of(all.Credits, all.Debits)
			if t.value != counted && t.value != t.of(l.Credits, l.Debits) &&
				t.value != t.of(plus(l.Credits, l.pending[0]), plus(l.Debits, l.pending[1])) {
				r.warn("%.34s: faile nurodyta, kad "+t.name.LT+" yra %.20s, o pagal įrašus – %s.",
					"%.34s: the file says that the "+t.name.EN+" is %.20s, and its entries give %s.", l.name, t.value, counted)
			}
		}
	}
	for _, currency := range slices.Sorted(maps.Keys(all.balances)) {
		if b := all.balances[currency]; b.opening != nil && b.closing != nil && *b.opening+b.moved != *b.closing {
			r.warn("%.34s: galutinis likutis yra %s %.3s, o pagal pradinį likutį ir įrašus – %s.",
				"%.34s: the closing balance is %s %.3s, and the opening balance with the entries gives %s.",
				pages[0].name, b.closing.String(), string(currency), (*b.opening + b.moved).String())
		}
	}
}
