package pdf

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

const (
	// folio's time grows with the square of a table's rows.
	rowsInTable = 100
	// A page holds about 55 lines of 90 characters. The margin is for wide letters and larger type.
	lineLength, tallestRow = 70, 35
	// repeatedMark is on the copies of a table's header.
	repeatedMark = "data-repeated"
)

// rebuild puts in a table's place what folio can print whole and in linear time: its caption as a
// paragraph, its rows in short tables of the same column widths, and any over-tall row as paragraphs.
func rebuild(table *html.Node) {
	put := func(node *html.Node) { table.Parent.InsertBefore(node, table) }
	for _, caption := range children(table, atom.Caption) { // folio would set it in a font that is not embedded
		put(element(atom.P, renamed(caption, atom.B)))
	}
	head, rows := rowsOf(table, atom.Thead), append(rowsOf(table, atom.Tbody), rowsOf(table, atom.Tfoot)...)
	shares := columnShares(slices.Concat(head, rows))
	columns := children(table, atom.Colgroup)
	if len(columns) == 0 {
		columns = []*html.Node{columnGroup(shares)}
	}
	if len(rows) == 0 || slices.ContainsFunc(head, func(row *html.Node) bool { return isTall(row, shares) }) {
		head, rows = nil, append(head, rows...)
	}
	header, body := element(atom.Thead, head...), (*html.Node)(nil)
	inBody := 0
	for i, group := range rowGroups(rows) {
		tall := slices.ContainsFunc(group, func(row *html.Node) bool { return isTall(row, shares) })
		if i == 0 || !tall && (body == nil || inBody >= rowsInTable) {
			body, inBody = element(atom.Tbody), 0
			put(emptyLike(table, columns, header, body))
			header.Attr = []html.Attribute{{Key: repeatedMark, Val: "true"}}
		}
		for _, row := range group {
			if row.Parent.RemoveChild(row); tall {
				body = nil
				for _, cell := range cells(row) {
					put(element(atom.Div, renamed(cell, atom.Div)))
				}
			} else {
				body.AppendChild(row)
				inBody++
			}
		}
	}
	table.Parent.RemoveChild(table)
}

func emptyLike(table *html.Node, columns []*html.Node, header, body *html.Node) *html.Node {
	part := element(atom.Table)
	part.Attr = table.Attr
	for _, group := range columns {
		part.AppendChild(clone(group))
	}
	part.AppendChild(clone(header))
	part.AppendChild(body)
	return part
}

func isRepeated(node *html.Node) bool {
	for ancestor := range node.Ancestors() {
		if attribute(ancestor, repeatedMark) != "" {
			return true
		}
	}
	return false
}

func rowsOf(table *html.Node, section atom.Atom) (rows []*html.Node) {
	for _, section := range children(table, section) {
		rows = append(rows, children(section, atom.Tr)...)
	}
	return rows
}

func cells(row *html.Node) []*html.Node { return children(row, atom.Td, atom.Th) }

// rowGroups keeps together the rows that a cell spans.
func rowGroups(rows []*html.Node) (groups [][]*html.Node) {
	start, end := 0, 0
	for i, row := range rows {
		for _, cell := range cells(row) {
			end = max(end, i+span(cell, "rowspan")-1)
		}
		if i >= end || i == len(rows)-1 {
			groups, start = append(groups, rows[start:i+1]), i+1
		}
	}
	return groups
}

// columnShares divides the width by what the columns hold. folio's own division lets a long word
// push the table off the page.
func columnShares(rows []*html.Node) (shares []float64) {
	for _, row := range rows {
		column := 0
		for _, cell := range cells(row) {
			length, word := measure(cell)
			wide := span(cell, "colspan")
			for range wide {
				if column == len(shares) {
					shares = append(shares, 0)
				}
				// A column gets room for its longest word, and some more for long text.
				shares[column] = max(shares[column], float64(3+min(word, 24)+min(length, 80)/3)/float64(wide))
				column++
			}
		}
	}
	var total float64
	for _, share := range shares {
		total += share
	}
	for i := range shares {
		shares[i] /= total
	}
	return shares
}

func columnGroup(shares []float64) *html.Node {
	group := element(atom.Colgroup)
	for _, share := range shares {
		column := element(atom.Col)
		column.Attr = []html.Attribute{{Key: "width", Val: fmt.Sprintf("%.2f%%", 100*share)}}
		group.AppendChild(column)
	}
	return group
}

// measure returns the length of a cell's text, and of its longest word.
func measure(cell *html.Node) (length, longest int) {
	for _, node := range texts(cell) {
		for word := range strings.FieldsSeq(node.Data) {
			letters := utf8.RuneCountInString(word)
			length, longest = length+letters+1, max(longest, letters)
		}
	}
	return length, longest
}

// isTall estimates whether a row could be taller than a page, where folio would cut it off.
func isTall(row *html.Node, shares []float64) bool {
	column := 0
	for _, cell := range cells(row) {
		var share float64
		for range span(cell, "colspan") {
			share, column = share+shares[column], column+1
		}
		length, _ := measure(cell)
		lines := float64(length) / max(1, share*lineLength-2)
		for node := range cell.Descendants() {
			switch node.DataAtom {
			case atom.Br, atom.Div, atom.Li, atom.Dt, atom.Dd:
				lines++
			case atom.P, atom.Tr, atom.H1, atom.H2, atom.H3, atom.H4:
				lines += 2
			default:
			}
		}
		if lines > tallestRow {
			return true
		}
	}
	return false
}
