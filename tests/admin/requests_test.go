package admin

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func internalOnly(*tenant) string { return "any" }

// monitoredRetrieval stores a confirmed SER process of the tenant's.
func monitoredRetrieval(of *tenant) string {
	order := retrieve.Order{Simplified: true, Person: &edm.Person{GivenName: of.marker}}
	order.Portal.ID, order.Institution = of.marker, catalogue.Institution{ID: of.id, Name: lang.Text{LT: of.marker}}
	r := retrieve.Start(evidence.Terms{}, order, of.Now())
	r.Stage, r.Confirmed, r.Until = retrieve.Ready, of.Now(), of.Now().Add(time.Hour)
	document, err := json.Marshal(r)
	require.NoError(of.T, err)
	require.NoError(of.T, of.SQL().WriteExchange(of.T.Context(), evidencestore.ExchangeChange{
		Exchange: evidencestore.Exchange{ID: r.ID, Version: 1, Document: fmt.Sprintf(`{"format": 1, "exchange": %s}`, document)}, Core: &r.Core, Summary: r.Summary(),
	}))
	return r.ID
}

func unzipped(t *testing.T, file string) map[string]string {
	archive, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	require.NoError(t, err)
	files := map[string]string{}
	for _, f := range archive.File {
		content, err := f.Open()
		require.NoError(t, err)
		data, err := io.ReadAll(content)
		require.NoError(t, err)
		files[f.Name] = string(data)
	}
	return files
}

// requireFilters checks that each value keeps the one row that the list has, and that another drops it.
func requireFilters(t *testing.T, a *rig.Admin, list string, filters map[string][2]string) {
	for name, values := range filters {
		for i, rows := range []int{2, 1} {
			exported := a.Go(list + "?export=csv&from=&" + name + "=" + url.QueryEscape(values[i])).Source
			require.Equal(t, rows, strings.Count(exported, "\r\n"), "%s=%s: %s", name, values[i], exported)
		}
	}
}

// UC-ADM-EVREQ-01
func TestIncomingRequestsAreMonitored(t *testing.T) {
	p, who := start(t), sandbox.People[1]
	offers, err := edelivery.Offers()
	require.NoError(t, err)
	c := p.Conversation(offers[0].Type.ID, who)
	sent := c.Pack(c.Request)
	link := c.Submit(sent).Answer().Exception.PreviewLocation
	require.NotEmpty(t, link)

	a := p.SignedIn("")
	requireFilters(t, a, "/admin/incoming-requests", map[string][2]string{
		"conversation": {c.ID, "x"}, "message": {sent.MessageID, "x"}, "type": {offers[0].Type.Classification, "zzz"}, "subject": {"bandymaite", "zzz"},
		"procedure": {c.Request.Procedure, "W2"}, "country": {edm.Principal(c.Request.Requesters, edm.Requester).Address.Country, "MT"}, "to": {"2999-01-01", "2001-01-01"},
	})
	require.Contains(t, a.Go("/admin/incoming-requests?from=&state=failed").TextOf("rows"), "no records")
	require.Regexp(t, "ExecuteQueryRequest.*Handled.*ExceptionResponse", a.Go("/admin/incoming-requests?from=").Follow(":").TextOf("messages"))
	require.Contains(t, a.TextOf("history"), "requested")
	require.NotRegexp(t, "(?i)bandymait|"+who.PersonalCode, a.Fetch(a.Link("Anonymised request")).Source)
	require.Equal(t, string(sent.Parts[0].Data), a.Fetch(a.Link("01-request-1.xml")).Source)

	files := unzipped(t, a.Fetch(a.Link("ZIP")).Source)
	require.Len(t, files, 4)
	require.Contains(t, files["01-request-as4-header.xml"], sent.MessageID)
	require.Contains(t, files["02-exception-1.xml"], "PreviewLocation")
	require.NotContains(t, fmt.Sprint(files), link)
	require.Equal(t, audit.Download, a.LastAudited().Action)
	detail := a.URL.Path

	messages, err := p.SQL().Conversation(t.Context(), c.ID)
	require.NoError(t, err)
	_, err = p.SQL().UpdateMessage(t.Context(), messages[1], func(m *evidence.Message) { m.State, m.Problem = evidence.Undelivered, "EBMS:0005" })
	require.NoError(t, err)
	require.Contains(t, a.Go(detail).TextOf("messages"), "Undelivered EBMS:0005")
	require.Equal(t, p.URL+detail, a.Follow("Flagged messages").Link(c.ID))

	broken := c.Pack(c.Request)
	broken.Parts[0].Data = []byte("<unclosed>")
	c.Submit(broken).Answers()
	require.Contains(t, a.Follow("Flagged messages").TextOf("rows"), broken.MessageID+" Unreadable")

	p.Advance(367 * 24 * time.Hour)
	a = p.SignedIn("").Go(detail)
	require.Contains(t, unzipped(t, a.Fetch(a.Link("ZIP")).Source)["missing.sha256"], "01-request-1.xml")
}

func askedOfEstonia(b *rig.Browser) *rig.Browser {
	return b.Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled().Press("action", "preview").Press("decision", "allow").Settled()
}

func staffOfThePortal(t *testing.T, p *rig.Platform, right staff.Right) *rig.Admin {
	portals, err := evidencestore.Every[catalogue.Portal](t.Context(), p.SQL().EvidenceStore)
	require.NoError(t, err)
	return p.SignedIn(portals[0].Entry.Institution, right)
}

// UC-ADM-EVREQ-02
func TestOutgoingRequestsAreMonitoredByTheirInstitution(t *testing.T) {
	p := start(t)
	p.Manner("preview")
	order := p.Portal().Ask(sandbox.BirthRequirement, sandbox.People[1].PortalSubject(true))
	a := staffOfThePortal(t, p, staff.ExtOutgoingMonitor)
	require.NotContains(t, a.Go("/admin/outgoing-requests?from=").Follow(":").Source, order.ID, "it still opens the person's pages")
	person := askedOfEstonia(p.Browser().Open(order.RedirectURL).Press("action", "start"))
	require.NotContains(t, a.Settled().TextOf("files"), "response", "the person has not confirmed")
	p.Browser().Open(p.Manifest.Portal.SERURL).Press("action", "start").SignInAs(sandbox.People[0])
	require.NotContains(t, a.Fetch(p.URL+"/admin/outgoing-requests?from=&export=csv").Source, "PAVYZDAITIS", "a SER visitor who handed nothing over")
	person.Press("decision", "allow").Settled()
	require.Contains(t, a.Settled().TextOf("summary"), order.ID)
	require.Equal(t, "Provided", a.TextOf("state"))
	require.Contains(t, a.Fetch(a.Link("04-response-2")).Source, "Birth certificate")
	require.Len(t, unzipped(t, a.Fetch(a.Link("ZIP")).Source), 9)

	theirs := newTenant(p, "theirs", "Svetimoji")
	for range 101 {
		monitoredRetrieval(theirs)
	}
	requireFilters(t, a, "/admin/outgoing-requests", map[string][2]string{
		"number": {order.ID, "x"}, "stage": {"ready", "lapsed"}, "state": {"provided", "waiting"}, "country": {"EE", "FI"}, "portal": {p.Manifest.Portal.Username, p.Manifest.OtherPortal.Username},
	})
	require.Contains(t, printedText(t, a.Go("/admin/outgoing-requests?from=&export=pdf&language=lt").Source), "Paruošta")
	all := p.SignedIn("").Go("/admin/outgoing-requests?from=")
	require.Equal(t, 104, strings.Count(all.Fetch(all.Link("Export CSV")).Source, "\r\n"))
	require.Equal(t, 1, strings.Count(all.Follow("Next page").Follow("Next page").TextOf("rows"), "Svetimoji"))
	require.Contains(t, all.Follow("Created").TextOf("rows"), "Provided")
}

// UC-ADM-SER-01, UC-ADM-SER-02
func TestStaffOpenSERDocumentsOnlyOnTheRecord(t *testing.T) {
	p := start(t)
	p.Manner("preview")
	person := askedOfEstonia(p.Browser().Open(p.Manifest.Portal.SERURL+"?language=en").Press("action", "start").SignInAs(sandbox.People[1]))
	a := staffOfThePortal(t, p, staff.ExtSERMonitor).Follow("SER evidence")
	require.Contains(t, a.TextOf("rows"), "no records", "the person has not confirmed")
	number := person.Press("decision", "allow").Settled().TextOf("number")
	require.NotContains(t, a.Do("search", url.Values{"last_name": {"kita"}}).TextOf("rows"), number)
	a.Do("search", url.Values{"last_name": {"bandymaite"}}).Follow(number)

	require.Contains(t, a.Fetch(a.Link("View")).Source, "BANDYMAITĖ")
	require.Contains(t, a.Fetch(a.Link("Download")).Header.Get("Content-Disposition"), "attachment")
	require.Regexp(t, "Download 1-1.*"+a.Who.Email+".*Preview 1-1", a.Settled().TextOf("accesses"))
	require.Contains(t, a.Fetch(p.URL+"/admin/ser-processes").TextOf("rows"), a.Who.Email)
	monitor := staffOfThePortal(t, p, staff.ExtOutgoingMonitor).Go("/admin/outgoing-requests?from=").Follow(":")
	require.NotContains(t, monitor.Source, number, "with the portal's key, it would open the documents")
	require.Equal(t, "document_unknown", monitor.Go(monitor.URL.Path+"/file?name=04-response-2").Problem())

	_, err := p.SQL().DB.ExecContext(t.Context(), `ALTER TABLE audit_records RENAME TO out_of_reach`)
	require.NoError(t, err)
	require.Equal(t, http.StatusServiceUnavailable, a.Fetch(a.Link("View")).Status)
}
