package pdf

import (
	"context"
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	folio "github.com/carlos7ags/folio/html"
	"github.com/carlos7ags/folio/reader"
)

// verify reads a PDF back. Every character of text must be drawn, in order and within a page.
// More may be drawn, such as bullets and a table's header on each page.
func verify(ctx context.Context, file []byte, text string, margins *folio.PageConfig) error {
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
			if isOnPage(span, page) && !isMarginal(span, page, margins) {
				awaited = tickOff(awaited, span.Text)
			}
		}
	}
	if awaited != "" {
		return &Refusal{
			"some text would be missing from the PDF: it is hidden, out of order or off the page",
			fmt.Errorf("the text is missing at or before %.80q", awaited),
		}
	}
	return nil
}

func isOnPage(span reader.TextSpan, page *reader.PageInfo) bool {
	return span.Visible && span.X >= 0 && span.X+span.Width <= page.Width && span.Y >= 0 && span.Y+span.Height <= page.Height
}

// isMarginal finds headers and footers, so that a page's number cannot stand in for a lost digit. It
// goes by their exact line, because folio lets the first line of a paragraph run into the margin.
func isMarginal(span reader.TextSpan, page *reader.PageInfo, margins *folio.PageConfig) bool {
	middle := span.Y + span.Height/2
	return min(math.Abs(middle-margins.MarginBottom/2), math.Abs(page.Height-middle-margins.MarginTop/2)) < 0.001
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
