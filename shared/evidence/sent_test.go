package evidence_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

func TestNoRequestMakesUsSendWhatBreaksARule(t *testing.T) {
	value := regexp.MustCompile(`>([^<]+)<|(?:schemeID|lang|value| id)="([^"]*)"`)
	odd := []string{"", "X", " X ", "ZZ", "zz", "US/ZZ/123456", "lt/ee/123456", "&lt;&amp;", "oots-edm:v2.1", strings.Repeat("9", 256), "urn:oasis:names:tc:ebcore:partyid-type:unregistered:nowhere"}
	provided := 0
	rapid.Check(t, func(t *rapid.T) {
		s := newSetting()
		s.offer.Type.ByName, s.request.Version = true, rapid.SampledFrom([]edm.Version{"oots-edm:v1.0", edm.Current, edm.V2}).Draw(t, "version")
		text := string(xmldoc.Write(s.request.Element()))
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			at := rapid.SampledFrom(value.FindAllStringSubmatchIndex(text, -1)).Draw(t, "place")
			text = text[:max(at[2], at[4])] + rapid.SampledFrom(odd).Draw(t, "value") + text[max(at[3], at[5]):]
		}
		came := header
		came.Exchange, came.Specification = rapid.SampledFrom([]string{"", "1", "00000000-0000-4000-8000-000000000001"}).Draw(t, "exchange"), rapid.SampledFrom([]string{"", "oots-edm:v2.0", "x"}).Draw(t, "said")
		read, findings := edm.Read([]byte(text))
		request := read.(edm.Request)
		p := provide.Start("id", terms, provide.NewAsk(came, request, noon), request, findings.Broken, []catalogue.Offer{s.offer}, noon)
		work(p, noon, record("hers", ulasCode))

		require.NotEmpty(t, p.Send)
		for _, out := range p.Send {
			sent := xmldoc.Write(out.Body.Element())
			_, findings := edm.Read(sent)
			require.NoError(t, findings.Invalid())
			require.NotRegexp(t, `>\s*X\s*</sdg:(Name|Title)|eidas">US/|nowhere"|lang="ZZ"`, string(sent))
			in2 := strings.Contains(string(sent), ">oots-edm:v2.0<")
			require.Equal(t, in2, ebms.IsUUID(out.Header.Exchange))
			require.Equal(t, map[bool]string{true: "oots-edm:v2.0"}[in2], out.Header.Specification)
			require.Equal(t, in2, out.Header.Exchange != "")
			provided += len(out.Documents)
		}
	})
	require.Positive(t, provided)
}

func TestAnAnswerHoldsNoMoreDocumentsThanOurGatewayTakes(t *testing.T) {
	s := newSetting()
	p := s.start()
	p.Terms.Documents, p.Terms.Size = 2, 1000
	work(p, noon, record("a", ulasCode), record("b", ulasCode), record("c", ulasCode))
	require.NoError(t, p.Admit("browser", provide.Proof{}, noon))
	require.Equal(t, 2, p.MostToShare())
	require.ErrorIs(t, p.Share("browser", []string{"a", "b", "c"}, noon), evidence.ErrTooManyDocuments)
	require.NoError(t, p.Share("browser", []string{"a", "c"}, noon))
}

func TestWeAskInThePersonsLanguage(t *testing.T) {
	for _, c := range []struct {
		portal  string
		reading lang.Language
		offered string
		want    string
	}{
		{"EN", lang.English, "EL EN", "EN"}, {"LT", lang.Lithuanian, "EL EN LT", "LT"}, {"LT", lang.English, "LT EN", "EN"},
		{"DE", lang.English, "EN DE", "DE"}, {"LT", lang.Lithuanian, "EL EN", "EN"}, {"LT", lang.Lithuanian, "EL FR", "EL"}, {"LT", lang.Lithuanian, "", ""},
	} {
		form := (&retrieve.Order{Language: c.portal}).InLanguage(edm.Distribution{Languages: strings.Fields(c.offered)}, c.reading)
		require.Equal(t, c.want, strings.Join(form.Languages, " "), c)
	}
}
