package domibus

import (
	"bytes"
	"encoding/base64"
	"html"
	"io"
	"strings"
)

// store holds all the payloads of an envelope, end to end. Domibus does not say how long its
// reply is, and a slice that grows by copying would cost several times the message. So the
// store keeps loose blocks up to a third of the limit, and then takes the whole limit at once.
type store struct {
	size, limit int64
	// text counts what was offered for decoding, so that endless blanks meet a limit too.
	text int64
	// Past loose bytes, all goes into one slice of this capacity.
	loose, capacity int64
	blocks          [][]byte
	joined          []byte
}

func newStore(envelopeSize, limit int64) store {
	if envelopeSize < 0 {
		return store{limit: limit, loose: limit / 3, capacity: limit}
	}
	return store{limit: limit, capacity: min(limit, envelopeSize/4*3)}
}

func (s *store) add(data []byte) error {
	switch s.size += int64(len(data)); {
	case s.size > s.limit:
		return &TooLarge{s.limit}
	case s.size <= s.loose:
		s.blocks = append(s.blocks, bytes.Clone(data))
	default:
		s.join(s.capacity)
		s.joined = append(s.joined, data...)
	}
	return nil
}

func (s *store) join(capacity int64) {
	if s.joined != nil {
		return
	}
	s.joined = make([]byte, 0, capacity)
	for _, b := range s.blocks {
		s.joined = append(s.joined, b...)
	}
	s.blocks = nil
}

func (s *store) bytes() []byte {
	s.join(s.size)
	return s.joined
}

// decoder decodes the text of one value, given in pieces of any length.
type decoder struct {
	out *store
	// digits await the rest of their group of four, and reference the rest of a &#13; or the like.
	digits, reference, decoded []byte
	padded, bad                bool
}

const maxReference = len("&#x0000000D;")

// write fails only at the limit. Bad text is read to its end, to learn whether the envelope is whole.
func (d *decoder) write(text []byte) error {
	if d.out.text += int64(len(text)); d.out.text/2 > d.out.limit+maxMarkup {
		return &TooLarge{d.out.limit}
	}
	if d.bad {
		return nil
	}
	d.collect(text)
	groups := len(d.digits) / 4 * 4
	if groups == 0 {
		return nil
	}
	var err error
	if d.decoded, err = base64.StdEncoding.AppendDecode(d.decoded[:0], d.digits[:groups]); err != nil || d.padded {
		d.bad = true
		return nil //nolint:nilerr // sound reports it
	}
	d.padded = d.digits[groups-1] == '='
	d.digits = append(d.digits[:0], d.digits[groups:]...)
	return d.out.add(d.decoded)
}

func (d *decoder) collect(text []byte) {
	for _, c := range text {
		switch {
		case c == ';' && len(d.reference) > 0:
			d.digits = append(d.digits, strings.Trim(html.UnescapeString(string(d.reference)+";"), " \t\r\n")...)
			d.reference = d.reference[:0]
		case len(d.reference) == maxReference:
			d.bad = true
		case c == '&' || len(d.reference) > 0:
			d.reference = append(d.reference, c)
		case c != ' ' && c != '\n' && c != '\r' && c != '\t':
			d.digits = append(d.digits, c)
		}
	}
}

func (d *decoder) sound() bool { return !d.bad && len(d.digits) == 0 && len(d.reference) == 0 }

// encoder reads data as base64, a block at a time.
type encoder struct {
	data []byte
	text bytes.Buffer
}

func (e *encoder) Read(p []byte) (int, error) {
	if e.text.Len() == 0 {
		if len(e.data) == 0 {
			return 0, io.EOF
		}
		n := min(len(e.data), block/4*3)
		e.text.Reset()
		e.text.Write(base64.StdEncoding.AppendEncode(e.text.AvailableBuffer(), e.data[:n]))
		e.data = e.data[n:]
	}
	return e.text.Read(p)
}
