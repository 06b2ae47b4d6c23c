package engine

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// plainKey matches the keys that every XML parser takes as a name.
var plainKey = regexp.MustCompile(`^[A-Za-z_\x{100}-\x{131}\x{14A}-\x{17E}][\w.\-\x{100}-\x{131}\x{14A}-\x{17E}]{0,199}$`)

// jsonToXML writes each value as one element, in order. docs/reference/transformations.md has the mapping.
func (e *Engine) jsonToXML(data []byte) ([]byte, error) {
	text, err := asText(data)
	if err != nil {
		return nil, failed("the input is not JSON in UTF-8", err)
	}
	c := converter{source: text, tokens: json.NewDecoder(bytes.NewReader(text)), limit: e.settings.Output}
	c.tokens.UseNumber()
	if err := c.value("data", "", 1); errors.Is(err, errOutput) {
		return nil, e.tooLarge()
	} else if err != nil {
		return nil, failed("the input is not sound JSON", fmt.Errorf("byte %d: %w", c.tokens.InputOffset(), err))
	}
	if _, err := c.tokens.Token(); !errors.Is(err, io.EOF) {
		return nil, failed("the input goes on after its JSON value", nil)
	}
	return c.out.Bytes(), nil
}

// asText returns a format that has no way to name its encoding as UTF-8.
func asText(data []byte) ([]byte, error) {
	text, _, err := charset.Unmark(data)
	if err != nil {
		return nil, err
	}
	return charset.Charset{}.Decode(text)
}

type converter struct {
	source []byte
	tokens *json.Decoder
	out    bytes.Buffer
	// limit ends the work early: two bytes of JSON can make over twenty of XML.
	limit int64
}

var errOutput = errors.New("the output is too large")

func (c *converter) value(name, attributes string, depth int) error {
	if depth > xmldoc.DefaultDepth {
		return fmt.Errorf("values are nested past the depth limit of %d", xmldoc.DefaultDepth)
	}
	if int64(c.out.Len()) > c.limit {
		return errOutput
	}
	token, err := c.next()
	if err != nil {
		return err
	}
	c.out.WriteString("<" + name + attributes)
	switch token := token.(type) {
	case json.Delim:
		err = c.children(token == '{', depth)
	case string:
		text, mark := escape(token, "escaped")
		c.out.WriteString(mark + ">" + text)
	case json.Number:
		c.out.WriteString(` type="number">` + token.String())
	case bool:
		c.out.WriteString(` type="boolean">` + strconv.FormatBool(token))
	default:
		c.out.WriteString(` type="null">`)
	}
	c.out.WriteString("</" + name + ">")
	return err
}

func (c *converter) children(keyed bool, depth int) error {
	if keyed {
		c.out.WriteString(` type="object">`)
	} else {
		c.out.WriteString(` type="array">`)
	}
	for c.tokens.More() {
		name, attributes := "item", ""
		if keyed {
			token, err := c.next()
			if err != nil {
				return err
			}
			if name, _ = token.(string); !plainKey.MatchString(name) {
				key, mark := escape(name, "escaped-key")
				name, attributes = "member", ` key="`+key+`"`+mark
			}
		}
		if err := c.value(name, attributes, depth+1); err != nil {
			return err
		}
	}
	_, err := c.next()
	return err
}

// next refuses half of a surrogate pair, which the decoder would silently replace.
func (c *converter) next() (json.Token, error) {
	from := c.tokens.InputOffset()
	token, err := c.tokens.Token()
	if text, _ := token.(string); strings.ContainsRune(text, utf8.RuneError) {
		source := strings.ToLower(string(c.source[from:c.tokens.InputOffset()]))
		if strings.Count(text, "\uFFFD") > strings.Count(source, "\uFFFD")+strings.Count(source, `\ufffd`) {
			return nil, errors.New("a string holds half of a surrogate pair")
		}
	}
	if errors.Is(err, io.EOF) {
		return nil, io.ErrUnexpectedEOF
	}
	return token, err
}

// escape makes text fit for XML. Characters that XML forbids are written as JSON writes them,
// and then mark is the attribute that says so.
func escape(text, attribute string) (escaped, mark string) {
	if strings.ContainsFunc(text, transform.NotInXML) {
		var spelt strings.Builder
		for _, r := range text {
			if r == '\\' || transform.NotInXML(r) {
				fmt.Fprintf(&spelt, `\u%04x`, r)
			} else {
				spelt.WriteRune(r)
			}
		}
		text, mark = spelt.String(), " "+attribute+`="true"`
	}
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder does not fail
	return out.String(), mark
}
