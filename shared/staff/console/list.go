package console

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff"
)

const (
	pageSize = 50

	sortField   = "sort"
	afterField  = "after"
	exportField = "export"
)

// List is a table with filters, sorting, paging and export, all of which are in its address.
type List[R any] struct {
	Screen
	Filters []Field
	// Defaults fill the filters that the address does not name.
	Defaults Values
	Columns  []Column[R]
	// Sort is the Key of the usual order, after a minus if that is descending.
	Sort string

	// All returns every row that passes the filters, to be sorted and paged in memory.
	All func(Query) ([]R, error)
	// Page, in its place, returns one sorted page and the cursor of the next, or "".
	Page func(Query) (rows []R, next string, err error)
	// Owner returns a row's institution. An external administrator sees only their own rows, and
	// is refused a list that has no Owner.
	Owner func(R) string

	// Export is the name of the exported file, without an ending. Empty offers no export.
	Export string
	// ExportLimit is the most rows in one, by default 10,000.
	ExportLimit int
	// PDF, if set, makes the export in that format too.
	PDF func(context.Context, Table, lang.Language) ([]byte, error)
}

// Column is a column of a List. A Key lets it be sorted by.
type Column[R any] struct {
	Key   string
	Label lang.Text
	Cell  func(R) Cell
	// ExportOnly keeps it off the screen and the PDF, which have no room, and ScreenOnly out of the export.
	ExportOnly, ScreenOnly bool
}

// Query is what a List asks of its source.
type Query struct {
	// Values are the filters', and are valid.
	Values
	// Institution is empty for an internal administrator.
	Institution string
	// Sort is a column's Key.
	Sort       string
	Descending bool
	// After is a cursor as the browser sent it, or empty for the first page.
	After string
	Limit int
}

// Show answers with a page of the list, or with its export.
func (l List[R]) Show(v *Visit) (Reply, error) {
	if v.Admin.Institution != "" && l.Owner == nil {
		return nil, staff.ErrRightLacking
	}
	q, filters := l.query(v)
	screen := l.Screen
	if len(l.Filters) > 0 {
		screen = screen.with(Section{form: filters})
	}
	if len(filters.Problems) > 0 {
		v.failure = staff.ErrFormInvalid
		return screen, nil
	}
	v.noteFields(expanded(l.Filters), q.Values)
	if format := v.Field(exportField); format != "" {
		return l.export(v, q, format, screen)
	}
	rows, next, err := l.fetch(v, q)
	if err != nil {
		return nil, err
	}
	columns := slices.DeleteFunc(slices.Clone(l.Columns), func(c Column[R]) bool { return c.ExportOnly })
	table := l.table(columns, rows)
	table.sorts = each(columns, func(c Column[R]) sortView { return sortBy(v, q, c.Key) })
	return screen.with(Section{ID: "rows", Table: &table}, Section{Actions: l.further(v, q, next)}), nil
}

func (l List[R]) query(v *Visit) (Query, *formView) {
	sent, fields := valuesOf(l.Defaults), expanded(l.Filters)
	maps.Copy(sent, Values(v.Request.URL.Query()))
	q := Query{Values: Values{}, Institution: v.Admin.Institution, After: sent.Get(afterField), Limit: pageSize}
	order := sent.Get(sortField)
	if l.column(strings.TrimPrefix(order, "-")) < 0 {
		order = l.Sort
	}
	q.Sort, q.Descending = strings.CutPrefix(order, "-")

	view := &formView{
		Filter: true, Action: v.Request.URL.EscapedPath(),
		Carried: []carried{{sortField, order}}, Button: "search", Submit: T("Ieškoti", "Search"),
	}
	problems := accept(fields, sent, q.Values)
	for _, f := range fields {
		if text, wrong := problems[f.Name]; wrong {
			view.Problems = append(view.Problems, problem{Field: f.Name, Label: f.Label, Text: text})
		}
	}
	view.show(fields, q.Values)
	return q, view
}

func (l List[R]) column(key string) int {
	return slices.IndexFunc(l.Columns, func(c Column[R]) bool { return key != "" && c.Key == key })
}

func (l List[R]) fetch(v *Visit, q Query) (rows []R, next string, err error) {
	foreign := func(row R) bool { return l.Owner != nil && !v.Admin.Reaches(l.Owner(row)) }
	if l.Page != nil {
		rows, next, err = l.Page(q)
		return slices.DeleteFunc(rows, foreign), next, err
	}
	rows, err = l.All(q)
	rows = l.sorted(slices.DeleteFunc(slices.Clone(rows), foreign), q, v.Language)
	start, _ := strconv.Atoi(q.After) // anything else is the first page
	start = min(max(start, 0), len(rows))
	if end := start + q.Limit; end < len(rows) {
		return rows[start:end], strconv.Itoa(end), err
	}
	return rows[start:], "", err
}

func (l List[R]) sorted(rows []R, q Query, language lang.Language) []R {
	column := l.column(q.Sort)
	if column < 0 {
		return rows
	}
	type keyed struct {
		key string
		row R
	}
	all := each(rows, func(row R) keyed {
		cell := l.Columns[column].Cell(row)
		return keyed{cmp.Or(cell.order, lang.Fold(cell.Text.In(language))), row}
	})
	if slices.SortStableFunc(all, func(a, b keyed) int { return cmp.Compare(a.key, b.key) }); q.Descending {
		slices.Reverse(all)
	}
	return each(all, func(k keyed) R { return k.row })
}

func (l List[R]) table(columns []Column[R], rows []R) Table {
	return Table{
		Title:   l.Title,
		Columns: each(columns, func(c Column[R]) lang.Text { return c.Label }),
		Rows:    each(rows, func(row R) []Cell { return each(columns, func(c Column[R]) Cell { return c.Cell(row) }) }),
	}
}

// firstPageWith returns the address of the list's first page, with one parameter changed.
func firstPageWith(v *Visit, name, value string) string {
	query := Values(v.Request.URL.Query()).Set(afterField).Set(exportField).Set("language").Set(name, value)
	return fmt.Sprintf("%s?%s", v.Request.URL.EscapedPath(), url.Values(query).Encode())
}

func sortBy(v *Visit, q Query, key string) sortView {
	switch {
	case key == "":
		return sortView{}
	case key != q.Sort:
		return sortView{Path: firstPageWith(v, sortField, key)}
	case q.Descending:
		return sortView{firstPageWith(v, sortField, key), "descending"}
	}
	return sortView{firstPageWith(v, sortField, "-"+key), "ascending"}
}

// further returns the links to other pages and to the exports.
func (l List[R]) further(v *Visit, q Query, next string) (links []Link) {
	offer := func(when bool, label lang.Text, name, value string) {
		if when {
			links = append(links, Link{Label: label, Path: firstPageWith(v, name, value)})
		}
	}
	start, _ := strconv.Atoi(q.After)
	offer(q.After != "", T("Pirmas puslapis", "First page"), afterField, "")
	offer(l.Page == nil && start > pageSize, T("Ankstesnis puslapis", "Previous page"), afterField, strconv.Itoa(start-pageSize))
	offer(next != "", T("Kitas puslapis", "Next page"), afterField, next)
	offer(l.Export != "", T("Eksportuoti CSV", "Export CSV"), exportField, "csv")
	offer(l.Export != "" && l.PDF != nil, T("Eksportuoti PDF", "Export PDF"), exportField, "pdf")
	return links
}
