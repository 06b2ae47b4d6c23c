package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/translator"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

const personal = `<person><name>Slaptauskas</name><country>LV</country></person>`

func styled(output transform.Format, template string) transform.Chain {
	return transform.Chain{Input: transform.XML, Steps: []transform.Step{{Kind: transform.XSLT, Output: output, Stylesheet: `
		<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:v="urn:vartai:transform" exclude-result-prefixes="v">
		<xsl:output omit-xml-declaration="yes" encoding="UTF-8"/><xsl:param name="language"/><xsl:param name="today"/><xsl:param name="p"/>
		<xsl:template match="/" name="again"><xsl:param name="n" select="''"/>` + template + `</xsl:template></xsl:stylesheet>`}}}
}

func run(t *testing.T, s Settings, chain transform.Chain, job Job) (string, error) {
	if s.Deadline == 0 {
		s.Deadline = 5 * time.Minute
	}
	e, err := New(s)
	require.NoError(t, err)
	out, err := e.Run(t.Context(), chain, job)
	return strings.TrimSpace(string(out)), err
}

func TestAStylesheetGetsParametersAndClassifiers(t *testing.T) {
	job := Job{
		Data: []byte(personal), Language: lang.English, Now: time.Date(2026, 3, 28, 22, 30, 0, 0, time.UTC),
		Classifiers: map[string]map[string]lang.Text{"countries": {"LV": {LT: "Latvija", EN: "Latvia"}, "EE": {LT: "Estija"}}},
	}
	chain := styled(transform.XML, `<r><xsl:value-of select="concat($language, ' ', $today, ' ', $p, ' ',
		/*/v:classifier[@id='countries']/v:entry[@code=current()/person/country]/@label)"/></r>`)
	chain.Steps[0].Classifiers, chain.Steps[0].Parameters = []string{"countries"}, map[string]string{"p": `ž'),name(/*),('"`}
	out, err := run(t, Settings{}, chain, job)
	require.NoError(t, err)
	require.Equal(t, `<r>en 2026-03-29 ž'),name(/*),('" Latvia</r>`, out)

	chain.Steps[0].Stylesheet = styled(transform.XML, `<xsl:copy-of select="."/>`).Steps[0].Stylesheet
	out, err = run(t, Settings{}, chain, job)
	require.NoError(t, err)
	require.True(t, strings.HasSuffix(out, "\n"+personal), out)

	_, err = run(t, Settings{}, chain, Job{Data: job.Data})
	require.ErrorContains(t, err, `classifier "countries" is missing`)
}

func TestWhatXsltprocWouldRefuseByDefault(t *testing.T) {
	length := styled(transform.XML, `<r><xsl:value-of select="string-length(.)"/></r>`)
	for data, want := range map[string]string{
		"<a>" + strings.Repeat("ab&amp;", 3_500_000) + "</a>":       "<r>10500000</r>",
		`<a xmlns="Registras">ab</a>`:                               "<r>2</r>",
		`<a xmlns="http://example.lt/pažyma" xmlns:b="a b">abc</a>`: "<r>3</r>",
	} {
		out, err := run(t, Settings{}, length, Job{Data: []byte(data)})
		require.NoError(t, err, "%.60s", data)
		require.Equal(t, want, out)
	}
}

func TestEveryParameterThatIsAllowedArrives(t *testing.T) {
	chain := styled(transform.XML, `<r><xsl:value-of select="concat($language, $today, $p)"/></r>`)
	chain.Steps[0].Parameters = map[string]string{"p": strings.Repeat(`'"`, transform.MaxValue/2)}
	for i := range 28 {
		chain.Steps[0].Parameters[fmt.Sprint("q", i)] = "a"
	}
	out, err := run(t, Settings{}, chain, Job{Data: []byte(personal), Now: time.Date(2026, 1, 2, 12, 0, 0, 0, time.UTC)})
	require.NoError(t, err)
	require.Equal(t, "<r>lt2026-01-02"+strings.Repeat(`'"`, transform.MaxValue/2)+"</r>", out)

	chain.Steps[0].Parameters["last"] = "a"
	_, err = run(t, Settings{}, chain, Job{Data: []byte(personal)})
	require.ErrorContains(t, err, "limit of 31 parameters")
}

// recursing calls the template twice over, to a depth of 60.
func recursing(work string) string {
	const call = `<xsl:call-template name="again"><xsl:with-param name="n" select="concat($n, '.')"/></xsl:call-template>`
	return work + `<xsl:if test="string-length($n) &lt; 60">` + call + call + `</xsl:if>`
}

func TestAFailureNamesItsCauseButNoData(t *testing.T) {
	second := styled(transform.XML, "<r/>")
	second.Steps[0].Stylesheet = strings.Replace(second.Steps[0].Stylesheet, "1.0", "2.0", 1)
	for _, row := range []struct {
		settings             Settings
		chain                transform.Chain
		data, reason, detail string
	}{
		{chain: styled(transform.XML, `<r/><xsl:message><xsl:value-of select="//name"/></xsl:message>`), reason: "step 1 (xslt): the stylesheet failed", detail: "Slaptauskas"},
		{chain: styled(transform.XML, `<r/>`), data: `<Slaptauskas>`, reason: "input is not sound XML", detail: "Slaptauskas"},
		{chain: styled(transform.XML, `<r/>`), data: `<!DOCTYPE a []><a/>`, reason: "DOCTYPE"},
		{chain: styled(transform.XML, `<r/>`), data: `<a><classifier xmlns="urn:vartai:transform"/></a>`, reason: "kept for classifiers"},
		{chain: styled(transform.XML, `<r/><r/>`), reason: "output is not sound XML"},
		{chain: styled(transform.JSON, `{`), reason: "output is not sound JSON"},
		{chain: styled(transform.HTML, ``), reason: "made nothing"},
		{chain: styled(transform.XML, `<xsl:copy-of select="document('')"/>`), reason: "chain is faulty", detail: "document()"},
		{chain: styled(transform.XML, `<r data-translate-from="en">a</r>`), reason: "set evidence.transformations.translator"},
		{chain: second, reason: "XSLT 2.0 needs Saxon"},
		{chain: second, settings: Settings{Saxon: []string{"absent-java", "Transform"}}, reason: "not installed"},
		{chain: styled(transform.XML, recursing("")), settings: Settings{Deadline: 200 * time.Millisecond}, reason: "past the deadline of 200ms"},
		{chain: styled(transform.XML, "<r>"+strings.Repeat("a", 2000)+"</r>"), settings: Settings{Output: 1024}, reason: "past the limit of 1 KiB"},
		{chain: transform.Chain{Input: transform.XML, Steps: []transform.Step{{Kind: transform.GenericPDF, Seal: true}}}, reason: "set evidence.transformations.seal"},
	} {
		if row.data == "" {
			row.data = personal
		}
		_, err := run(t, row.settings, row.chain, Job{Data: []byte(row.data)})
		require.ErrorContains(t, err, row.reason)
		require.NotErrorIs(t, err, ErrTemporary, row.reason)
		require.NotContains(t, err.Error(), "Slaptauskas")
		failure, _ := errors.AsType[*Failure](err)
		require.Contains(t, failure.Detail, row.detail)
	}
}

func TestACallThatEndsMayBeRetried(t *testing.T) {
	e, err := New(Settings{Deadline: time.Hour, Parallel: 1})
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	for range 2 { // first while it runs, then before it starts
		_, err = e.Run(ctx, styled(transform.XML, recursing("")), Job{Data: []byte(personal)})
		require.ErrorIs(t, err, ErrTemporary)
	}
	_, err = e.Run(t.Context(), styled(transform.XML, "<r/>"), Job{Data: []byte(personal)})
	require.NoError(t, err, "the turn was given back")
}

func TestMarkedTextIsTranslated(t *testing.T) {
	var status, calls atomic.Int32
	service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		var q translator.Question
		if json.NewDecoder(r.Body).Decode(&q) != nil || r.Header.Get("Authorization") != "Bearer token" {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		for i, text := range q.Texts {
			q.Texts[i] = "<" + string(q.From+q.To) + ">" + text
		}
		w.WriteHeader(int(status.Load()))
		_ = json.NewEncoder(w).Encode(translator.Answer{Texts: q.Texts})
	}))
	defer service.Close()
	in := func(language lang.Language, format transform.Format) (string, error) {
		return run(t, Settings{Translator: translator.Client{URL: service.URL, Token: "token", HTTP: service.Client()}},
			styled(format, `<p data-translate-from="lt">Fizika <b data-translate-from="">Ūla</b><i>Fizika</i></p>`), Job{Data: []byte(personal), Language: language})
	}
	status.Store(http.StatusOK)
	for _, format := range []transform.Format{transform.XML, transform.HTML} {
		out, err := in(lang.English, format)
		require.NoError(t, err)
		require.Contains(t, out, `<p>&lt;lten&gt;Fizika <b>Ūla</b><i>&lt;lten&gt;Fizika</i></p>`)
		out, err = in(lang.Lithuanian, format)
		require.NoError(t, err)
		require.Contains(t, out, `<p>Fizika <b>Ūla</b><i>Fizika</i></p>`)
	}
	require.EqualValues(t, 2, calls.Load())
	for code, retry := range map[int32]bool{http.StatusServiceUnavailable: true, http.StatusTooManyRequests: true, http.StatusForbidden: false} {
		status.Store(code)
		_, err := in(lang.English, transform.XML)
		require.ErrorContains(t, err, "translation service")
		require.Equal(t, retry, errors.Is(err, ErrTemporary), code)
	}
}

func TestTheOutlineShowsEveryValueAsText(t *testing.T) {
	root, err := new(Engine).parseXML("", []byte(`<a:birthEvidence xmlns:a="urn:a" id="7"><child><dateOfBirth zone="Z">&lt;b></dateOfBirth>mixed</child>
		<ISCEDLevel>3</ISCEDLevel><n/><n>`+strings.Repeat("QUJD", 500)+`</n></a:birthEvidence>`))
	require.NoError(t, err)
	page := string(outline(root, "", lang.English))
	for _, part := range []string{
		"<h1>Birth evidence</h1>", ">Id</td><td>7<", ">Child</th>", ">Date of birth</td><td>&lt;b&gt;", "(Zone: Z)", ">mixed<",
		">Birth evidence</th>", ">ISCED level</td><td>3<", ">N 1</td><td>–<", "2000 base64 characters",
	} {
		_, rest, found := strings.Cut(page, part)
		require.True(t, found, "%s is not in %s", part, page)
		page = rest
	}
}
