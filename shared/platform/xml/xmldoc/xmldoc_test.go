package xmldoc_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

func repeat(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

func nested(depth int) string { return strings.Repeat("<a>", depth) + strings.Repeat("</a>", depth) }

var refusals = map[string]string{
	``:    "empty",
	`a=b`: "text outside",
	`<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>`: "DOCTYPE",
	`<a><!DOCTYPE b></a>`:                      "DOCTYPE",
	`<a>&x;</a>`:                               "not well-formed",
	`<a><?pi?></a>`:                            "processing instructions",
	`<a/><b/>`:                                 "second root",
	`<a><b></a>`:                               "does not close",
	`</a>`:                                     "does not close",
	`<a>`:                                      "ends inside <a>",
	`<a id="1" id="2"/>`:                       "id is repeated",
	`<p:a/>`:                                   `prefix "p" is not declared`,
	`<a><b xmlns:p="u"/><p:c/></a>`:            `prefix "p" is not declared`,
	`<a p:b="1"/>`:                             `prefix "p" is not declared`,
	`<:a/>`:                                    "not a valid name",
	`<a b:="1"/>`:                              "not a valid name",
	`<a xmlns:p=""/>`:                          "cannot be bound",
	`<a xmlns:xml="u"/>`:                       "cannot be bound",
	"<a>\n\xde</a>":                            "byte 0xDE on line 2 is not UTF-8",
	`<?xml version="1.0" encoding="big5"?><a/>`: "unsupported charset",
	nested(65):                          "depth limit of 64",
	"<a" + repeat(65, ` a%d=""`) + "/>": "limit of 64 attributes",
	"<a" + repeat(40, ` xmlns:a%d="u"`) + "><b" + repeat(40, ` xmlns:b%d="u"`) + "/></a>": "limit of 64 namespace declarations",
}

func TestParseRefuses(t *testing.T) {
	for raw, want := range refusals {
		_, err := xmldoc.Parse([]byte(raw), xmldoc.Options{})
		require.ErrorContains(t, err, want, "%.80s", raw)
	}
	_, err := xmldoc.Parse([]byte(nested(64)), xmldoc.Options{})
	require.NoError(t, err)
}

func TestNodesAreLimited(t *testing.T) {
	const five = `<a b="">text<!-- --><c/></a>`
	_, err := xmldoc.Parse([]byte(five), xmldoc.Options{MaxNodes: 5})
	require.NoError(t, err)
	_, err = xmldoc.Parse([]byte(five), xmldoc.Options{MaxNodes: 4})
	require.ErrorContains(t, err, "limit of 4 elements, attributes and texts")
}

func TestOnlyAttributesCountAsAttributes(t *testing.T) {
	quotes := strings.Repeat(`"'`, 200)
	_, err := xmldoc.Parse([]byte("<a"+repeat(32, ` a%d="'>'"`)+repeat(32, ` b%d='">"'`)+">"+quotes+"<!--"+quotes+"--><![CDATA["+quotes+"]]></a>"), xmldoc.Options{})
	require.NoError(t, err)
	_, err = xmldoc.Parse([]byte("<a>\n<b"+repeat(65, ` a%d=">"`)+"/></a>"), xmldoc.Options{})
	require.EqualError(t, err, "line 2: an element is past the limit of 64 attributes")
}

func TestWhatIsTakenIsNotHeld(t *testing.T) {
	var taken []string
	root, err := xmldoc.Parse([]byte("<list><head/>"+repeat(3, "<item><n>%d</n></item>")+"</list>"), xmldoc.Options{MaxNodes: 5, Take: func(el *etree.Element) bool {
		if el.Tag == "item" {
			taken = append(taken, el.Parent().Tag+el.SelectElement("n").Text())
		}
		return el.Tag == "item"
	}})
	require.NoError(t, err)
	require.Equal(t, []string{"list0", "list1", "list2"}, taken)
	require.Equal(t, "<list><head/></list>", string(xmldoc.Write(root)))
}

func TestEncodings(t *testing.T) {
	for name, c := range map[string]struct{ raw, claimed string }{
		"UTF-8":                       {"<a>š</a>", ""},
		"UTF-8 under a wrong header":  {"<a>š</a>", "ISO-8859-1"},
		"BOM":                         {"\xef\xbb\xbf<a>š</a>", ""},
		"UTF-16":                      {"\xff\xfe<\x00a\x00>\x00\x61\x01<\x00/\x00a\x00>\x00", ""},
		"UTF-8 that claims UTF-16":    {`<?xml version="1.0" encoding="utf-16"?><a>š</a>`, ""},
		"declared":                    {"<?xml version='1.0' encoding='windows-1257'?>\r\n<a>\xf0</a>", "utf-8"},
		"named only by the transport": {"<a>\xf0</a>", "iso-8859-13"},
	} {
		root, err := xmldoc.Parse([]byte(c.raw), xmldoc.Options{Charset: c.claimed})
		require.NoError(t, err, name)
		require.Equal(t, "š", root.Text(), name)
	}
}

func TestAttributeWhiteSpaceIsNormalised(t *testing.T) {
	root, err := xmldoc.Parse([]byte("<a b='1\r\n2\t3&#10;4'/>"), xmldoc.Options{})
	require.NoError(t, err)
	require.Equal(t, "1 2 3\n4", xmldoc.Attr(root, "b"))
}

func TestReaderListsEveryFaultWithItsPlace(t *testing.T) {
	root, err := xmldoc.Parse([]byte(`<m xmlns="n">x<c>1<!-- -->2</c><b><i/></b><b/><C/><d xmlns="o"/><z/></m>`), xmldoc.Options{})
	require.NoError(t, err)
	var r xmldoc.Reader
	parts := r.Children(root, xmldoc.Sequence("n", "a", "b?", "c*", "d?"))
	require.Equal(t, "12", r.Text(parts.One("c")), "a comment does not cut a value short")
	r.Bool(parts.One("b"))
	require.Equal(t, []string{
		"/m: holds text where only elements may be",
		"/m/b: must come before c",
		"/m/b: may appear only once",
		"/m/C: is spelt c",
		"/m/d: must be in the namespace n",
		"/m/z: is not expected here",
		"/m: a is missing",
		"/m/b: holds an element where only text may be",
		`/m/b: "" is not one of [true false 1 0]`,
	}, strings.Split(r.Err().Error(), "\n"))
}

// What Parse accepts must mean the same after Write: that is what a signature relies on.
func FuzzRoundTrip(f *testing.F) {
	f.Add([]byte("<p:a xmlns:p='u' b='&#9;\n'>x&#13;\n<![CDATA[<]]><c xmlns='v'/></p:a>"))
	for raw := range refusals {
		f.Add([]byte(raw))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		first, err := xmldoc.Parse(raw, xmldoc.Options{})
		if err != nil || strings.Contains(string(xmldoc.Write(first)), "<!--") {
			return // Write is for our own messages, which have no comments
		}
		second, err := xmldoc.Parse(xmldoc.Write(first), xmldoc.Options{})
		require.NoError(t, err)
		describe := func(raw []byte) (parts []string) {
			root, _ := xmldoc.Parse(raw, xmldoc.Options{})
			for el := range xmldoc.All(root) {
				parts = append(parts, fmt.Sprint(xmldoc.Name(el), len(el.Attr), new(xmldoc.Reader).Text(el)))
			}
			return parts
		}
		require.Equal(t, describe(raw), describe(xmldoc.Write(second)))
	})
}
