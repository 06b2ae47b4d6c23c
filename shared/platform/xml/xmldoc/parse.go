// Package xmldoc reads untrusted XML into an etree, strictly, and writes it back.
//
// It builds the tree itself because encoding/xml accepts several things that are not XML
// (repeated attributes, unbound prefixes, odd colons, a second root). Any of them could make
// a signature check and the code that reads the message see different documents.
package xmldoc

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

const (
	// DefaultDepth applies when Options.MaxDepth is zero.
	DefaultDepth = 64
	// DefaultNodes applies when Options.MaxNodes is zero.
	DefaultNodes = 1_000_000
	// MessageNodes is enough for any signed message. It keeps small the tree that a stranger can make us build.
	MessageNodes = 5000
	// NodeBytes is about what a node takes in memory, here and in libxml2. It may take 4 in a document.
	NodeBytes = 128
	// Canonicalisation costs elements × declarations, so both of these are bounded.
	maxAttributes = 64
	maxInScope    = 64

	space = " \t\r\n"
)

// Options says how to read a document.
type Options struct {
	MaxDepth int
	// MaxNodes bounds the elements, attributes, texts and comments in the tree.
	MaxNodes int
	// Charset is the transport's claim. It is used only for bytes that are not valid UTF-8
	// and declare no other encoding, because clients often send a wrong one.
	Charset string
	// SkipInstructions drops processing instructions instead of refusing them. It is only for
	// unsigned documents, since a signature would cover them.
	SkipInstructions bool
	// Take sees each element as it ends. One that it takes is left out of the tree, so a long list
	// is never held whole.
	Take func(*etree.Element) bool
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
	opts.MaxDepth, opts.MaxNodes = cmp.Or(opts.MaxDepth, DefaultDepth), cmp.Or(opts.MaxNodes, DefaultNodes)
	b := builder{Options: opts}
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		from := decoder.InputOffset()
		if hasTooManyAttributes(text[from:]) {
			return nil, fmt.Errorf("line %d: an element is past the limit of %d attributes", 1+bytes.Count(text[:from], []byte("\n")), maxAttributes)
		}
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

// hasTooManyAttributes counts the quoted values of a start tag, before encoding/xml would collect them all.
func hasTooManyAttributes(ahead []byte) bool {
	if len(ahead) < 2 || ahead[0] != '<' || ahead[1] == '!' || ahead[1] == '?' {
		return false
	}
	for range maxAttributes + 1 {
		i := bytes.IndexAny(ahead, `"'>`)
		if i < 0 || ahead[i] == '>' {
			return false
		}
		_, ahead, _ = bytes.Cut(ahead[i+1:], ahead[i:i+1])
	}
	return true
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
