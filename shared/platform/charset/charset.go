// Package charset converts between UTF-8 and the encodings that partners and editors use.
package charset

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Charset is a text encoding. The zero value is UTF-8.
type Charset struct {
	name  string
	table *charmap.Charmap
}

// Lookup finds a charset by name, ignoring letter case and punctuation.
func Lookup(name string) (Charset, error) {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name)) {
	case "utf8", "usascii", "ascii":
		return Charset{}, nil
	case "iso88591", "latin1":
		return Charset{"ISO-8859-1", charmap.ISO8859_1}, nil
	case "iso885913", "latin7":
		return Charset{"ISO-8859-13", charmap.ISO8859_13}, nil
	case "windows1252", "cp1252":
		return Charset{"WINDOWS-1252", charmap.Windows1252}, nil
	case "windows1257", "cp1257":
		return Charset{"WINDOWS-1257", charmap.Windows1257}, nil
	}
	return Charset{}, fmt.Errorf("unsupported charset %.40q: use utf-8, iso-8859-1, iso-8859-13, windows-1252 or windows-1257", name)
}

// UnmarshalText lets a charset be named in a config file.
func (c *Charset) UnmarshalText(name []byte) (err error) {
	*c, err = Lookup(string(name))
	return err
}

func (c Charset) String() string {
	if c.table == nil {
		return "UTF-8"
	}
	return c.name
}

// Decode returns raw as UTF-8. It refuses bytes that the charset does not define.
func (c Charset) Decode(raw []byte) ([]byte, error) {
	if c.table == nil {
		if utf8.Valid(raw) {
			return raw, nil
		}
		return nil, c.undefined(raw, firstInvalid(raw))
	}
	text := make([]byte, 0, len(raw)+len(raw)/8)
	for i, b := range raw {
		r := c.table.DecodeByte(b)
		if r == utf8.RuneError {
			return nil, c.undefined(raw, i)
		}
		text = utf8.AppendRune(text, r)
	}
	return text, nil
}

// Encode returns text in the charset. It refuses letters that the charset lacks.
func (c Charset) Encode(text string) ([]byte, error) {
	if c.table == nil {
		return []byte(text), nil
	}
	raw := make([]byte, 0, len(text))
	for _, r := range text {
		b, ok := c.table.EncodeRune(r)
		if !ok {
			return nil, fmt.Errorf("%s has no %q", c, r)
		}
		raw = append(raw, b)
	}
	return raw, nil
}

func (c Charset) undefined(raw []byte, at int) error {
	return fmt.Errorf("byte 0x%02X on line %d is not %s", raw[at], 1+bytes.Count(raw[:at], []byte("\n")), c)
}

func firstInvalid(raw []byte) int {
	for i := 0; ; {
		r, size := utf8.DecodeRune(raw[i:])
		if r == utf8.RuneError && size <= 1 {
			return i
		}
		i += size
	}
}

// Unmark undoes what a file says about its own encoding in its first bytes: it drops a
// byte-order mark and turns UTF-16 into UTF-8. Unmarked input is returned as it is.
func Unmark(raw []byte) (text []byte, marked bool, err error) {
	switch {
	case bytes.HasPrefix(raw, []byte("\xEF\xBB\xBF")):
		return raw[3:], true, nil
	case bytes.HasPrefix(raw, []byte("\xFF\xFE\x00\x00")), bytes.HasPrefix(raw, []byte("\x00\x00\xFE\xFF")):
		return nil, true, errors.New("UTF-32 is not supported: save the file as UTF-8")
	case bytes.HasPrefix(raw, []byte("\xFF\xFE")):
		return fromUTF16(raw[2:], binary.LittleEndian)
	case bytes.HasPrefix(raw, []byte("\xFE\xFF")):
		return fromUTF16(raw[2:], binary.BigEndian)
	// Our formats start with an ASCII character, which shows UTF-16 even without a mark.
	case len(raw) >= 2 && raw[0] != 0 && raw[1] == 0:
		return fromUTF16(raw, binary.LittleEndian)
	case len(raw) >= 2 && raw[0] == 0 && raw[1] != 0:
		return fromUTF16(raw, binary.BigEndian)
	}
	return raw, false, nil
}

func fromUTF16(raw []byte, order binary.ByteOrder) ([]byte, bool, error) {
	broken := errors.New("the text starts as UTF-16 but breaks off in the middle of a character")
	if len(raw)%2 != 0 {
		return nil, true, broken
	}
	text := make([]byte, 0, len(raw)/2)
	for ; len(raw) > 0; raw = raw[2:] {
		r := rune(order.Uint16(raw))
		if utf16.IsSurrogate(r) {
			if raw = raw[2:]; len(raw) == 0 {
				return nil, true, broken
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(raw))); r == utf8.RuneError {
				return nil, true, broken
			}
		}
		text = utf8.AppendRune(text, r)
	}
	return text, true, nil
}
