// Package sheet writes CSV that is safe to open in a spreadsheet.
package sheet

import (
	"encoding/csv"
	"io"
	"regexp"
)

// A spreadsheet set up for Lithuanian splits at semicolons and then ignores our quotes, so a
// formula can start there too.
var formula = regexp.MustCompile(`(^|[;\t\r\n])([\s\p{Z}"]*[-=+@－＝＋＠])`)

// Writer writes rows in UTF-8, with the byte order mark by which Excel knows that.
type Writer struct{ csv *csv.Writer }

// New starts a file with its header.
func New(out io.Writer, header ...string) (*Writer, error) {
	if _, err := io.WriteString(out, "\uFEFF"); err != nil {
		return nil, err
	}
	w := &Writer{csv.NewWriter(out)}
	w.csv.UseCRLF = true
	return w, w.Row(header...)
}

// Row writes cells, with an apostrophe before whatever could be taken for a formula.
func (w *Writer) Row(cells ...string) error {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		safe[i] = formula.ReplaceAllString(cell, "$1'$2")
	}
	return w.csv.Write(safe)
}

// Close writes what is buffered.
func (w *Writer) Close() error {
	w.csv.Flush()
	return w.csv.Error()
}
