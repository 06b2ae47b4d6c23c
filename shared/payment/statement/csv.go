package statement

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/payment"
)

// Swedbank's kinds of row.
const (
	openingRow     = "10"
	transactionRow = "20"
	turnoverRow    = "82"
	closingRow     = "86"
)

// table is a CSV file while it is read.
type table struct {
	*reading
	layout
	// titled is the account that the last title named, and period its days.
	titled payment.IBAN
	period []time.Time
	// monthFirst says what 1/2/2026 means, unless that is unclear.
	monthFirst, unclear bool
	accounts            map[[2]string]*ledger
}

func (r *reading) csv(text []byte) error {
	t := table{reading: r, layout: findLayout(text, r.Columns), accounts: map[[2]string]*ledger{}}
	if err := cmp.Or(checkCells(text, t.separator), checkCells(text, t.wrapper)); err != nil {
		return err
	}
	if t.wrapper != 0 {
		text = unwrapped(text, t.wrapper)
	}
	t.survey(text)
	headed := false
	for number, cells := range rows(text, t.separator) {
		if err := r.withinLimits(); err != nil {
			return err
		}
		switch {
		case slices.Equal(cells, t.heading):
			headed = true
			if err := t.layout.check(r.Columns, t.titled != ""); err != nil {
				return err
			}
		case headed && slices.ContainsFunc(cells, t.holdsRows):
			t.ledger(cells).row(payment.Entry{
				Text: strings.Join(cells, " "), Flaw: fmt.Sprintf("line %d: a quotation mark is not closed, and hides the rows after it", number),
			})
		case !headed || t.isTitle(cells):
			t.title(strings.Join(cells, " "))
		default:
			t.take(number, cells)
		}
	}
	if len(t.accounts) == 0 && t.titled != "" {
		t.ledger(nil)
	}
	return nil
}

// survey finds what the heading does not say: the order of day and month, and an unnamed column of D and K.
func (t *table) survey(text []byte) {
	var dayFirst, slashes, headed bool
	marked, other := make([]bool, len(t.heading)), make([]bool, len(t.heading))
	for _, cells := range rows(text, t.separator) {
		day := t.cell(cells, date)
		_, asDayFirst := writtenDay(day, false)
		_, asMonthFirst := writtenDay(day, true)
		if headed = headed || slices.Equal(cells, t.heading); !headed || asDayFirst != nil && asMonthFirst != nil {
			continue
		}
		m := yearLast.FindStringSubmatch(day)
		slashes = slashes || m != nil && m[2] == "/" && strings.TrimLeft(m[1], "0") != strings.TrimLeft(m[3], "0")
		dayFirst, t.monthFirst = dayFirst || asMonthFirst != nil, t.monthFirst || asDayFirst != nil
		for i := range min(len(marked), len(cells)) {
			_, isMark := sides[strings.ToLower(cells.at(i))]
			marked[i], other[i] = marked[i] || isMark, other[i] || !isMark && cells.at(i) != ""
		}
	}
	for i := range marked {
		if marked[i] && !other[i] && !t.has(side) && !t.has(credit) {
			t.columns[side] = i
		}
	}
	if t.unclear = slashes && dayFirst == t.monthFirst; t.unclear {
		t.warn("Iš datų neaišku, kur diena, o kur mėnuo, todėl jos nenaudojamos. Išsaugokite jas taip: 2026-12-31.",
			"The dates do not show which is the day and which the month, so they are not used. Save them as 2026-12-31.")
	}
}

func (t *table) holdsRows(cell string) bool {
	_, later, _ := strings.Cut(cell, "\n")
	return strings.Count(later, string(t.separator)) >= max(2, len(t.heading)/2)
}

// isTitle is true of a title, a footer and an empty row: what has no stamp, and is not dated and priced.
func (t *table) isTitle(cells row) bool {
	day := t.cell(cells, date)
	priced := t.cell(cells, amount)+t.cell(cells, credit)+t.cell(cells, debit) != ""
	return (!priced || !strings.ContainsAny(day, "0123456789")) && len(t.entry(cells).Stamps()) == 0
}

var titleDate = regexp.MustCompile(`\d{4}[-.]\d\d[-.]\d\d`)

func (t *table) title(text string) {
	if named := findIBAN(text); named != "" {
		t.titled = named
	}
	if dates := titleDate.FindAllString(text, 3); len(dates) == 2 {
		from, fromErr := writtenDay(dates[0], false)
		if to, err := writtenDay(dates[1], false); err == nil && fromErr == nil {
			t.period = []time.Time{from, to.AddDate(0, 0, 1)}
		}
	}
}

func (t *table) ledger(cells row) *ledger {
	name := cmp.Or(string(findIBAN(t.Columns[account])), t.cell(cells, account), string(t.titled))
	key := [2]string{cmp.Or(string(findIBAN(name)), name), strings.ToUpper(cmp.Or(t.cell(cells, currency), "EUR"))}
	if t.accounts[key] == nil {
		l := t.open("CSV")
		l.name, l.Account, l.Currency, l.whole = name, findIBAN(name), payment.Currency(key[1]), true
		l.LooseDays = true
		if t.accounts[key] = l; t.period != nil {
			l.From, l.Until = t.period[0], t.period[1]
		}
	}
	return t.accounts[key]
}

func (t *table) entry(cells row) payment.Entry {
	return payment.Entry{
		Line: cellReference(t.cell(cells, bankRef)), Payer: t.cell(cells, party),
		Text: strings.TrimSpace(t.cell(cells, purpose) + " " + t.cell(cells, payerCode)),
	}
}

func (t *table) take(number int, cells row) {
	l, e := t.ledger(cells), t.entry(cells)
	signed, err := t.signedAmount(cells)
	e.Amount, e.Debit, e.Currency = max(signed, -signed), signed < 0, l.Currency
	if e.Undated = t.unclear || t.cell(cells, date) == ""; !e.Undated && err == nil {
		e.Booked, err = writtenDay(t.cell(cells, date), t.monthFirst)
	}
	switch kind := t.cell(cells, rowKind); {
	case kind == "" || kind == transactionRow || len(e.Stamps()) > 0:
		if err != nil {
			e.Flaw = fmt.Sprintf("line %d: %v", number, err)
		}
		l.row(e)
	case err != nil:
	case kind == openingRow:
		l.opens(e.Booked, signed)
	case kind == closingRow:
		l.closes(e.Booked, signed)
	case kind == turnoverRow:
		isOut, _ := isDebit(t.cell(cells, side))
		l.stated = append(l.stated, total{map[bool]*measure{false: creditSum, true: debitSum}[isOut], e.Amount.String()})
	}
}

// signedAmount is negative for a debit, whether a mark, a sign or a column of its own says so.
func (t *table) signedAmount(cells row) (payment.Cents, error) {
	if !t.has(amount) || !t.has(side) && t.has(credit) && t.has(debit) {
		in, inErr := writtenAmount(cmp.Or(t.cell(cells, credit), "0"))
		out, outErr := writtenAmount(cmp.Or(t.cell(cells, debit), "0"))
		return in - max(out, -out), cmp.Or(inErr, outErr)
	}
	cents, err := writtenAmount(t.cell(cells, amount))
	if err != nil || !t.has(side) {
		return cents, err
	}
	isOut, err := isDebit(t.cell(cells, side))
	if isOut {
		cents = -max(cents, -cents)
	}
	return cents, err
}
