// Package codelist reads a classifier's values from Genericode, JSON or a spreadsheet's CSV.
package codelist

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/genericode"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Read returns at least one value. legacy is the encoding of a file that is not Unicode and does not name its own.
func Read(raw []byte, legacy charset.Charset) (map[string]lang.Text, error) {
	values, err := read(raw, legacy)
	if err == nil && len(values) == 0 {
		return nil, errors.New("it has no values")
	}
	return values, err
}

func read(raw []byte, legacy charset.Charset) (map[string]lang.Text, error) {
	text, _, err := charset.Unmark(raw)
	if err != nil {
		return nil, err
	}
	start := bytes.TrimSpace(text)
	switch {
	case bytes.HasPrefix(start, []byte("<")):
		list, err := genericode.Read(raw)
		return list.Values, err
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("\xD0\xCF\x11\xE0")):
		return nil, errors.New("it is a workbook or an archive: save the sheet as CSV")
	case !utf8.Valid(text):
		if text, err = legacy.Decode(text); err != nil {
			return nil, fmt.Errorf("%w: save it as UTF-8", err)
		}
	}
	if !bytes.HasPrefix(start, []byte("{")) {
		return readSheet(string(text))
	}
	var list struct {
		Values map[string]lang.Text `json:"values"`
	}
	err = json.Unmarshal(text, &list)
	return list.Values, err
}

// columns are the places of the code and its names in a row.
type columns struct{ code, lt, en int }

func columnsOf(header []string) (_ columns, found bool) {
	place := func(names ...string) int {
		return slices.IndexFunc(header, func(cell string) bool { return slices.Contains(names, strings.ToLower(cell)) })
	}
	at := columns{place("code", "kodas"), place("lt"), place("en")}
	return at, min(at.code, at.lt, at.en) >= 0
}

// readSheet takes the separator with which a header shows. Whatever stands above that is a title.
func readSheet(text string) (map[string]lang.Text, error) {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	for _, separator := range ",;\t|" {
		rows := csv.NewReader(strings.NewReader(text))
		rows.Comma, rows.FieldsPerRecord, rows.TrimLeadingSpace = separator, -1, separator != '\t'
		for row, err := next(rows); !errors.Is(err, io.EOF); row, err = next(rows) {
			if at, found := columnsOf(row); found {
				return readRows(rows, at, len(row))
			}
		}
	}
	return nil, errors.New("it is not Genericode or JSON, and no row has the CSV headings code, lt and en")
}

// next returns a row, with the spaces and line breaks in each cell tidied.
func next(rows *csv.Reader) ([]string, error) {
	row, err := rows.Read()
	for i, cell := range row {
		row[i] = strings.Join(strings.Fields(cell), " ")
	}
	return row, err
}

func readRows(rows *csv.Reader, at columns, width int) (map[string]lang.Text, error) {
	values := map[string]lang.Text{}
	for {
		row, err := next(rows)
		switch {
		case errors.Is(err, io.EOF):
			return values, nil
		case err != nil:
			return nil, err
		case strings.Join(row, "") == "":
			continue
		}
		line, _ := rows.FieldPos(0)
		if len(row) <= max(at.code, at.lt, at.en) || row[at.code] == "" || row[at.lt] == "" || row[at.en] == "" {
			return nil, fmt.Errorf("line %d lacks its code, lt or en", line)
		}
		if len(row) > width && strings.Join(row[width:], "") != "" {
			return nil, fmt.Errorf("line %d has more cells than the header: put quotes around a name that holds %q", line, rows.Comma)
		}
		if _, taken := values[row[at.code]]; taken {
			return nil, fmt.Errorf("line %d repeats the code %.40q", line, row[at.code])
		}
		values[row[at.code]] = lang.Text{LT: row[at.lt], EN: row[at.en]}
	}
}
