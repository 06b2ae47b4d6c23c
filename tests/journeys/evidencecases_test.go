package journeys

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/files"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// What other states and portals really send, which release 7555c04 got wrong.

func TestRequestsAsOtherStatesSendThem(t *testing.T) {
	t.Parallel()
	rig.ConformancePath(t, "")
	platform := rig.Start(t, rig.Options{})
	for _, c := range []struct {
		file, old, with, header string
		code                    edm.Code
	}{
		{file: "legal-phone-email", code: edm.NotAuthorized},
		{file: "gender-code-2.0", header: "oots-edm:v2.0"},
		{file: "no-explicit-request", code: edm.NotAuthorized},
		{file: "body20-no-properties"},
		{file: "header20-body12", header: "oots-edm:v2.0", code: edm.InvalidRequest},
		{file: "v21", header: "oots-edm:v2.1", code: edm.Unsupported},
		{file: "requester-name-echoed", code: edm.InvalidRequest},
		{file: "header20-body12", old: ">Example University<", with: ">Example University<"},
		{file: "header20-body12", old: "Level1>EE<", with: "Level1>ZZ<", code: edm.InvalidRequest},
		{file: "header20-body12", old: `"T2"`, with: `"ZZ9"`, code: edm.InvalidRequest},
	} {
		t.Run(c.file+c.with, func(t *testing.T) {
			p := platform.For(t)
			talk := unseen(p, resident)
			m := talk.Pack(talk.Request)
			body := bytes.Replace(rig.Case(t, "evidence/"+c.file+".xml"), []byte(c.old), []byte(c.with), 1)
			m.Parts[0].Data = regexp.MustCompile(`urn:uuid:[^"]*`).ReplaceAll(body, []byte(uuid.New().URN()))
			if m.Specification = c.header; c.header != "" {
				m.Exchange = uuid.NewString()
			}
			answer := talk.Submit(m).Answer()
			require.Equal(t, c.code, answer.Exception.Code, answer.Exception.Detail)
			require.Equal(t, c.code == "", len(answer.Documents) == 1)
			require.NotContains(t, answer.Requester.ID.Scheme, "nowhere")
			sent := messagesOf(p, talk.ID)[1].Header
			require.Equal(t, answer.Version == edm.V2, sent.Exchange != "")
			require.Equal(t, map[bool]string{true: string(edm.V2)}[answer.Version == edm.V2], sent.Specification)
		})
	}
}

func TestAFlawedReplyStillBringsItsDocument(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"response-id-urn-prefix.xml", "response-empty-issuer-name.xml"} {
		raw := rig.Case(t, "evidence/"+name)
		report, err := check.File(rig.Write(t, name, raw), check.Options{})
		require.NoError(t, err)
		require.Empty(t, report.Faults)
		require.NotEmpty(t, report.Warnings)

		p := rig.Start(t, rig.Options{})
		p.Manner("silent")
		id, b := searching(p)
		askEstonia(b)
		asked := lastAsked(p)
		m := asked.Pack(edm.Response{}, []ebms.Part{{ID: regexp.MustCompile(`cid:[^"]*`).FindString(string(raw)), MediaType: "application/pdf", Data: []byte("%PDF-1.7")}}, p.Now())
		m.Parts[0].Data = []byte(strings.NewReplacer("urn:uuid:3dcb5710-2b04-4d1b-b1fb-8fc7041edc04", asked.ID, "1990-04-12", resident.Birthday()).Replace(string(raw)))
		p.Runtime.Peers.Gateway.InjectMessage(m)
		tickEvidence(p, 0)
		b.Settled().Press("decision", "allow").Settled()
		require.Equal(t, "%PDF-1.7", downloaded(p, p.Portal().StatusOf(id).Evidence.Originals[0]))
		flagged, err := p.SQL().FlaggedMessages(t.Context(), time.Time{}, 10)
		require.NoError(t, err)
		require.Len(t, flagged, 1)
		require.Equal(t, evidence.Flawed, flagged[0].State)
	}
}

func TestOddOrdersMakeSoundRequests(t *testing.T) {
	t.Parallel()
	rig.ConformancePath(t, "")
	p := rig.Start(t, rig.Options{})
	p.Manner("silent")
	ask := func(name string) edm.Request {
		var request client.EvidenceRequest
		require.NoError(t, json.Unmarshal(rig.Case(t, "evidence/"+name), &request))
		request.CallbackURL, request.SessionID = p.Manifest.Portal.URL, "visit 7"
		order, err := p.Portal().Initiate(t.Context(), request)
		require.NoError(t, err)
		require.Equal(t, []string{"visit 7", "visit 7"}, []string{order.SessionID, p.Portal().StatusOf(order.ID).SessionID})
		p.Browser().Open(order.RedirectURL).Press("action", "start").
			Pick("country", "Finland").Pick("type", "Birth").Pick("provider", "Example Parish").Pick("format", "PDF").Press("action", "ask")
		return lastAsked(p).Request
	}
	require.Equal(t, "Unspecified", ask("initiate-representative-no-gender.json").Representative.Natural.Gender)
	require.Equal(t, &edm.Person{Assurance: "High", FamilyName: "Näidis", GivenName: "Kadri", Born: "1990-04-12"}, ask("initiate-short-values.json").Subject.Natural)
}

func TestAMemberStatesCodeListIsFoundByAnyOfItsAddresses(t *testing.T) {
	t.Parallel()
	list, err := files.Read(os.DirFS(rig.ConformancePath(t, "../cases/evidence")), "", "ms-codelist.gc")
	require.NoError(t, err)
	p := rig.Start(t, rig.Options{})
	editCatalogue(p, func(all *catalogue.Catalogue) { all.Classifiers = append(all.Classifiers, list.Classifiers...) })
	const address = "https://sr.acc.oots.tech.ec.europa.eu/codelists/EL/Towns"
	for source, known := range map[string]bool{address: true, address + "?redirect=yes": true, address[:len(address)-1]: false} {
		found, err := p.SQL().ClassifierFrom(t.Context(), source)
		if require.Equal(t, known, err == nil, source); known {
			require.Len(t, found.Values, 1)
			require.Equal(t, "First town", found.Values["T1"].EN)
		}
	}
}

func TestAReadableVersionGoesWithTheDocument(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	c := p.Conversation("birth", resident)
	c.Request.Version, c.Request.ReturnLocation, c.Request.Distribution.Associated = edm.V2, portalAbroad, []edm.DocumentRole{edm.HumanReadable}
	link := c.Link()
	c.Again(link)
	b := started(p, link)
	page, pdf := b.Fetch(b.Link("View")), b.Fetch(b.Link("The PDF"))
	require.NotEmpty(t, page.TextOf("outline"))
	require.Contains(t, page.Text(), "Family name Bandymaitė Personal code "+resident.PersonalCode)
	original := page.Fetch(page.Link("The original")).Source
	b.Press("decision", "allow")

	answer := c.Answer()
	require.Len(t, answer.Documents, 2)
	require.Equal(t, []string{original, pdf.Source}, []string{string(answer.Documents[0].Data), string(answer.Documents[1].Data)})
	require.Regexp(t, "^%PDF-", pdf.Source)
	require.Equal(t, []string{string(edm.HumanReadable), answer.Evidence[0].ObjectID}, []string{string(answer.Evidence[1].Role), answer.Evidence[1].BelongsTo})
}

func TestAPersonalCodeIsAskedForOnce(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	link := func(who sandbox.Person) string {
		c := p.Conversation("birth", who)
		c.Request.Subject.Natural.EIDAS = ""
		return c.Link()
	}
	b := started(p, link(resident)).Fill("action", "code", "personal_code", resident.PersonalCode).Settled()
	require.NotEmpty(t, b.Open(link(resident)).Press("action", "start").Settled().TextOf("documents"))
	require.NotEmpty(t, started(p, link(resident)).TextOf("guesses"), "another browser")
	require.NotEmpty(t, b.Open(link(sandbox.People[3])).Press("action", "start").TextOf("guesses"), "another person")
	p.Advance(time.Hour)
	require.NotEmpty(t, b.Open(link(resident)).Press("action", "start").TextOf("guesses"), "another visit")
}

func TestAPreviewIsEnteredAndLeftByPut(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	_, b := searching(p)
	form := url.Values{"returnurl": {portalAbroad}, "returnmethod": {"PUT"}}.Encode()
	for address, query := range map[string]string{p.Conversation("birth", resident).Link(): "?" + form, strings.TrimSuffix(b.URL.String(), "/search"): ""} {
		path := strings.TrimPrefix(address, p.URL)
		reply := p.Do(http.MethodPut, path, http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, strings.NewReader(form))
		require.Equal(t, http.StatusSeeOther, reply.Status)
		require.Equal(t, path+query, reply.Header.Get("Location"))
	}
}
