package admin

import (
	"iter"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// withPeriod puts the first and the last day before a list's other filters.
func withPeriod(others ...console.Field) []console.Field {
	return append([]console.Field{
		{Name: "from", Label: console.T("Data nuo", "From"), Input: console.Date}, {Name: "to", Label: console.T("Data iki", "To"), Input: console.Date},
	}, others...)
}

func (f *function) sinceToday() console.Values { return console.Values{}.SetDate("from", f.app.Now()) }

// periodOf includes the whole of the last day.
func periodOf(q console.Query) (from, until time.Time) {
	if until = q.Time("to"); !until.IsZero() {
		until = until.In(vilnius.Zone()).AddDate(0, 0, 1)
	}
	return q.Time("from"), until
}

// keysetPage takes one page of rows, and gives the last one's id as the cursor if more follow.
func keysetPage[R any](q console.Query, rows iter.Seq2[R, error], id func(R) string) (page []R, next string, _ error) {
	for row, err := range rows {
		if err != nil {
			return nil, "", err
		}
		if len(page) == q.Limit {
			return page, id(page[len(page)-1]), nil
		}
		page = append(page, row)
	}
	return page, "", nil
}

// legend names the values of a state, in order.
type legend[S ~string] []struct {
	value  S
	tone   console.Tone
	lt, en string
}

func (l legend[S]) cell(value S) console.Cell {
	for _, row := range l {
		if row.value == value {
			return console.Badge(row.tone, console.T(row.lt, row.en))
		}
	}
	return console.Text(string(value))
}

func (l legend[S]) filter(name string, label lang.Text) console.Field {
	field := console.Field{Name: name, Label: label, Input: console.Select}
	for _, row := range l {
		field.Choices = append(field.Choices, console.Choice{Value: string(row.value), Label: console.T(row.lt, row.en)})
	}
	return field
}

// tableSection is a titled table with a row for each item.
func tableSection[T any](id string, title lang.Text, columns []lang.Text, items []T, row func(T) []console.Cell) console.Section {
	table := &console.Table{Title: title, Columns: columns}
	for _, item := range items {
		table.Rows = append(table.Rows, row(item))
	}
	return console.Section{ID: id, Title: title, Table: table}
}

// factsOf shows one row of a list in full.
func factsOf[R any](columns []console.Column[R], row R) (facts []console.Fact) {
	for _, c := range columns {
		if !c.ScreenOnly {
			facts = append(facts, console.Fact{Label: c.Label, Value: c.Cell(row)})
		}
	}
	return facts
}

// linkedFirst returns the columns with the first one as a link to the row's own page.
func linkedFirst[R any](columns []console.Column[R], path func(R) string) []console.Column[R] {
	linked := slices.Clone(columns)
	linked[0].Cell = func(row R) console.Cell { return columns[0].Cell(row).To(path(row)) }
	return linked
}
