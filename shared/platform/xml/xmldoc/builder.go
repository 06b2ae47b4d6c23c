package xmldoc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// builder turns tokens into a tree.
type builder struct {
	Options
	root, open *etree.Element
	nodes      int
	prefixes   []string // declared by the open elements
	marks      []mark   // one for each open element
}

// mark is how many prefixes and nodes there were before an element.
type mark struct{ prefixes, nodes int }

func (b *builder) add(token xml.Token, source []byte) error {
	switch t := token.(type) {
	case xml.StartElement:
		return b.start(normalised(t, source))
	case xml.EndElement:
		return b.end(t)
	case xml.CharData:
		if b.open != nil {
			b.open.CreateText(string(t))
			return b.count(1)
		}
		if len(bytes.Trim(source, space)) > 0 {
			return errors.New("not XML: there is text outside the root element")
		}
	case xml.Comment:
		if b.open != nil {
			b.open.CreateComment(string(t))
			return b.count(1)
		}
	case xml.ProcInst:
		if !b.SkipInstructions && (t.Target != "xml" || b.root != nil) {
			return errors.New("processing instructions are not allowed")
		}
	case xml.Directive:
		return errors.New("a DOCTYPE is not allowed")
	}
	return nil
}

func (b *builder) start(t xml.StartElement) error {
	switch {
	case b.open == nil && b.root != nil:
		return errors.New("there is a second root element")
	case len(b.marks) == b.MaxDepth:
		return fmt.Errorf("elements are nested past the depth limit of %d", b.MaxDepth)
	}
	b.marks = append(b.marks, mark{len(b.prefixes), b.nodes})
	if err := b.declare(t.Attr); err != nil {
		return err
	}
	if err := b.checkName(t.Name); err != nil {
		return err
	}
	el := etree.NewElement(qualified(t.Name))
	for i, a := range t.Attr {
		if slices.ContainsFunc(t.Attr[:i], func(earlier xml.Attr) bool { return earlier.Name == a.Name }) {
			return fmt.Errorf("attribute %.60s is repeated", qualified(a.Name))
		}
		if a.Name.Space != "xmlns" {
			if err := b.checkName(a.Name); err != nil {
				return err
			}
		}
		el.CreateAttr(qualified(a.Name), a.Value)
	}
	if b.root == nil {
		b.root = el
	} else {
		b.open.AddChild(el)
	}
	b.open = el
	return b.count(1 + len(t.Attr))
}

func (b *builder) end(t xml.EndElement) error {
	el := b.open
	if el == nil || el.Space != t.Name.Space || el.Tag != t.Name.Local {
		return fmt.Errorf("</%.60s> does not close the open element", qualified(t.Name))
	}
	before := b.marks[len(b.marks)-1]
	b.open, b.prefixes, b.marks = el.Parent(), b.prefixes[:before.prefixes], b.marks[:len(b.marks)-1]
	if b.Take != nil && b.open != nil && b.Take(el) {
		b.open.RemoveChildAt(el.Index())
		b.nodes = before.nodes
	}
	return nil
}

func (b *builder) count(nodes int) error {
	if b.nodes += nodes; b.nodes > b.MaxNodes {
		return fmt.Errorf("past the limit of %d elements, attributes and texts", b.MaxNodes)
	}
	return nil
}

func (b *builder) declare(attrs []xml.Attr) error {
	for _, a := range attrs {
		if a.Name.Space != "xmlns" {
			continue
		}
		prefix := a.Name.Local
		if a.Value == "" || prefix == "xmlns" || (prefix == "xml") != (a.Value == "http://www.w3.org/XML/1998/namespace") {
			return fmt.Errorf("prefix %.60q cannot be bound to %.80q", prefix, a.Value)
		}
		b.prefixes = append(b.prefixes, prefix)
	}
	if len(b.prefixes) > maxInScope {
		return fmt.Errorf("past the limit of %d namespace declarations in scope", maxInScope)
	}
	return nil
}

func (b *builder) checkName(name xml.Name) error {
	if strings.Contains(name.Local, ":") {
		return fmt.Errorf("%.60q is not a valid name", qualified(name))
	}
	if name.Space != "" && name.Space != "xml" && !slices.Contains(b.prefixes, name.Space) {
		return fmt.Errorf("namespace prefix %.60q is not declared", name.Space)
	}
	return nil
}

func (b *builder) finish() (*etree.Element, error) {
	if b.root == nil {
		return nil, errors.New("not XML: the document is empty")
	}
	if b.open != nil {
		return nil, fmt.Errorf("the document ends inside <%.60s>", b.open.FullTag())
	}
	return b.root, nil
}

// normalised applies XML's rule that a literal tab or line break in an attribute value is a
// space, while a character reference is not. encoding/xml skips it, and signatures depend on it.
func normalised(t xml.StartElement, source []byte) xml.StartElement {
	if !slices.ContainsFunc(t.Attr, func(a xml.Attr) bool { return strings.ContainsAny(a.Value, "\t\r\n") }) {
		return t
	}
	flat := strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\t", " ").Replace(string(source))
	token, _ := xml.NewDecoder(strings.NewReader(flat)).RawToken()
	if again, ok := token.(xml.StartElement); ok {
		return again
	}
	return t
}

func qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}
