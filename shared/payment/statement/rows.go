package statement

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"iter"
	"regexp"
	"strings"
)

const (
	separators = ",;\t|"
	// sampleSize is how much of a file is looked at to tell its layout.
	sampleSize = 32 << 10
	maxCells   = 10_000_000
)

func sample(text []byte) []byte { return text[:min(len(text), sampleSize)] }

// row is a line's cells. It may be shorter than the heading.
type row []string

// at returns "" for a cell that is not there.
func (r row) at(i int) string {
	if i < 0 || i >= len(r) {
		return ""
	}
	// Some exports write ="007" or '007 to keep a spreadsheet from reading a number.
	cell := strings.TrimSpace(r[i])
	if strings.HasPrefix(cell, `="`) {
		return strings.Trim(cell[1:], `"`)
	}
	return strings.TrimPrefix(cell, "'")
}

// rows yields each row with the number of its line.
func rows(text []byte, separator rune) iter.Seq2[int, row] {
	return func(yield func(int, row) bool) {
		reader := csv.NewReader(bytes.NewReader(text))
		reader.Comma, reader.LazyQuotes, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, true, -1, separator != '\t'
		for {
			// With these settings the only error is the end.
			cells, err := reader.Read()
			if err != nil {
				return
			}
			if line, _ := reader.FieldPos(0); !yield(line, cells) {
				return
			}
		}
	}
}

func checkCells(text []byte, separator rune) error {
	if bytes.Count(text, []byte(string(separator))) > maxCells {
		return fmt.Errorf("the file is past the limit of %d cells", maxCells)
	}
	return nil
}

// unwrapped undoes the work of a spreadsheet that expected another separator, and so saved each line as one cell.
func unwrapped(text []byte, separator rune) []byte {
	var plain bytes.Buffer
	for _, cells := range rows(text, separator) {
		plain.WriteString(strings.TrimRight(strings.Join(cells, string(separator)), string(separator)) + "\n")
	}
	return plain.Bytes()
}

var yamlLine = regexp.MustCompile(`(?m)^(?:["']?[a-z_]+["']?:(?:\s|$)|\{|---)`)

// isTable is true of LITAS-ESIS, of a heading that we know, and of a row with a date and an amount.
func isTable(text []byte) bool {
	if text = sample(text); yamlLine.Match(text) {
		return false
	}
	if litasSeparator(text) != 0 || findLayout(text, Columns{}).known >= 3 {
		return true
	}
	for _, separator := range separators {
		for _, cells := range rows(text, separator) {
			dates, amounts := 0, 0
			for i := range cells {
				if _, err := writtenAmount(cells.at(i)); err == nil {
					amounts++
				} else if yearFirst.MatchString(cells.at(i)) || yearLast.MatchString(cells.at(i)) {
					dates++
				}
			}
			if dates > 0 && amounts > 0 && len(cells) > 2 {
				return true
			}
		}
	}
	return false
}
