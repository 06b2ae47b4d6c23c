//go:build full

package conformance

import (
	"bytes"
	"fmt"
	"io/fs"
	"net/http"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/confine"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/translator"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/tests/rig"
)

var saxonCommand = []string{"java", "-cp", "/usr/share/java/Saxon-HE.jar", "net.sf.saxon.Transform"}

func documentEngine(t *testing.T, seal *evidenceconfig.Seal) *engine.Engine {
	settings, err := (&evidenceconfig.Transformations{Deadline: 5 * time.Minute, Memory: 64 * config.MiB, Saxon: saxonCommand, Seal: seal}).Settings(http.DefaultClient)
	require.NoError(t, err)
	e, err := engine.New(settings)
	require.NoError(t, err)
	return e
}

func makeDocument(t *testing.T, e *engine.Engine, input transform.Format, data string, steps ...transform.Step) ([]byte, error) {
	return e.Run(t.Context(), transform.Chain{Input: input, Steps: steps}, engine.Job{Data: []byte(data), Now: time.Now()})
}

// popplerText returns what lies within the pages and above their numbers, in the order drawn.
func popplerText(t *testing.T, file string) string {
	return rig.Run(t, "pdftotext", "-raw", "-r", "72", "-x", "0", "-y", "0", "-W", "595", "-H", "803", file, "-")
}

func squeezed(text string) string { return strings.Join(strings.Fields(text), "") }

func TestForeignEvidenceIsPrintedWhole(t *testing.T) {
	e, seen := documentEngine(t, nil), 0
	require.NoError(t, filepath.WalkDir(rig.ConformancePath(t, "oots/evidence"), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".xml" {
			return err
		}
		seen++
		source := rig.Read(t, path)
		document, err := makeDocument(t, e, transform.XML, string(source), transform.Step{Kind: transform.GenericPDF})
		require.NoError(t, err, path)
		file := rig.Write(t, "evidence.pdf", document)
		rig.Run(t, "qpdf", "--check", file)
		require.True(t, string(source) == rig.Run(t, "qpdf", "--show-attachment=evidence.xml", file), "%s is attached", path)
		require.NotRegexp(t, ` no +(yes|no) +(yes|no) `, rig.Run(t, "pdffonts", file), "a font is not embedded")

		text, original, embedded := squeezed(popplerText(t, file)), etree.NewDocument(), regexp.MustCompile(`[\w+/]{100}`)
		require.NoError(t, original.ReadFromBytes(source))
		for el := range xmldoc.All(original.Root()) {
			if value := squeezed(el.Text()); len(value) < 2000 || !embedded.MatchString(value) {
				require.True(t, strings.Contains(text, value), "%s lacks %.200q", path, value)
			}
		}
		return nil
	}))
	require.GreaterOrEqual(t, seen, 5)
}

func TestPopplerFindsEveryWord(t *testing.T) {
	e := documentEngine(t, nil)
	rapid.Check(t, func(r *rapid.T) {
		words := []string{"Pažyma"}
		text := func() string {
			from, stem := len(words), rapid.SampledFrom([]string{"ž", "Ąžuolas", "Ελλάδα", "България", strings.Repeat("W", 40)}).Draw(r, "stem")
			for range rapid.SampledFrom([]int{0, 1, 1, 1, 2, 3, 10, 80}).Draw(r, "words") {
				words = append(words, fmt.Sprintf("%s%d;", stem, len(words)))
			}
			return strings.Join(words[from:], rapid.SampledFrom([]string{" ", " ", "", "<br>"}).Draw(r, "between"))
		}
		page := bytes.NewBufferString("<h1>Pažyma</h1>")
		for range rapid.IntRange(1, 3).Draw(r, "blocks") {
			fmt.Fprintf(page, rapid.SampledFrom([]string{"<p>%s</p>", "<h2>%s</h2>", "<ul><li>%s</ul>", "<dl><dd>%s</dl>"}).Draw(r, "block")+"<table>", text())
			columns := rapid.IntRange(1, 6).Draw(r, "columns")
			for range rapid.IntRange(0, 4).Draw(r, "rows") {
				page.WriteString("<tr>")
				for range columns {
					page.WriteString("<td>" + text())
				}
			}
			page.WriteString("</table>")
		}
		document, err := makeDocument(t, e, transform.HTML, page.String(), transform.Step{Kind: transform.HTMLToPDF})
		require.NoError(r, err, "%#v", err)
		shown := strings.ReplaceAll(squeezed(popplerText(t, rig.Write(t, "page.pdf", document))), "•", "")
		require.Equal(r, strings.Join(words, ""), shown)
	})
}

func TestPdfsigAcceptsTheSeal(t *testing.T) {
	pair, err := keys.NewPair("Test seal", keys.MinOwnBits, time.Now().Add(-time.Hour), time.Now().Add(time.Hour))
	require.NoError(t, err)
	pinned, err := keys.ParsePinned(pair.Certificate)
	require.NoError(t, err)
	e := documentEngine(t, &evidenceconfig.Seal{Certificate: config.Certificate{Pinned: pinned}, Key: config.Path(rig.Write(t, "seal.key", pair.Key))})
	document, err := makeDocument(t, e, transform.JSON, `{"vardas": "Ūla"}`,
		transform.Step{Kind: transform.JSONToXML}, transform.Step{Kind: transform.GenericPDF, Title: "Pažyma", Seal: true})
	require.NoError(t, err)
	file := rig.Write(t, "sealed.pdf", document)
	rig.Run(t, "qpdf", "--check", file)
	require.Equal(t, "PažymaVardasŪla", squeezed(popplerText(t, file)))
	require.Contains(t, rig.Run(t, "pdfinfo", "-meta", file), "<pdfaid:part>3<")
	require.Contains(t, rig.Run(t, "pdfinfo", file), "Pažyma")

	verdict := func(file string) string {
		out, _ := exec.CommandContext(t.Context(), "pdfsig", "-nocert", file).CombinedOutput()
		return string(out)
	}
	for _, line := range []string{"Signature is Valid", "ETSI.CAdES.detached", "Total document signed", "Test seal"} {
		require.Contains(t, verdict(file), line)
	}
	require.Contains(t, verdict(rig.Write(t, "changed.pdf", bytes.Replace(document, []byte("Vartai"), []byte("Vartaj"), 1))), "Digest Mismatch")
}

func stylesheetOf(version, template string) string {
	return `<xsl:stylesheet version="` + version + `" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:output method="text"/>
		<xsl:param name="p"/><xsl:param name="empty"/><xsl:template match="/">` + template + `</xsl:template></xsl:stylesheet>`
}

func TestSaxonRunsLaterVersions(t *testing.T) {
	e := documentEngine(t, nil)
	run := func(version, template string) ([]byte, error) {
		return makeDocument(t, e, transform.XML, `<a><b>ž</b><b>č</b><b>ž</b></a>`, transform.Step{
			Kind: transform.XSLT, Output: transform.JSON, Stylesheet: stylesheetOf(version, template), Parameters: map[string]string{"p": `ū'), (`, "empty": ""},
		})
	}
	// XSLT 1.0 would give only the first of several values.
	out, err := run("2.0", `["<xsl:value-of select="distinct-values(//b), upper-case($p)"/><xsl:value-of select="$empty"/>"]`)
	require.NoError(t, err, "%#v", err)
	require.JSONEq(t, `["ž č Ū'), ("]`, string(out))
	out, err = run("3.0", `<xsl:text expand-text="yes">{map{'n': count(//b)}?n}</xsl:text>`)
	require.NoError(t, err, "%#v", err)
	require.Equal(t, "3", string(out))
	_, err = run("3.0", `<xsl:value-of select="string-length(string-join((1 to 100000) ! $p, string-join((1 to 1000) ! $p)))"/>`)
	require.ErrorContains(t, err, "past the memory limit", "%#v", err)
}

// Each stylesheet does read the test's file when nothing stops it, so both defences are shown to be needed and enough.
func TestTheGuardAndTheKernelEachKeepAFileFromAStylesheet(t *testing.T) {
	private := rig.Write(t, "private.xml", []byte("<a>private words</a>"))
	for _, row := range []struct{ version, xpath string }{
		{"1.0", `document('%s')`},
		{"1.0", `substring('private words', 1, 99 * (0 ordocument('%s')/a = 'private words'))`},
		{"3.0", `unparsed-text (: a :) ('%s')`},
		{"3.0", `Q{http://www.w3.org/2005/xpath-functions}doc('%s')`},
	} {
		text := stylesheetOf(row.version, `<xsl:value-of select="`+fmt.Sprintf(row.xpath, private)+`"/>`)
		sheet, input := rig.Write(t, "sheet.xsl", []byte(text)), rig.Write(t, "input.xml", []byte("<a/>"))
		bare := []string{"xsltproc", "--nonet", sheet, input}
		if row.version != "1.0" {
			bare = slices.Concat(saxonCommand[:4], []string{"-xsl:" + sheet, "-s:" + input})
		}
		require.Contains(t, rig.Run(t, bare[0], bare[1:]...), "private words")

		_, err := transform.Guard(text)
		require.ErrorContains(t, err, "is not allowed")
		if row.version == "1.0" && confine.Landlocked() {
			_, err = confine.Program{Command: []string{"xsltproc", "--nonet", confine.Script, "-"}, Env: []string{"XML_CATALOG_FILES="}, Memory: 64 << 20, Output: 1000}.
				Run(t.Context(), []byte(text), []byte("<a/>"))
			require.ErrorContains(t, err, "Permission denied")
		}
	}
}

func TestTheSandboxKeepsTheTranslationContract(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	texts, err := translator.Client{URL: p.Documents.TranslatorURL, HTTP: http.DefaultClient}.Translate(t.Context(), lang.Lithuanian, lang.English, []string{"Fizika"})
	require.NoError(t, err)
	require.Equal(t, []string{"[lt→en] Fizika"}, texts)
}
