package engine

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

var converting = Engine{settings: Settings{Output: transform.DefaultOutput}}

func TestJSONBecomesXML(t *testing.T) {
	out, err := converting.jsonToXML([]byte("\uFEFF" + `{"z": 1.50e3, "šalis": [true, null, "<"], "z": {}, "a b": "\u0001\\"}`))
	require.NoError(t, err)
	require.Equal(t, `<data type="object"><z type="number">1.50e3</z><šalis type="array"><item type="boolean">true</item><item type="null"></item>`+
		`<item>&lt;</item></šalis><z type="object"></z><member key="a b" escaped="true">\u0001\u005c</member></data>`, string(out))

	for _, bad := range []string{``, `{"a":`, `[1,]`, `{1:2}`, `[1}`, `]`, `1 2`, `"\ud800"`, "\"\xFE\"", strings.Repeat("[", 65) + strings.Repeat("]", 65)} {
		_, err := converting.jsonToXML([]byte(bad))
		require.Error(t, err, bad)
	}
}

func quoted(text string) string {
	out, _ := json.Marshal(text)
	return string(out)
}

// backToJSON follows the manual's table in reverse.
func backToJSON(el *etree.Element) string {
	unescaped := func(text, mark string) string {
		if xmldoc.Attr(el, mark) == "" {
			return text
		}
		return regexp.MustCompile(`\\u....`).ReplaceAllStringFunc(text, func(code string) string {
			r, _ := strconv.ParseInt(code[2:], 16, 32)
			return string(rune(r))
		})
	}
	var members []string
	for _, child := range el.ChildElements() {
		members = append(members, backToJSON(child))
	}
	value := map[string]string{
		"": quoted(unescaped(el.Text(), "escaped")), "number": el.Text(), "boolean": el.Text(), "null": "null",
		"array": "[" + strings.Join(members, ",") + "]", "object": "{" + strings.Join(members, ",") + "}",
	}[xmldoc.Attr(el, "type")]
	if el.Parent() == nil || xmldoc.Attr(el.Parent(), "type") != "object" {
		return value
	}
	return quoted(unescaped(el.SelectAttrValue("key", el.Tag), "escaped-key")) + ":" + value
}

func anyJSON(t *rapid.T, depth int) string {
	text := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"member", "item", "xmlns", "a:b", "\r\n\t ", "\\u0041\x00", "]]>", "\uFFFD\uFFFF"}))
	kind := rapid.IntRange(0, min(3, 1+depth)).Draw(t, "kind")
	if kind < 2 {
		return []string{quoted(text.Draw(t, "text")), rapid.SampledFrom([]string{"null", "true", "-0.10", "12345678901234567890123"}).Draw(t, "literal")}[kind]
	}
	members := make([]string, rapid.IntRange(0, 4).Draw(t, "length"))
	for i := range members {
		if members[i] = anyJSON(t, depth-1); kind == 3 {
			members[i] = quoted(text.Draw(t, "key")) + ":" + members[i]
		}
	}
	return "[{"[kind-2:kind-1] + strings.Join(members, ",") + "]}"[kind-2:kind-1]
}

func TestNothingIsLostFromJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source := anyJSON(t, 4)
		out, err := converting.jsonToXML([]byte(source))
		require.NoError(t, err)
		root, err := xmldoc.Parse(out, xmldoc.Options{})
		require.NoError(t, err)
		require.Equal(t, source, backToJSON(root))
	})
}

func FuzzJSONToXML(f *testing.F) {
	f.Add([]byte(`{"a": [1, "\u0000", {"": null}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if out, err := converting.jsonToXML(data); err == nil {
			text, _ := asText(data)
			require.True(t, json.Valid(text))
			_, err := xmldoc.Parse(out, xmldoc.Options{})
			require.NoError(t, err)
		}
	})
}
