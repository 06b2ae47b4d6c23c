package area

import (
	"bytes"
	"context"
	"errors"
	"html/template"

	"github.com/vartai-gateway/vartai/shared/evidence/transform/pdf"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var printedTable = template.Must(template.New("").Parse(`<!doctype html><title>{{.Title.In .Language}}</title>
<style>@page { size: A4 landscape; margin: 15mm 12mm 20mm } body { font-size: 8pt } td, th { border-bottom: 0.5pt solid #999 }</style>
<h1>{{.Title.In .Language}}</h1><p>{{.Printed.Text.In .Language}}</p>
<table><thead><tr>{{range .Columns}}<th>{{.In $.Language}}</th>{{end}}</tr></thead>
<tbody>{{range .Rows}}<tr>{{range .}}<td>{{.Text.In $.Language}}</td>{{end}}</tr>{{end}}</tbody></table>`))

// PrintTable is a list's PDF export.
func (b *Base) PrintTable(ctx context.Context, table console.Table, language lang.Language) ([]byte, error) {
	var page bytes.Buffer
	err := printedTable.Execute(&page, struct {
		console.Table
		Language lang.Language
		Printed  console.Cell
	}{table, language, console.Time(b.App.Now())})
	if err != nil {
		return nil, err
	}
	file, err := pdf.Printer{}.Print(ctx, pdf.Source{HTML: page.Bytes(), Language: string(language), Now: b.App.Now()})
	if refusal, ok := errors.AsType[*pdf.Refusal](err); ok {
		return nil, fault.BadRequest.Saying(refusal.Reason + "; narrow the search, or export CSV")
	}
	return file, err
}
