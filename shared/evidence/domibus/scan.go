package domibus

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	// maxMarkup bounds an envelope without its payloads.
	maxMarkup = 1 << 20
	block     = 32 << 10
)

var errMarkup = fmt.Errorf("the envelope, without its payloads, is past the limit of %d bytes", maxMarkup)

// scanner splits an envelope into markup and decoded payloads. encoding/xml would hold a
// payload's whole text, twice over, so the scanner takes that from the stream behind its back.
// It checks little: xmldoc judges the markup afterwards.
type scanner struct {
	in       *bufio.Reader
	markup   []byte
	whole    int // how much of markup is whole tokens
	open     []xml.StartElement
	payloads []payload
	data     store
	value    *decoder // set inside a payload's value
}

// payload is a stretch of the store.
type payload struct {
	id, mediaType string
	from, to      int64
	err           error
}

func newScanner(r io.Reader, size, limit int64) *scanner {
	return &scanner{in: bufio.NewReaderSize(r, block), data: newStore(size, limit)}
}

// ReadByte feeds encoding/xml, which does not read ahead of an io.ByteReader.
func (s *scanner) ReadByte() (byte, error) {
	if len(s.markup) == maxMarkup {
		return 0, errMarkup
	}
	b, err := s.in.ReadByte()
	if err == nil {
		s.markup = append(s.markup, b)
	}
	return b, err
}

// Read is there only because xml.NewDecoder asks for an io.Reader.
func (*scanner) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

func (s *scanner) scan() error {
	tokens := xml.NewDecoder(s)
	tokens.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		token, err := tokens.RawToken()
		if errors.Is(err, io.EOF) {
			return s.end()
		}
		// A character that the limit cut in two would otherwise pass for bad syntax.
		if err != nil && len(s.markup) == maxMarkup {
			return errMarkup
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return fmt.Errorf("not well-formed XML: %.120s", syntax.Msg)
		}
		if err != nil {
			return err
		}
		s.whole = int(tokens.InputOffset())
		if err := s.take(token); err != nil {
			return err
		}
		// After <value/> an end token is still to come, and the stream is already past it.
		if s.value != nil && !bytes.HasSuffix(s.markup, []byte("/>")) {
			if err := s.drain(); err != nil {
				return err
			}
		}
	}
}

func (s *scanner) end() error {
	if len(s.open) > 0 {
		return fmt.Errorf("the document ends inside <%.60s>", s.open[len(s.open)-1].Name.Local)
	}
	return nil
}

func (s *scanner) take(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		return s.start(t)
	case xml.EndElement:
		s.open = s.open[:max(len(s.open)-1, 0)]
		s.endValue()
	case xml.CharData:
		if s.value != nil {
			return s.value.write(t)
		}
	case xml.Directive:
		return errors.New("a DOCTYPE is not allowed")
	}
	return nil
}

func (s *scanner) start(t xml.StartElement) error {
	if s.open = append(s.open, t); len(s.open) > xmldoc.DefaultDepth {
		return fmt.Errorf("elements are nested past the depth limit of %d", xmldoc.DefaultDepth)
	}
	switch {
	case s.value != nil && t.Name.Local == "Include":
		return errMTOM
	case s.value != nil:
		s.value.bad = true
		s.endValue()
	case len(s.open) == 5 && s.open[1].Name.Local == "Body" && t.Name.Local == "value": // Envelope/Body/operation/payload/value
		s.payloads = append(s.payloads, payload{id: attr(s.open[3], "payloadId"), mediaType: attr(s.open[3], "contentType"), from: s.data.size})
		s.value = &decoder{out: &s.data}
	}
	return nil
}

// drain decodes the text that stands before the next tag.
func (s *scanner) drain() error {
	for {
		if _, err := s.in.Peek(1); errors.Is(err, io.EOF) {
			return s.end()
		} else if err != nil {
			return err
		}
		// Neither Peek nor Discard can fail within what is buffered.
		buffered, _ := s.in.Peek(s.in.Buffered())
		text, _, atTag := bytes.Cut(buffered, []byte("<"))
		err := s.value.write(text)
		_, _ = s.in.Discard(len(text))
		if err != nil || atTag {
			return err
		}
	}
}

func (s *scanner) endValue() {
	if s.value == nil {
		return
	}
	p := &s.payloads[len(s.payloads)-1]
	if p.to = s.data.size; !s.value.sound() {
		p.err = errors.New("its value is not base64")
	}
	s.value = nil
}

// document returns the markup, closing whatever a limit left open.
func (s *scanner) document() []byte {
	doc := s.markup[:s.whole]
	for _, el := range slices.Backward(s.open) {
		doc = fmt.Appendf(doc, "</%s>", strings.TrimPrefix(el.Name.Space+":"+el.Name.Local, ":"))
	}
	return doc
}

func attr(el xml.StartElement, name string) string {
	for _, a := range el.Attr {
		if a.Name == (xml.Name{Local: name}) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}
