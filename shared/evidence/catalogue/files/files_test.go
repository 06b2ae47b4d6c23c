package files

import (
	"encoding/binary"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

const (
	sheet = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
<xsl:template match="/"><a>Pažyma</a></xsl:template>
</xsl:stylesheet>
`
	sound = `data_services:
  - id: births
    name: {lt: Gimimų įrašai, en: Births}
    url: /births
    format: xml
    outage: {from: "2026-12-31T18:00:00+02:00"}
transformations:
  - id: plain
    name: Plain
    input: xml
    steps:
      - {kind: xslt, stylesheet: xsl/plain.xsl, output: xml}
`
)

func read(entries, stylesheet string) (*Set, error) {
	return Read(fstest.MapFS{
		"in/a.YML": {Data: []byte(entries)}, "in/xsl/plain.xsl": {Data: []byte(stylesheet)}, "in/._a.yaml": {Data: []byte{0}}, "in/notes.txt": {},
	}, "https://registers.example/", "in", "in/a.YML")
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean, err := read(sound, sheet)
	require.NoError(t, err)
	require.Equal(t, "https://registers.example/births", clean.DataServices[0].URL)
	require.Equal(t, sheet, clean.Transformations[0].Steps[0].Stylesheet)
	for name, save := range map[string]func(string) string{
		"BOM and CRLF": func(text string) string { return "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n") },
		"UTF-16": func(text string) string {
			var raw []byte
			for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
				raw = binary.LittleEndian.AppendUint16(raw, unit)
			}
			return string(raw)
		},
	} {
		saved, err := read(save(sound), save(sheet))
		require.NoError(t, err, name)
		require.Equal(t, clean.Catalogue, saved.Catalogue, name)
	}
	_, err = read(strings.ReplaceAll(sound, "ų", "\xf8"), sheet)
	require.ErrorContains(t, err, "line 3 is not UTF-8: save the file as UTF-8")
}

func TestEveryFaultHasItsFileAndLine(t *testing.T) {
	_, err := read(strings.NewReplacer("format:", "Format:", "T18:00:00+02:00", "", "name: Plain", "version: 2", "plain.xsl", "lost.xsl").Replace(sound)+
		"  - {id: plain}\n", sheet)
	require.Error(t, err)
	for _, want := range []string{
		"in/a.YML:5: data_services[0].Format: is not a setting; write it as format",
		`in/a.YML:6: data_services[0].outage.from: "2026-12-31" is not a time with its zone`,
		"in/a.YML:8: transformations[0].name: is required",
		"in/a.YML:9: transformations[0].version: is not a setting",
		"in/a.YML:12: transformations[0].steps[0]: stylesheet: open in/xsl/lost.xsl",
		`in/a.YML:13: transformations[1].id: "plain" is used twice`,
	} {
		require.ErrorContains(t, err, want)
	}
	require.NotContains(t, err.Error(), "stylesheet is required", "a fault that only follows from another")

	_, err = read(sound, strings.Replace(sheet, "Pažyma", `<xsl:copy-of select="document('b.xml')"/>`, 1))
	require.ErrorContains(t, err, `in/a.YML:12: transformations[0].steps[0]: stylesheet: function "document()" is not allowed`)
}

func TestANoBreakSpaceAfterAKeyIsNamed(t *testing.T) {
	_, err := read("institutions:\n  - id:\u00a0agency\n", sheet)
	require.ErrorContains(t, err, "no-break space")
}

func TestAnyTextComesBackAsItWasWritten(t *testing.T) {
	text := rapid.OneOf(
		rapid.SampledFrom([]string{"null", "~", "true", "007", "1e3", "2026-01-01", "<<", "- a", "a: b", "#", "*a", `"`, "&<>", "a\u00a0b"}),
		rapid.StringMatching(`[!-~ąŽ😀]([ -~ąŽ„“]{0,90}[!-~])?`),
	)
	rapid.Check(t, func(t *rapid.T) {
		phrase := lang.Text{LT: text.Draw(t, "lt"), EN: text.Draw(t, "en")}
		given := catalogue.Of(catalogue.Classifier{ID: "a", Name: phrase, Values: map[string]lang.Text{text.Draw(t, "code"): phrase}})
		require.Equal(t, given, writtenAndRead(t, given))
	})
}

func TestAParameterKeepsItsOuterSpaces(t *testing.T) {
	set, err := read(sound, sheet)
	require.NoError(t, err)
	parameters := map[string]string{"separator": ", ", "blank": " ", "lines": "\ta\nb\n", "inner": "a\n b", "wide": "\u00a0a"}
	set.Transformations[0].Steps[0].Parameters = parameters
	require.Equal(t, parameters, writtenAndRead(t, set.Catalogue).Transformations[0].Steps[0].Parameters)
}

func writtenAndRead(t require.TestingT, given catalogue.Catalogue) catalogue.Catalogue {
	contents, err := Render(given, catalogue.Kinds()...)
	require.NoError(t, err)
	saved := fstest.MapFS{}
	for name, content := range contents {
		saved[name] = &fstest.MapFile{Data: content}
	}
	back, err := Read(saved, "", ".")
	require.NoError(t, err)
	return back.Catalogue
}

func FuzzRead(f *testing.F) {
	f.Add(sound)
	f.Fuzz(func(t *testing.T, entries string) {
		if set, err := read(entries, sheet); err == nil {
			_, err = Render(set.Catalogue, catalogue.Kinds()...)
			require.NoError(t, err)
		}
	})
}
