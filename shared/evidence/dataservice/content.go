package dataservice

import "github.com/go-json-experiment/json/jsontext"

// Content is XML or JSON, which travels as a JSON string. It may be most of a 50 MiB answer, so it
// is unquoted straight into bytes: as a Go string it would be copied twice more on its way to a file.
type Content []byte

// MarshalText keeps it from being written in base64.
func (c Content) MarshalText() ([]byte, error) { return c, nil }

// UnmarshalJSON reads a string as encoding/json does.
func (c *Content) UnmarshalJSON(value []byte) (err error) {
	if string(value) == "null" {
		return nil
	}
	*c, err = jsontext.AppendUnquote(make(Content, 0, len(value)), value)
	if value[0] == '"' {
		return nil // the decoder has checked the syntax, and half of a surrogate pair has become U+FFFD
	}
	return err
}
