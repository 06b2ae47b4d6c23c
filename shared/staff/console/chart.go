package console

import "github.com/vartai-gateway/vartai/shared/platform/lang"

// Chart is a row of stacked bars, with the same numbers in a table below.
type Chart struct {
	// Title says what is counted, and Axis what the bars' labels are.
	Title, Axis lang.Text
	Series      []Series
	Bars        []Bar
}

// Series is one layer of the bars.
type Series struct {
	Label lang.Text
	Tone  Tone
}

// Bar has a value for each series.
type Bar struct {
	Label  string
	Values []int
}

// drawing is in units of one bar across and of one counted thing down.
type drawing struct {
	Width, Height int
	First, Last   string
	Blocks        []block
	Table         Table
}

type block struct {
	X, Y, Height int
	Tone         Tone
	Label        string
}

// Drawn is for the template.
func (c Chart) Drawn() drawing { //nolint:revive // only the template calls it
	d := drawing{Width: max(len(c.Bars), 1), Height: 1}
	d.Table = Table{Title: c.Title, Columns: append([]lang.Text{c.Axis}, each(c.Series, func(s Series) lang.Text { return s.Label })...)}
	for x, bar := range c.Bars {
		total := 0
		for i, value := range bar.Values {
			total += value
			d.Blocks = append(d.Blocks, block{x, -total, value, c.Series[i].Tone, bar.Label})
		}
		d.Height, d.First, d.Last = max(d.Height, total), c.Bars[0].Label, bar.Label
		d.Table.Rows = append(d.Table.Rows, append([]Cell{Text(bar.Label)}, each(bar.Values, Number)...))
	}
	return d
}
