// Package xmldoc reads untrusted XML into an etree, strictly, and writes it back.
//
// It builds the tree itself because encoding/xml accepts several things that are not XML
// (repeated attributes, unbound prefixes, odd colons, a second root). Any of them could make
// a signature check and the code that reads the message see different documents.
package xmldoc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/charset"
)

const (
	// DefaultDepth applies when Options.MaxDepth is zero.
	DefaultDepth = 64
	// Canonicalisation costs elements × declarations, so both of these are bounded.
	maxAttributes = 64
	maxInScope    = 64

	space = " \t\r\n"
)

// Options says how to read a document.
type Options struct {
	MaxDepth int
	// Charset is the transport's claim. It is used only for bytes that are not valid UTF-8
	// and declare no other encoding, because clients often send a wrong one.
	Charset string
	// SkipInstructions drops processing instructions instead of refusing them. It is only for
	// unsigned documents, since a signature would cover them.
	SkipInstructions bool
}

// Parse returns the root element of raw.
func Parse(raw []byte, opts Options) (*etree.Element, error) {
	return parse(raw, opts, func(*etree.Element) bool { return false })
}

// Find reads raw only as far as the first start tag that satisfies match, and returns that
// element with its ancestors but no content. If nothing matches, it returns the root.
func Find(raw []byte, opts Options, match func(*etree.Element) bool) (*etree.Element, error) {
	return parse(raw, opts, match)
}

func parse(raw []byte, opts Options, stop func(*etree.Element) bool) (*etree.Element, error) {
	text, err := toUTF8(raw, opts.Charset)
	if err != nil {
		return nil, err
	}
	b := builder{maxDepth: opts.MaxDepth, skipInstructions: opts.SkipInstructions}
	if b.maxDepth == 0 {
		b.maxDepth = DefaultDepth
	}
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		from := decoder.InputOffset()
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return b.finish()
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, fmt.Errorf("line %d: not well-formed XML: %.120s", syntax.Line, syntax.Msg)
		}
		if err == nil {
			err = b.add(token, text[from:decoder.InputOffset()])
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		if _, started := token.(xml.StartElement); started && stop(b.open) {
			return b.open, nil
		}
	}
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml\s[^>]*encoding\s*=\s*["']([^"']*)["']`)

func toUTF8(raw []byte, claimed string) ([]byte, error) {
	text, marked, err := charset.Unmark(raw)
	if err != nil {
		return nil, err
	}
	// A declaration of UTF-16 that is readable as ASCII is false; .NET's StringWriter makes them.
	if m := declaredEncoding.FindSubmatch(text[:min(len(text), 200)]); m != nil && !marked &&
		!strings.HasPrefix(strings.ToLower(string(m[1])), "utf") {
		return decode(text, string(m[1]))
	}
	decoded, err := charset.Charset{}.Decode(text)
	if err != nil && claimed != "" && !marked {
		decoded, err = decode(text, claimed)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: send UTF-8, or name the encoding in the XML declaration", err)
	}
	return decoded, nil
}

func decode(raw []byte, name string) ([]byte, error) {
	c, err := charset.Lookup(name)
	if err != nil {
		return nil, err
	}
	return c.Decode(raw)
}

// builder turns tokens into a tree.
type builder struct {
	maxDepth         int
	skipInstructions bool
	root, open       *etree.Element
	prefixes         []string // declared by the open elements
	marks            []int    // len(prefixes) before each open element
}

func (b *builder) add(token xml.Token, source []byte) error {
	switch t := token.(type) {
	case xml.StartElement:
		return b.start(normalised(t, source))
	case xml.EndElement:
		if b.open == nil || b.open.Space != t.Name.Space || b.open.Tag != t.Name.Local {
			return fmt.Errorf("</%.60s> does not close the open element", qualified(t.Name))
		}
		last := len(b.marks) - 1
		b.open, b.prefixes, b.marks = b.open.Parent(), b.prefixes[:b.marks[last]], b.marks[:last]
	case xml.CharData:
		if b.open != nil {
			b.open.CreateText(string(t))
		} else if len(bytes.Trim(source, space)) > 0 {
			return errors.New("not XML: there is text outside the root element")
		}
	case xml.Comment:
		if b.open != nil {
			b.open.CreateComment(string(t))
		}
	case xml.ProcInst:
		if !b.skipInstructions && (t.Target != "xml" || b.root != nil) {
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
	case len(b.marks) == b.maxDepth:
		return fmt.Errorf("elements are nested past the depth limit of %d", b.maxDepth)
	case len(t.Attr) > maxAttributes:
		return fmt.Errorf("an element is past the limit of %d attributes", maxAttributes)
	}
	b.marks = append(b.marks, len(b.prefixes))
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
