package console

import (
	"fmt"
	"strconv"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

// Tone is the colour of a badge or of a chart's series.
type Tone string

// The tones.
const (
	Good    Tone = "good"
	Caution Tone = "caution"
	Bad     Tone = "bad"
	Neutral Tone = "neutral"
)

// Cell is a value in a table or in a fact.
type Cell struct {
	Text lang.Text
	// Path makes it a link, for whoever may follow it.
	Path string
	// Tone makes it a badge.
	Tone Tone
	// Style is "code", "figure" or empty.
	Style string
	// Hint is a quieter second line.
	Hint  lang.Text
	Links []Link

	// order, if set, is sorted by in place of the text.
	order string
}

// Text is a cell of data.
func Text(text string) Cell { return Cell{Text: Plain(text)} }

// Phrase is a cell in both languages.
func Phrase(text lang.Text) Cell { return Cell{Text: text} }

// Code is a cell for an id or an address.
func Code(text string) Cell { return Cell{Text: Plain(text), Style: "code"} }

// Badge is a cell for a state.
func Badge(tone Tone, text lang.Text) Cell { return Cell{Text: text, Tone: tone} }

// Number is a cell for a count.
func Number(n int) Cell {
	return Cell{Text: Plain(strconv.Itoa(n)), Style: "figure", order: fmt.Sprintf("%020d", n)}
}

// Time is a cell in Vilnius time. It is empty for the zero time.
func Time(at time.Time) Cell {
	if at.IsZero() {
		return Cell{}
	}
	return Cell{Text: Plain(at.In(vilnius.Zone()).Format(time.DateTime)), Style: "figure", order: at.UTC().Format("20060102150405.000000")}
}

// YesNo is a cell for a flag.
func YesNo(yes bool) Cell {
	if yes {
		return Phrase(T("Taip", "Yes"))
	}
	return Phrase(T("Ne", "No"))
}

// Links is a cell of a row's actions.
func Links(links ...Link) Cell { return Cell{Links: links} }

// To makes the cell a link.
func (c Cell) To(path string) Cell {
	c.Path = path
	return c
}

// Table has a label for each column, and a Title that only screen readers and exports use.
type Table struct {
	Title   lang.Text
	Columns []lang.Text
	Rows    [][]Cell

	sorts []sortView
}

type sortView struct{ Path, Order string }

type headView struct {
	Label lang.Text
	sortView
}

// Heads is for the template.
func (t Table) Heads() []headView { //nolint:revive // only the template calls it
	heads := each(t.Columns, func(label lang.Text) headView { return headView{Label: label} })
	for i, sort := range t.sorts {
		heads[i].sortView = sort
	}
	return heads
}
