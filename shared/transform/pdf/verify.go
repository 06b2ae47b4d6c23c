package pdf

import (
	"context"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carlos7ags/folio/reader"
)

// verify reads a PDF back. Every character of text must be drawn, in order, within a page and above
// its footer. More may be drawn, such as bullets and a table's header on each page.
func verify(ctx context.Context, file []byte, text string, footer float64) error {
	document, err := reader.Parse(file)
	if err != nil {
		return err
	}
	if document.PageCount() == 0 {
		return &Refusal{Reason: "the page is empty"}
	}
	awaited := strings.TrimSpace(text)
	for i := range document.PageCount() {
		if err := ctx.Err(); err != nil {
			return err
		}
		page, err := document.Page(i)
		if err != nil {
			return err
		}
		spans, err := page.TextSpans()
		if err != nil {
			return err
		}
		for _, span := range spans {
			if span.Visible && span.X >= 0 && span.X+span.Width <= page.Width && span.Y >= footer-span.Height && span.Y+span.Height <= page.Height {
				awaited = tickOff(awaited, span.Text)
			}
		}
	}
	if awaited != "" {
		return &Refusal{"some text would be missing from the PDF: it is hidden, out of order or off the page", fmt.Errorf("the text is missing at or before %.80q", awaited)}
	}
	return nil
}

// tickOff ignores space, which layout changes, and letter case, which a style may.
func tickOff(awaited, drawn string) string {
	for _, r := range drawn {
		if next, size := utf8.DecodeRuneInString(awaited); size > 0 && unicode.ToUpper(next) == unicode.ToUpper(r) {
			awaited = strings.TrimLeftFunc(awaited[size:], unicode.IsSpace)
		}
	}
	return awaited
}
