package console

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/sheet"
)

const (
	defaultExportLimit = 10_000
	// pdfLimit keeps a table within what the printer takes.
	pdfLimit = 1000
)

// export gives all the rows or none, since a file that was cut short would pass for whole.
func (l List[R]) export(v *Visit, q Query, format string, filters Screen) (Reply, error) {
	if l.Export == "" || format != "csv" && (format != "pdf" || l.PDF == nil) {
		return nil, fault.NotFound
	}
	v.action = audit.Export
	v.Note(exportField, format)
	limit := cmp.Or(l.ExportLimit, defaultExportLimit)
	if format == "pdf" {
		limit = min(limit, pdfLimit)
	}
	q.After, q.Limit = "", limit+1
	rows, next, err := l.fetch(v, q)
	if err != nil {
		return nil, err
	}
	if len(rows) > limit || next != "" {
		v.failure = fault.TooLarge
		return filters.with(Section{Text: T(
			fmt.Sprintf("Daugiausia eksportuojamų įrašų: %d. Susiaurinkite paiešką.", limit),
			fmt.Sprintf("An export holds up to %d rows. Narrow the search.", limit))}), nil
	}
	v.Note("rows", strconv.Itoa(len(rows)))
	table := l.table(slices.DeleteFunc(slices.Clone(l.Columns),
		func(c Column[R]) bool { return c.ScreenOnly || c.ExportOnly && format == "pdf" }), rows)
	if format == "pdf" {
		data, err := l.PDF(v.Context(), table, v.Language)
		return File{l.Export + ".pdf", "application/pdf", data}, err
	}
	data, err := table.csv(v.Language)
	return File{l.Export + ".csv", "text/csv; charset=utf-8", data}, err
}

func (t Table) csv(language lang.Language) ([]byte, error) {
	var file bytes.Buffer
	w, err := sheet.New(&file, each(t.Columns, func(label lang.Text) string { return label.In(language) })...)
	if err != nil {
		return nil, err
	}
	for _, row := range t.Rows {
		err = errors.Join(err, w.Row(each(row, func(c Cell) string { return c.Text.In(language) })...))
	}
	err = errors.Join(err, w.Close())
	return file.Bytes(), err
}
