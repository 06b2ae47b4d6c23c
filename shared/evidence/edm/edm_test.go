package edm_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/edm/edmtest"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

func written(m edm.Message) string { return string(xmldoc.Write(m.Element())) }

func TestWhatWeWriteReadsBackTheSame(t *testing.T) {
	for _, messages := range []map[string]edm.Message{edmtest.Messages(), edmtest.MessagesV2()} {
		for name, want := range messages {
			got, findings := edm.Read([]byte(written(want)))
			require.Zero(t, findings, name)
			require.Equal(t, want, got, name)
		}
	}
}

func TestEachBrokenRuleIsNamed(t *testing.T) {
	requireFindings(t, edmtest.Messages(), []change{
		{"request", `name="IssueDateTime"`, `name="Issued"`, "the slot IssueDateTime is missing", ""},
		{"request", `name="ExplicitRequestGiven"`, `name="PossibilityForPreview"`, "may appear only once", ""},
		{"request", "2026-05-04T12:00:00Z", "4 May", "is not an xs:dateTime", ""},
		{"request", "rim:BooleanValueType", "rim:StringValueType", "xsi:type must be BooleanValueType", ""},
		{"request", ">ER<", ">IP<", "exactly one Agent classified ER", ""},
		{"request", ">IP<", ">ER<", "exactly one Agent classified ER", ""},
		{"request", "EAS:0200", "0200", "schemeID must be urn:cef.eu", ""},
		{"request", "LeafClassWithRepositoryItem", "LeafClass", "returnType must be", ""},
		{"request", "DocumentQuery", "Query", "queryDefinition must be", ""},
		{"request", `name="AuthorizedRepresentativeLegalPerson"`, `name="LegalPerson"`, "either the slot NaturalPerson or LegalPerson", ""},
		{"request", "<sdg:LevelOfAssurance>High</sdg:LevelOfAssurance>", "", "LevelOfAssurance is missing", ""},
		{"request", "LT/ES/49202299924", "49202299924", "two countries", ""},
		{"request", "1992-02-29", "1993-02-29", "must be a date", ""},
		{"request", "sdg:ConformsTo", "sdg:Other", "needs a ConformsTo", ""},
		{"request", "<sdg:StringValue>B</sdg:StringValue>", "<sdg:BooleanValue>1</sdg:BooleanValue>", "values of one type", ""},
		{"request", `value="T1"`, `value="Z9"`, `"Z9" is not a known procedure`, ""},
		{"request", `lang="LT"`, `lang="lt"`, "", "two capital letters"},
		{"request", "application/xml", "text/csv", "", "not a known format"},
		{"request", "xmlns:sdg=", `xmlns:x="y" xmlns:sdg=`, "", ""},
		{"response", "Type:Success", "Type:Unavailable", "the slot ResponseAvailableDateTime is missing", ""},
		{"response", "Type:Success", "Type:PartialSuccess", "status must be", ""},
		{"response", `requestId="urn:uuid:`, `requestId="`, "requestId must be", ""},
		{"response", `href="cid:`, `href="https:`, "xlink:href must be", ""},
		{"unavailable", "Type:Unavailable", "Type:Success", "only with the status Unavailable", ""},
		{"preview", ">POST<", ">PATCH<", "is not one of [GET POST PUT]", ""},
		{"preview", `name="PreviewMethod"`, `name="Method"`, "the slot PreviewMethod is missing", ""},
		{"preview", "https://vartai", "javascript://vartai", "https address", ""},
		{"error-0004", "requestId=", "other=", "requestId is missing", ""},
		{"error-0003", "requestId=", "other=", "", ""},
		{"error-0005", "rs:TimeoutExceptionType", "rs:Other", "", "xsi:type should be"},
		{"request", `name="PreviewLocation"`, `name="ReturnLocation"`, `Slot["ReturnLocation"]: is not part of this version`, ""},
		{"request", "</sdg:DistributedAs>", "</sdg:DistributedAs><sdg:DistributedAs/>", "may appear only once", ""},
		{"request", "</sdg:Format>", "</sdg:Format><sdg:Language>LT</sdg:Language>", "Language: is not a field that we know", ""},
		{"response", "<rim:RepositoryItemRef", "<rim:Classification/><rim:RepositoryItemRef", "is not part of this version", ""},
	})
}

func TestOnlyADoubtMakesAReplyUnusable(t *testing.T) {
	for _, messages := range []map[string]edm.Message{edmtest.Messages(), edmtest.MessagesV2()} {
		sound := written(messages["response"])
		documents := len(messages["response"].(edm.Response).Evidence)
		for _, c := range []struct {
			pattern, with string
			usable        bool
		}{
			{`(EvidenceResponseIdentifier.*?<rim:Value>)`, "${1}urn:uuid:", true},
			{`(<sdg:Name[^>]*>)[^<]*`, "$1", true},
			{`<sdg:IssuingAuthority>.*?</sdg:IssuingAuthority>`, "", true},
			{`<sdg:IssuingDate>[^<]*`, "<sdg:IssuingDate>May", true},
			{`<rim:Slot name="(IssueDateTime|EvidenceProvider|SpecificationIdentifier)">.*?</rim:Slot>`, "", true},
			{`oots-edm:v[\d.]+`, "oots-edm:v2.1", true},
			{`requestId="urn:uuid:`, `requestId="`, true},
			{` xlink:title="[^"]*"`, "", true},
			{`</sdg:Evidence>`, "<sdg:Seal/></sdg:Evidence>", true},
			{`</sdg:DateOfBirth>`, "T00:00:00</sdg:DateOfBirth>", true},
			{`sdg:NaturalPerson`, "sdg:Person", true},
			{`(classificationNode=")A|(Type:)S`, "${1}${2}a", true},

			{` requestId="[^"]*"`, "", false},
			{`<sdg:IsAbout>.*?</sdg:IsAbout>`, "", false},
			{`<sdg:IsAbout>.*?</sdg:IsAbout>`, "$0$0", false},
			{`<sdg:DateOfBirth>[^<]*`, "<sdg:DateOfBirth>unknown", false},
			{`<rim:RepositoryItemRef[^>]*>`, "", false},
			{`href="cid:`, `href="https://`, false},
		} {
			m, findings := edm.Read([]byte(regexp.MustCompile(c.pattern).ReplaceAllString(sound, c.with)))
			require.Error(t, findings.Invalid(), c.pattern)
			require.Equal(t, c.usable, findings.Broken == nil, "%s: %v", c.pattern, findings.Broken)
			require.Len(t, m.(edm.Response).Evidence, documents)
		}
	}
}

func TestAnInvitationWithAnOddStatusIsStillOne(t *testing.T) {
	m, findings := edm.Read([]byte(strings.Replace(written(edmtest.Messages()["preview"]), "urn:oasis:names:tc:ebxml-regrep:ResponseStatusType:", "", 1)))
	require.NoError(t, findings.Broken)
	require.ErrorContains(t, findings.Flawed, "status must be")
	require.Equal(t, edmtest.Messages()["preview"], m)
}

func TestAnUnknownFieldDoesNotBreakARequest(t *testing.T) {
	for old, with := range map[string]string{
		"</sdg:Person>":         "<sdg:ShoeSize>38</sdg:ShoeSize></sdg:Person>",
		"<query:ResponseOption": `<rim:Slot name="Urgent"/><query:ResponseOption`,
	} {
		m, findings := edm.Read([]byte(strings.Replace(written(edmtest.Request()), old, with, 1)))
		require.NoError(t, findings.Broken)
		require.ErrorContains(t, findings.Flawed, "that we know")
		require.Equal(t, edmtest.Request(), m)
	}
}

// change is an edit of a written message, and what reading must then find.
type change struct{ message, old, new, broken, tolerated string }

func requireFindings(t *testing.T, messages map[string]edm.Message, changes []change) {
	for _, c := range changes {
		text := written(messages[c.message])
		require.Contains(t, text, c.old)
		_, findings := edm.Read([]byte(strings.ReplaceAll(text, c.old, c.new)))
		for want, got := range map[*string]error{&c.broken: findings.Invalid(), &c.tolerated: findings.Tolerated} {
			if *want == "" {
				require.NoError(t, got, c.new)
			} else {
				require.ErrorContains(t, got, *want)
			}
		}
	}
}

func TestVersions(t *testing.T) {
	request := edmtest.Request()
	request.Procedure, request.Requirements = "", nil
	_, findings := edm.Read([]byte(written(request)))
	require.ErrorContains(t, findings.Broken, "the slot Procedure is missing")

	for asked, answered := range map[edm.Version]edm.Version{"oots-edm:v1.0": "oots-edm:v1.0", "oots-edm:v1.1": "oots-edm:v1.1", "oots-edm:v3.0": edm.Current} {
		request.Version = asked
		require.NotContains(t, written(request), "Nationality")
		m, findings := edm.Read([]byte(written(request)))
		require.Equal(t, answered, m.(edm.Request).Reply("").Version)
		if asked == answered {
			require.Zero(t, findings)
		} else {
			require.ErrorIs(t, findings.Broken, edm.ErrVersion)
		}
	}
}

func TestAHugeMessageIsRefused(t *testing.T) {
	_, findings := edm.Read(make([]byte, 4<<20+1))
	require.ErrorContains(t, findings.Broken, "past the limit of 4 MiB")
}

// Whatever is accepted can be written again, and whatever is taken for a request can be refused.
func FuzzRead(f *testing.F) {
	for _, m := range edmtest.Messages() {
		f.Add([]byte(written(m)))
	}
	for _, m := range edmtest.MessagesV2() {
		f.Add([]byte(written(m)))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		m, findings := edm.Read(raw)
		if findings.Invalid() == nil {
			_, again := edm.Read([]byte(written(m)))
			require.NoError(t, again.Invalid())
		}
		if request, ok := m.(edm.Request); ok {
			_, refusal := edm.Read([]byte(written(edmtest.Refusal(request, edm.InvalidRequest))))
			require.NoError(t, refusal.Invalid())
		}
	})
}
