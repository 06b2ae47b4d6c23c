package console

import (
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

// WithPeriod puts the first and the last day before a list's other filters.
func WithPeriod(others ...Field) []Field {
	return append([]Field{
		{Name: "from", Label: T("Data nuo", "From"), Input: Date}, {Name: "to", Label: T("Data iki", "To"), Input: Date},
	}, others...)
}

// PeriodOf includes the whole of the last day.
func PeriodOf(q Query) (from, until time.Time) {
	if until = q.Time("to"); !until.IsZero() {
		until = until.In(vilnius.Zone()).AddDate(0, 0, 1)
	}
	return q.Time("from"), until
}

// KeysetPage takes one page of rows, and gives the last one's id as the cursor if more follow.
func KeysetPage[R any](q Query, rows iter.Seq2[R, error], id func(R) string) (page []R, next string, _ error) {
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

// Legend names the values of a state, in order.
type Legend[S ~string] []struct {
	Value  S
	Tone   Tone
	LT, EN string
}

// Cell shows a value as its badge.
func (l Legend[S]) Cell(value S) Cell {
	for _, row := range l {
		if row.Value == value {
			return Badge(row.Tone, T(row.LT, row.EN))
		}
	}
	return Text(string(value))
}

// Filter returns a field that offers every value.
func (l Legend[S]) Filter(name string, label lang.Text) Field {
	field := Field{Name: name, Label: label, Input: Select}
	for _, row := range l {
		field.Choices = append(field.Choices, Choice{Value: string(row.Value), Label: T(row.LT, row.EN)})
	}
	return field
}

// TableSection is a titled table with a row for each item.
func TableSection[T any](id string, title lang.Text, columns []lang.Text, items []T, row func(T) []Cell) Section {
	table := &Table{Title: title, Columns: columns}
	for _, item := range items {
		table.Rows = append(table.Rows, row(item))
	}
	return Section{ID: id, Title: title, Table: table}
}

// FactsOf shows one row of a list in full.
func FactsOf[R any](columns []Column[R], row R) (facts []Fact) {
	for _, c := range columns {
		if !c.ScreenOnly {
			facts = append(facts, Fact{Label: c.Label, Value: c.Cell(row)})
		}
	}
	return facts
}

// LinkedFirst returns the columns with the first one as a link to the row's own page.
func LinkedFirst[R any](columns []Column[R], path func(R) string) []Column[R] {
	linked := slices.Clone(columns)
	linked[0].Cell = func(row R) Cell { return columns[0].Cell(row).To(path(row)) }
	return linked
}

// WordsCell lists names that are not translated.
func WordsCell[S ~string](all []S) Cell {
	words := make([]string, len(all))
	for i, word := range all {
		words[i] = string(word)
	}
	return Text(strings.Join(words, ", "))
}
