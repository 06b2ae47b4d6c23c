package engine

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"strings"
	"unicode"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/evidence/transform/pdf"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	outlineStyle = `h1{margin:0 0 10pt} th{font-size:9pt;color:#1d3f66;padding:14pt 4pt 3pt}
		td{border-bottom:0.5pt solid #d0d5db} .name{color:#4a5560}`
	// Base64 of this length is a file, which nobody reads as text.
	embeddedFile = 2000
	// A heading names no more ancestors than this, which keeps the cost linear.
	headingDepth = 4
)

var attachedNote = lang.Text{
	LT: "[Įterptas failas, base64 ženklų: %d. Jis yra prie šio dokumento pridėtame faile %s.]",
	EN: "[An embedded file of %d base64 characters. It is in %s, attached to this document.]",
}

// outliner shows any XML as HTML: a heading for each element with children, and a row for each value.
type outliner struct {
	page     bytes.Buffer
	language lang.Language
	// table is the element whose values the open table holds, and headed the one that the last heading names.
	table, headed *etree.Element
	paths         map[*etree.Element][]string
}

func outline(root *etree.Element, title string, language lang.Language) []byte {
	o := outliner{language: language, headed: root, paths: map[*etree.Element][]string{}}
	title = html.EscapeString(cmp.Or(title, label(root)))
	fmt.Fprintf(&o.page, "<title>%s</title><style>%s</style><h1>%[1]s</h1>", title, outlineStyle)
	o.section(root)
	o.endTable()
	return o.page.Bytes()
}

func (o *outliner) section(el *etree.Element) {
	for _, a := range attributes(el) {
		o.row(el, words(a.Key), a.Value, "")
	}
	total, seen := map[string]int{}, map[string]int{}
	for _, child := range el.ChildElements() {
		total[child.Tag]++
	}
	for _, child := range joined(el) {
		if child.element == nil {
			o.row(el, label(el), child.text, "")
			continue
		}
		name := label(child.element)
		if tag := child.element.Tag; total[tag] > 1 && tag != "member" {
			seen[tag]++
			name = fmt.Sprintf("%s %d", name, seen[tag])
		}
		o.child(el, child.element, name)
	}
}

func (o *outliner) child(parent, el *etree.Element, name string) {
	if len(el.ChildElements()) > 0 {
		above := o.paths[parent]
		o.paths[el] = append(append([]string{}, above[max(0, len(above)-headingDepth+1):]...), name)
		o.section(el)
		return
	}
	var text string
	for _, part := range joined(el) {
		text += part.text
	}
	var notes []string
	for _, a := range attributes(el) {
		notes = append(notes, words(a.Key)+": "+o.readable(a.Value))
	}
	o.row(parent, name, text, strings.Join(notes, "; "))
}

// row writes a value of el, under a heading that names el.
func (o *outliner) row(el *etree.Element, name, value, notes string) {
	if o.table != el {
		o.endTable()
		o.page.WriteString(`<table><col width="34%"><col width="66%">`)
		if o.headed != el { // as the table's header, it is repeated on a new page
			fmt.Fprintf(&o.page, `<thead><tr><th colspan="2">%s</th></tr></thead>`,
				html.EscapeString(cmp.Or(strings.Join(o.paths[el], " › "), label(el))))
		}
		o.table, o.headed = el, el
	}
	if value == "" && notes == "" {
		value = "–"
	}
	fmt.Fprintf(&o.page, `<tr><td class="name">%s</td><td>%s`, html.EscapeString(name),
		strings.ReplaceAll(html.EscapeString(o.readable(value)), "\n", "<br>"))
	if notes != "" {
		fmt.Fprintf(&o.page, ` <span class="name">(%s)</span>`, html.EscapeString(notes))
	}
	o.page.WriteString("</td></tr>")
}

func (o *outliner) endTable() {
	if o.table != nil {
		o.page.WriteString("</table>")
	}
	o.table = nil
}

// readable puts a note in the place of a file, whose bytes stay in the attachment.
func (o *outliner) readable(value string) string {
	encoded := value
	if head, rest, ok := strings.Cut(value, ";base64,"); ok && len(head) < 100 && strings.HasPrefix(head, "data:") {
		encoded = rest
	}
	lines := strings.Fields(encoded)
	notBase64 := func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("+/= \t\r\n", r)
	}
	// Encoders break lines after 64 or 76 characters, and no prose has words so long.
	if len(encoded) < embeddedFile || len(encoded) < 50*len(lines) || strings.ContainsFunc(encoded, notBase64) {
		return value
	}
	return fmt.Sprintf(attachedNote.In(o.language), len(strings.Join(lines, "")), pdf.AttachmentName)
}

// part is a child element, or the text between two.
type part struct {
	element *etree.Element
	text    string
}

func joined(el *etree.Element) (parts []part) {
	var text strings.Builder
	endText := func() {
		if trimmed := strings.TrimSpace(text.String()); trimmed != "" {
			parts = append(parts, part{text: trimmed})
		}
		text.Reset()
	}
	for _, child := range el.Child {
		switch child := child.(type) {
		case *etree.CharData:
			text.WriteString(child.Data)
		case *etree.Element:
			endText()
			parts = append(parts, part{element: child})
		}
	}
	endText()
	return parts
}

// attributes leaves out those that are about the XML, and not about the subject.
func attributes(el *etree.Element) (shown []etree.Attr) {
	for _, a := range el.Attr {
		switch a.FullKey() + "=" + a.Value {
		case "type=object", "type=array", "type=number", "type=boolean", "type=null":
			continue
		}
		if a.Space != "xmlns" && a.FullKey() != "xmlns" && a.Key != "schemaLocation" && (el.Tag != "member" || a.FullKey() != "key") {
			shown = append(shown, a)
		}
	}
	return shown
}

func label(el *etree.Element) string {
	if key := xmldoc.Attr(el, "key"); el.Tag == "member" && key != "" {
		return key
	}
	return words(el.Tag)
}

// words turns dateOfBirth and date_of_birth into "Date of birth", and leaves ISCED as it is.
func words(name string) string {
	letters := []rune(strings.ReplaceAll(name, "_", " "))
	out := []rune{unicode.ToUpper(letters[0])}
	for i, r := range letters[1:] {
		startsWord := i+2 < len(letters) && unicode.IsLower(letters[i+2])
		if before := letters[i]; unicode.IsUpper(r) && (unicode.IsLower(before) || startsWord && unicode.IsUpper(before)) {
			if out = append(out, ' '); startsWord {
				r = unicode.ToLower(r)
			}
		}
		out = append(out, r)
	}
	return string(out)
}
