package xmldoc

import (
	"encoding/xml"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// maxFaults keeps a hostile document from producing a reply larger than itself.
const maxFaults = 20

// Name returns the namespace and local name of el.
func Name(el *etree.Element) xml.Name {
	return xml.Name{Space: el.NamespaceURI(), Local: el.Tag}
}

// Is reports whether el has the given namespace and local name.
func Is(el *etree.Element, namespace, local string) bool {
	return el.Tag == local && el.NamespaceURI() == namespace
}

// Attr returns an unprefixed attribute, or "". etree's own lookup also matches prefixed ones.
func Attr(el *etree.Element, name string) string {
	for _, a := range el.Attr {
		if a.Space == "" && a.Key == name {
			return a.Value
		}
	}
	return ""
}

// Root returns the outermost element above el.
func Root(el *etree.Element) *etree.Element {
	for el.Parent() != nil {
		el = el.Parent()
	}
	return el
}

// All yields el and its descendants in document order.
func All(el *etree.Element) iter.Seq[*etree.Element] {
	return func(yield func(*etree.Element) bool) { walk(el, yield) }
}

func walk(el *etree.Element, yield func(*etree.Element) bool) bool {
	if !yield(el) {
		return false
	}
	for _, token := range el.Child {
		if child, ok := token.(*etree.Element); ok && !walk(child, yield) {
			return false
		}
	}
	return true
}

// Part is one entry in a sequence of child elements.
type Part struct {
	namespace, name    string
	optional, repeated bool
}

// Sequence lists parts in one namespace. As in a DTD, a name ends in ? if the element is
// optional, in * if any number may come, and in + if at least one must.
func Sequence(namespace string, names ...string) []Part {
	parts := make([]Part, len(names))
	for i, name := range names {
		mark := name[len(name)-1]
		parts[i] = Part{namespace, strings.TrimRight(name, "?*+"), mark == '?' || mark == '*', mark == '*' || mark == '+'}
	}
	return parts
}

// Children are the child elements that a sequence allowed, by local name.
type Children map[string][]*etree.Element

// One returns the first child of that name, or nil.
func (c Children) One(name string) *etree.Element {
	if len(c[name]) == 0 {
		return nil
	}
	return c[name][0]
}

// Reader takes values from a tree and collects every fault with its place. Its methods accept
// a nil element, so that reading goes on past a missing one.
type Reader struct {
	faults []error
}

// Err returns the faults found, one to a line, or nil.
func (r *Reader) Err() error { return errors.Join(r.faults...) }

// Fault records a fault at el.
func (r *Reader) Fault(el *etree.Element, message string) {
	if len(r.faults) == maxFaults {
		return
	}
	var path string
	for ; el != nil; el = el.Parent() {
		if name := Attr(el, "name"); name != "" {
			path = fmt.Sprintf("[%.60q]%s", name, path)
		}
		path = fmt.Sprintf("/%.60s%s", el.Tag, path)
	}
	r.faults = append(r.faults, fmt.Errorf("%s: %s", path, message))
}

// Children checks the content of parent against a sequence.
func (r *Reader) Children(parent *etree.Element, sequence []Part) Children {
	if parent == nil {
		return nil
	}
	found := make(Children, len(sequence))
	reached := 0
	for _, token := range parent.Child {
		if text, ok := token.(*etree.CharData); ok && strings.Trim(text.Data, space) != "" {
			r.Fault(parent, "holds text where only elements may be")
		}
		child, ok := token.(*etree.Element)
		if !ok {
			continue
		}
		i := slices.IndexFunc(sequence, func(p Part) bool { return Is(child, p.namespace, p.name) })
		switch {
		case i < 0:
			r.Fault(child, unexpected(child, sequence))
			continue
		case len(found[child.Tag]) > 0 && !sequence[i].repeated:
			r.Fault(child, "may appear only once")
		case i < reached:
			r.Fault(child, "must come before "+sequence[reached].name)
		}
		reached = max(reached, i)
		found[child.Tag] = append(found[child.Tag], child)
	}
	for _, p := range sequence {
		if !p.optional && len(found[p.name]) == 0 {
			r.Fault(parent, p.name+" is missing")
		}
	}
	return found
}

func unexpected(el *etree.Element, sequence []Part) string {
	for _, p := range sequence {
		if p.name == el.Tag {
			return "must be in the namespace " + p.namespace
		}
		if strings.EqualFold(p.name, el.Tag) {
			return "is spelt " + p.name
		}
	}
	return "is not expected here"
}

// Text returns all the text of el, untrimmed. A comment does not end it: comments are
// unsigned, so anyone can add one.
func (r *Reader) Text(el *etree.Element) string {
	if el == nil {
		return ""
	}
	var text strings.Builder
	for _, token := range el.Child {
		switch t := token.(type) {
		case *etree.CharData:
			text.WriteString(t.Data)
		case *etree.Element:
			r.Fault(el, "holds an element where only text may be")
		}
	}
	return text.String()
}

// Token returns the text of el without surrounding white space.
func (r *Reader) Token(el *etree.Element) string { return strings.Trim(r.Text(el), space) }

// Bool reads an xs:boolean. A missing element is false.
func (r *Reader) Bool(el *etree.Element) bool {
	value := Enum(r, el, []string{"true", "false", "1", "0"})
	return value == "true" || value == "1"
}

// Enum reads one of the allowed values. A missing element gives "".
func Enum[T ~string](r *Reader, el *etree.Element, allowed []T) T {
	value := T(r.Token(el))
	if el != nil && !slices.Contains(allowed, value) {
		r.Fault(el, fmt.Sprintf("%.60q is not one of %v", value, allowed))
		return ""
	}
	return value
}
