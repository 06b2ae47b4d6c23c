package transform

import (
	"html"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func sheet(version, attributes, body string) string {
	return `<xsl:stylesheet version="` + version + `" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" ` + attributes + `>` + body + `</xsl:stylesheet>`
}

func selecting(xpath string) string {
	return sheet("3.0", `xmlns:fn="http://www.w3.org/2005/xpath-functions" xmlns:my="urn:my" xmlns:str="http://exslt.org/strings"`,
		`<xsl:function name="my:f"/><xsl:variable name="v" select="`+html.EscapeString(xpath)+`"/>`)
}

func TestCheckListsEveryFault(t *testing.T) {
	sound := Step{Kind: XSLT, Stylesheet: sheet("1.0", "", ""), Output: HTML, Parameters: map[string]string{"a": "'\""}, Classifiers: []string{"c"}}
	require.NoError(t, Chain{JSON, []Step{{Kind: JSONToXML}, sound, {Kind: HTMLToPDF, Seal: true}}}.Check())
	require.NoError(t, Chain{Input: PDF}.Check())

	err := Chain{"csv", []Step{
		{Kind: JSONToXML, Seal: true},
		{Kind: XSLT, Parameters: map[string]string{"!x": "", "today": "", "z": "\x00"}, Classifiers: []string{"c", "c"}},
		{Kind: "jasper"},
		{Kind: GenericPDF},
	}}.Check()
	require.Equal(t, []string{
		`input: "csv" is not one of json, xml, html, pdf`,
		`step 1: "json-to-xml" reads "json", but is given "csv"`,
		`step 1: "json-to-xml" has no use for "seal"`,
		`step 2: output is required, and must be xml, html or json`,
		`step 2: parameter "!x" must be named with up to 64 Latin letters, digits, _ . and -, starting with a letter`,
		`step 2: parameter "today" is set by the engine`,
		`step 2: parameter "z" holds a character that XML does not allow`,
		`step 2: classifier "c" is empty or named twice`,
		`step 2: stylesheet is required`,
		`step 3: kind "jasper" is not one of json-to-xml, xslt, generic-pdf, html-to-pdf`,
		`step 4: "generic-pdf" reads "xml", but is given "pdf"`,
	}, strings.Split(err.Error(), "\n"))
}

func TestTheGuardFindsCallsHoweverTheyAreWritten(t *testing.T) {
	for _, xpath := range []string{
		`document('a')`, "document \n('a')", `1 ordocument('a')`, `1-document('a')`, `a[document('a')]`, `'x'|document("a")`,
		`doc (: a (: b :) :) ('a')`, `(: ' :) doc('a') (: ' :)`, `fn:doc('a')`, `doc#1`, `'a' => doc()`, `map{1:doc('a')}`,
		`Q{http://www.w3.org/2005/xpath-functions}doc('a')`, `Q{'}a, doc('a'), Q{'}a`, `'it''s', doc('a')`,
		`unparsed-text('a')`, `unparsed-text-lines('a')`, `doc-available('a')`, `json-doc('a')`, `collection()`, `uri-collection()`,
		`environment-variable('a')`, `system-property('a')`, `function-lookup(a, 1)`, `transform(a)`, `parse-xml(a)`,
		`load-xquery-module(a)`, `my:other()`, `unbound:f()`, `Q{java:java.io.File}new('a')`,
	} {
		_, err := Guard(selecting(xpath))
		require.ErrorContains(t, err, `()" is not allowed`, xpath)
	}
	for _, xpath := range []string{
		`'document(a)'`, `document/doc`, `a or (b and not(c))`, `child::text()`, `$document(1)`, `my:f(1)`, `str:tokenize(a)`,
		`if (a) then (1) else (2)`, `for $a in (1, 2) return ($a)`, `(: doc('a') :) 1`, `count(žmonės) div (2)`, `fn:upper-case#1`,
	} {
		_, err := Guard(selecting(xpath))
		require.NoError(t, err, xpath)
	}
}

func TestTheGuardReadsTheWholeStylesheet(t *testing.T) {
	const refused = `"doc()" is not allowed`
	for _, row := range []struct{ text, fault string }{
		{`<!DOCTYPE a [<!ENTITY e "x">]>` + sheet("1.0", "", ""), "DOCTYPE"},
		{`<?xml-stylesheet href="a.xsl" type="text/xsl"?>` + sheet("1.0", "", ""), "processing instructions"},
		{sheet("1.0", "", `<xsl:import href="a"/>`), "xsl:import"},
		{sheet("1.0", "", `<include xmlns="http://www.w3.org/1999/XSL/Transform" href="a"/>`), `"include"`},
		{sheet("1.0", "", `<xsl:document href="a"/>`), "xsl:document"},
		{sheet("2.0", "", `<xsl:result-document href="a"/>`), "xsl:result-document"},
		{sheet("3.0", "", `<xsl:evaluate xpath="a"/>`), "xsl:evaluate"},
		{sheet("3.0", "", `<xsl:source-document href="a"/>`), "xsl:source-document"},
		{sheet("1.0", `xmlns:e="http://exslt.org/common" extension-element-prefixes="e"`, `<e:document href="a"/>`), "e:document"},
		{sheet("1.0", `xmlns:d="http://exslt.org/dynamic"`, ""), "extension namespace"},
		{sheet("1.0", `xmlns:d="urn:d" extension-element-prefixes="d"`, ""), "extension prefix"},
		{sheet("1.0", `xmlns:d="urn:d"`, `<xsl:function name="d:f"/><a b="{d:f()}"/>`), "d:f()"},
		{sheet("3.0", "", `<xsl:value-of _select="{$code}"/>`), "shadow"},
		{sheet("3.0", "", `<xsl:output parameter-document="a"/>`), "reads a file"},
		{sheet("1.0", "", `<xsl:output encoding="windows-1257"/>`), "must be UTF-8"},
		{sheet("1.0", "", `<a b="it's {{x}} {'}'} {doc('a')}"/>`), refused},
		{sheet("1.0", "", `<xsl:element name="{doc('a')}"/>`), refused},
		{sheet("1.0", "", `<xsl:key name="k" match="a" use="&#100;oc('a')"/>`), refused},
		{sheet("3.0", "", `<a xsl:use-when="doc('a')"/>`), refused},
		{sheet("3.0", `expand-text=" true "`, `<a>{map{1:2}, d<!-- -->o<![CDATA[c]]>('a')}</a>`), refused},
		{sheet("3.0", "", `<a xsl:expand-text="1"><b expand-text="no">{doc('a')}</b></a>`), refused},
		{sheet("4.0", "", ""), "version"},
		{`<html/>`, "xsl:stylesheet"},
		{sheet("1.0", "", strings.Repeat(" ", maxStylesheet)), "1 MiB"},
		{sheet("1.0", "", `<!-- document('a') --><style>p { background: url(a) }</style><a select="doc(1)" b="{{doc(1)}}"/>`), ""},
		{sheet("3.0", `expand-text="yes"`, `<style xsl:expand-text="no">p { color: rgb(0,0,0) }</style>`), ""},
		{`<p xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>`, ""},
	} {
		if _, err := Guard(row.text); row.fault == "" {
			require.NoError(t, err, row.text)
		} else {
			require.ErrorContains(t, err, row.fault, "%.300s", row.text)
		}
	}
}

func TestAStylesheetReadsTheSameHoweverItWasSaved(t *testing.T) {
	declaring := func(name string) string {
		return `<?xml version="1.0" encoding="` + name + `"?>` + "\n" + sheet("1.0", "", "\n<!-- Pažyma -->\n")
	}
	for _, row := range []struct {
		declared string
		saved    encoding.Encoding
	}{
		{"utf-8", unicode.UTF8BOM}, {"windows-1257", charmap.Windows1257}, {"windows-1257", unicode.UTF8}, {"ISO-8859-13", charmap.ISO8859_13},
		{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}, {"UTF-8", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	} {
		file, err := row.saved.NewEncoder().String(strings.ReplaceAll(declaring(row.declared), "\n", "\r\n"))
		require.NoError(t, err)
		text, err := ReadStylesheet([]byte(file))
		require.NoError(t, err)
		require.Equal(t, declaring("UTF-8"), text)
	}
	_, err := ReadStylesheet([]byte("<a>\n\xFE</a>"))
	require.ErrorContains(t, err, "line 2 is not UTF-8: save the file as UTF-8")

	passed, err := Guard(declaring("UTF-7"))
	require.NoError(t, err)
	require.Equal(t, declaring("UTF-8"), passed.Text, "an engine must decode it as the guard did")
}

func FuzzXPath(f *testing.F) {
	f.Add(`a[b = 'c'] (: d :) Q{e}f#1, map{1: "}"}`)
	f.Fuzz(func(t *testing.T, xpath string) {
		for _, name := range append(callsInExpression(xpath), callsInTemplate(xpath)...) {
			require.Contains(t, xpath, name)
		}
		require.Contains(t, callsInExpression("doc(1), "+xpath), "doc")
	})
}
