// Package genericode reads OASIS Genericode 1.0 code lists, in which the EU publishes its own.
package genericode

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	namespace = "http://docs.oasis-open.org/codelist/ns/genericode/1.0/"
	// Reading costs rows × columns.
	maxColumns = 256
)

// List is a code list.
type List struct {
	Name string
	// Location is the address at which it is published, if it says.
	Location string
	// OtherLocations are its further addresses.
	OtherLocations []string
	// Values are the names of the codes that are not deprecated. English stands in for a missing Lithuanian name, any other
	// for a missing English one, and the code for none at all.
	Values map[string]lang.Text
}

// The ways in which real lists name a column's language.
var (
	english    = []string{"en", "eng"}
	lithuanian = []string{"lt", "lit", "lithuania-lt"}
)

type column struct {
	id, language string
	// retires is true of one that says whether a row is deprecated.
	retires bool
}

type reader struct {
	xmldoc.Reader
	columns []column
	key     int
}

// Read reads a list. Of rows with the same code, which official lists do have, the first counts.
func Read(raw []byte) (List, error) {
	root, err := xmldoc.Parse(raw, xmldoc.Options{SkipInstructions: true})
	if err != nil {
		return List{}, err
	}
	if !xmldoc.Is(root, namespace, "CodeList") {
		return List{}, errors.New("expected CodeList in the namespace " + namespace)
	}
	r := &reader{}
	if r.readColumns(root); r.Err() != nil {
		return List{}, r.Err()
	}
	list := List{
		Name:     cmp.Or(r.line(root, "Identification/LongName"), r.line(root, "Identification/ShortName")),
		Location: r.line(root, "Identification/LocationUri"), Values: map[string]lang.Text{},
	}
	for _, el := range slices.Concat(root.FindElements("Identification/LocationUri"),
		root.FindElements("Identification/AlternateFormatLocationUri")) {
		if address := r.Token(el); address != "" && address != list.Location && !slices.Contains(list.OtherLocations, address) {
			list.OtherLocations = append(list.OtherLocations, address)
		}
	}
	for _, row := range root.FindElements("SimpleCodeList/Row") {
		cells := r.cells(row)
		code := cells[r.key]
		if _, repeated := list.Values[code]; code == "" {
			r.Fault(row, "has no code")
		} else if !repeated && !r.isDeprecated(cells) {
			list.Values[code] = r.name(cells)
		}
	}
	return list, r.Err()
}

// line returns the text at a path, on one line.
func (r *reader) line(el *etree.Element, path string) string {
	return strings.Join(strings.Fields(r.Text(el.FindElement(path))), " ")
}

func (r *reader) readColumns(root *etree.Element) {
	for _, el := range root.FindElements("ColumnSet/Column") {
		c := column{id: xmldoc.Attr(el, "Id")}
		c.retires = strings.EqualFold(c.id, "deprecated") || strings.EqualFold(r.line(el, "ShortName"), "deprecated")
		if data := el.SelectElement("Data"); data != nil {
			c.language = strings.ToLower(xmldoc.Attr(data, "Lang"))
		}
		r.columns = append(r.columns, c)
	}
	if len(r.columns) == 0 || len(r.columns) > maxColumns {
		r.Fault(root, fmt.Sprintf("needs a ColumnSet of 1 to %d columns", maxColumns))
		return
	}
	if key := root.FindElement("ColumnSet/Key/ColumnRef"); key != nil {
		if r.key = r.index(xmldoc.Attr(key, "Ref")); r.key < 0 {
			r.Fault(key, "names no column")
		}
	}
}

// index ignores case, since the NUTS list declares Name and then refers to name.
func (r *reader) index(id string) int {
	return slices.IndexFunc(r.columns, func(c column) bool { return strings.EqualFold(c.id, id) })
}

// cells returns a row's texts by column. A value that names no column is in the next one.
func (r *reader) cells(row *etree.Element) []string {
	cells, at := make([]string, len(r.columns)), -1
	for _, value := range row.SelectElements("Value") {
		if at++; xmldoc.Attr(value, "ColumnRef") != "" {
			at = r.index(xmldoc.Attr(value, "ColumnRef"))
		}
		if at < 0 || at >= len(cells) {
			r.Fault(value, "is in no column of the ColumnSet")
			continue
		}
		cells[at] = r.line(value, "SimpleValue")
	}
	return cells
}

func (r *reader) isDeprecated(cells []string) bool {
	i := slices.IndexFunc(r.columns, func(c column) bool { return c.retires })
	return i >= 0 && (strings.EqualFold(cells[i], "true") || cells[i] == "1")
}

func (r *reader) name(cells []string) lang.Text {
	first := func(languages []string) string {
		for i, cell := range cells {
			if i != r.key && !r.columns[i].retires && cell != "" && (languages == nil || slices.Contains(languages, r.columns[i].language)) {
				return cell
			}
		}
		return ""
	}
	en := cmp.Or(first(english), first(nil), cells[r.key])
	return lang.Text{LT: cmp.Or(first(lithuanian), en), EN: en}
}
