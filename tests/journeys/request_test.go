package journeys

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// searching starts a retrieval of a proof of birth, and goes as far as the choice of a country.
func searching(p *rig.Platform) (id string, b *rig.Browser) {
	order := p.Portal().Ask(sandbox.BirthRequirement, resident.PortalSubject(true))
	return order.ID, p.Browser().Open(order.RedirectURL).Press("action", "start")
}

func askEstonia(b *rig.Browser) *rig.Browser {
	return b.Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled()
}

// lastAsked returns the last request that we sent, which must break no rule.
func lastAsked(p *rig.Platform) (asked abroad.Asked) {
	p.Runtime.Settle()
	for _, entry := range p.Runtime.Peers.Network.Log() {
		if entry.Action == ebms.Request {
			message, findings := edm.Read(entry.Parts[0].Data)
			require.NoError(p.T, findings.Invalid())
			asked = abroad.Asked{Header: entry.Header, Request: message.(edm.Request)}
		}
	}
	return asked
}

func downloaded(p *rig.Platform, document client.EvidenceDocument) string {
	data, err := p.Portal().Download(p.T.Context(), document)
	require.NoError(p.T, err)
	return string(data)
}

func TestRequesting(t *testing.T) {
	t.Parallel()
	platform := rig.Start(t, rig.Options{Chaos: broker.Chaos{Duplicate: 1}})
	run := func(title, manner string, test func(*testing.T, *rig.Platform)) {
		t.Run(title, func(t *testing.T) { p := platform.For(t); p.Manner(manner); test(t, p) })
	}

	run("with a preview, and nothing for the portal until the person confirms", "preview", func(t *testing.T, p *rig.Platform) {
		id, b := searching(p)
		askEstonia(b)
		second := lastAsked(p)
		require.NotEmpty(t, second.PreviewLocation, "the second request did not wait for the person")
		require.Equal(t, edm.Current, second.Version)
		b.Press("action", "preview")
		require.Equal(t, "sandbox", b.URL.Query().Get("state"), "the link's own query is kept")
		b.Press("decision", "allow").Settled()
		require.Contains(t, b.Fetch(b.Link("View")).Text(), "Name Ūla Bandymaitė Born 1992-02-29")
		shown := b.Original("View")
		require.Equal(t, "text/plain; charset=utf-8", shown.Header.Get("Content-Type"))
		require.Equal(t, client.EvidencePending, p.Portal().StatusOf(id).State)
		require.Nil(t, p.Portal().StatusOf(id).Evidence)

		require.Equal(t, p.Manifest.Portal.URL, b.Press("decision", "allow").Settled().Link("Return"))
		got := p.Portal().StatusOf(id).Evidence
		require.Equal(t, shown.Source, downloaded(p, got.Originals[0]))
		require.Regexp(t, "^%PDF-", downloaded(p, got.Transformed[0]))
		require.NotRegexp(t, id+"|Bandymait", p.Log.String())
	})

	run("in 2.0 the way back is in the second request", "preview", func(t *testing.T, p *rig.Platform) {
		_, b := searching(p)
		b.Pick("country", "Finland").Pick("type", "Birth").Pick("provider", "Example Parish").Pick("format", "PDF").Press("action", "ask").Settled()
		second := lastAsked(p)
		require.Equal(t, []string{string(edm.V2), string(edm.V2), b.URL.String(), "example-parish-register"},
			[]string{string(second.Version), second.Specification, second.ReturnLocation, second.Recipient.ID})
		require.False(t, b.Press("action", "preview").URL.Query().Has("returnurl"))
		require.Equal(t, "provided", b.Press("decision", "allow").Settled().TextOf("outcome"))
	})

	run("the directory's questions, and a preview by POST", "preview", func(t *testing.T, p *rig.Platform) {
		_, b := searching(p)
		answers := func(town string) []string {
			return []string{"answer-" + eudirectory.PlaceQuestion, "home", "answer-" + eudirectory.ResidentQuestion, "false", "answer-" + eudirectory.TownQuestion, town}
		}
		b.Pick("country", "Germany").Pick("region-NUTS2", "Berlin")
		require.Contains(t, b.Fill("action", "next", answers(" ")...).Source, `aria-invalid="true"`)
		require.Equal(t, "answer_refused", refusalOn(b.Fill("action", "next", answers("B3rlin")...)))
		b.Fill("action", "next", answers("Köln <&>")...).Pick("format", "PDF").Press("action", "ask").Settled()
		asked := lastAsked(p)
		require.Equal(t, "example-registry-of-berlin", asked.Provider.ID.Value)
		require.Len(t, asked.Classifications, 3)
		require.Equal(t, []bool{false}, asked.Classifications[1].Booleans)
		require.Equal(t, []string{"Köln <&>"}, asked.Classifications[2].Strings)
		require.Equal(t, "not_found", b.Press("action", "preview").Press("", "").Press("decision", "deny").Settled().TextOf("outcome"))

		b.Open(b.Link("Search elsewhere")).Pick("country", "Spain").Pick("region-LAU", "Barcelona")
		require.Equal(t, "Example Registry of Barcelona", b.Items()["provider"])
	})

	run("a country with nothing for us", "preview", func(t *testing.T, p *rig.Platform) {
		for country, want := range map[string]string{"Malta": "country_lacks_evidence", "France": "no_evidence_provider"} {
			_, b := searching(p)
			require.Equal(t, want, refusalOn(b.Pick("country", country)))
		}
	})

	run("Lithuania answers through our own preview", "preview", func(t *testing.T, p *rig.Platform) {
		id, b := searching(p)
		b.Pick("country", "Lithuania").Pick("format", "PDF, LT")
		require.NotEmpty(t, b.TextOf("signs-in"))
		require.Empty(t, b.Press("action", "ask").SignInAs(sandbox.People[1]).TextOf("signs-in"), "the search goes on where it was")
		b.Press("action", "ask").Settled().Press("action", "preview").Press("action", "start").Settled()
		shown := b.Fetch(b.Link("Peržiūrėti")).Source
		b.Open(b.Press("decision", "allow").Link("Grįžti")).Settled().Press("decision", "allow").Settled()
		document := p.Portal().StatusOf(id).Evidence.Originals[0]
		require.Equal(t, shown, downloaded(p, document))
		require.Equal(t, "LT", document.Metadata.Language)
	})

	run("several documents, more of them, and only the chosen ones", "several", func(t *testing.T, p *rig.Platform) {
		id, b := searching(p)
		askEstonia(b)
		p.Manner("script")
		askEstonia(b.Open(b.Link("Fetch another")))
		hostile := b.Fetch(b.URL.String() + "/document?document=2-1")
		require.Contains(t, hostile.Source, "<script>")
		require.Equal(t, "application/octet-stream", hostile.Header.Get("Content-Type"))
		require.Regexp(t, "^attachment", hostile.Header.Get("Content-Disposition"))
		require.Contains(t, hostile.Header.Get("Content-Security-Policy"), "sandbox")

		require.Equal(t, "nothing_chosen", refusalOn(b.Fill("decision", "allow", "document", "9-9")))
		b.Fill("decision", "allow", "document", "1-3", "document", "2-1").Settled()
		got := p.Portal().StatusOf(id).Evidence
		require.Len(t, got.Originals, 2)
		require.Len(t, got.Transformed, 1)
		require.Contains(t, downloaded(p, got.Originals[0]), "1002")
	})

	for manner, outcome := range map[string]string{"empty": "not_found", "unavailable": "unavailable", "error": "EDM:ERR:0008", "invalid": "failed"} {
		run("a reply that is "+manner, manner, func(t *testing.T, p *rig.Platform) {
			id, b := searching(p)
			require.Equal(t, outcome, askEstonia(b).TextOf("outcome"))
			require.Equal(t, manner == "invalid", messagesOf(p, b.TextOf("exchange-id"))[1].IsFlagged())
			p.Manner("document")
			again := b.Form("action", "retry")
			require.Equal(t, "provided", b.Submit(again).Submit(again).Settled().TextOf("outcome"))
			require.Len(t, messagesOf(p, b.TextOf("exchange-id")), 4, "a form that came twice asked once")
			require.Equal(t, "withheld", b.Press("decision", "deny").TextOf("stage"))
			require.Equal(t, client.EvidenceFailed, p.Portal().StatusOf(id).State)
		})
	}

	run("a reply that names no provider", "flawed", func(t *testing.T, p *rig.Platform) {
		_, b := searching(p)
		require.Contains(t, askEstonia(b).Text(), "Example Population Office")
		require.Equal(t, evidence.Flawed, messagesOf(p, b.TextOf("exchange-id"))[1].State)
	})

	run("a reply must be to our request, from whom we asked, about whom we asked", "silent", func(t *testing.T, p *rig.Platform) {
		_, b := searching(p)
		askEstonia(b)
		reply := func(change func(*abroad.Asked)) evidence.MessageState {
			asked, documents := lastAsked(p), []ebms.Part{{MediaType: "application/xml", Data: []byte("<a/>")}}
			change(&asked)
			files := len(rig.Objects(t, p.Runtime.S3))
			m := asked.Pack(asked.Response(documents, p.Now()), documents, p.Now())
			p.Runtime.Peers.Gateway.InjectMessage(m)
			tickEvidence(p, 0)
			stored, err := p.SQL().Message(t.Context(), m.MessageID, true)
			require.NoError(t, err)
			require.Len(t, rig.Objects(t, p.Runtime.S3), files+1, "its body is kept, and its document is not")
			return stored.State
		}
		require.Equal(t, evidence.Unexpected, reply(func(a *abroad.Asked) { a.To = abroad.AccessPoint("LV") }))
		require.Equal(t, evidence.Unexpected, reply(func(a *abroad.Asked) { a.ID = "urn:uuid:" + eudirectory.TownQuestion }))
		require.Equal(t, evidence.Unexpected, reply(func(a *abroad.Asked) { a.Conversation = eudirectory.TownQuestion }))
		require.NotEmpty(t, b.Settled().TextOf("waiting"))
		require.Equal(t, evidence.Unreadable, reply(func(a *abroad.Asked) { a.Subject.Natural.Born = "1950-01-01" }))
		require.Equal(t, evidence.Unexpected, reply(func(*abroad.Asked) {}), "late")
		require.Empty(t, b.Settled().Link("View"))
		b.Press("action", "retry")
		require.Equal(t, evidence.Unreadable, reply(func(a *abroad.Asked) {
			a.Subject.Natural.EIDAS, a.Subject.Natural.GivenName = a.Subject.Natural.EIDAS+"0", "Dvynė"
		}))
	})

	run("one person cannot reach another's request or documents", "document", func(t *testing.T, p *rig.Platform) {
		id, b := searching(p)
		askEstonia(b)
		_, other := searching(p)
		for _, address := range []string{b.URL.String(), b.Link("View"), b.Link("Fetch another")} {
			require.Equal(t, "evidence_request_taken", other.Fetch(address).Problem())
			require.Equal(t, "evidence_request_taken", p.Browser().Open(address).Problem())
		}
		for _, decision := range []string{"allow", "deny"} {
			require.Equal(t, "evidence_request_taken", other.Submit(b.Form("decision", decision)).Problem())
		}
		require.Equal(t, client.EvidencePending, p.Portal().StatusOf(id).State)
	})

	run("signing in, if the portal demands it or knows too little", "document", func(t *testing.T, p *rig.Platform) {
		for _, order := range []client.Initiated{
			p.Portal().Ask(sandbox.BirthRequirement, resident.PortalSubject(false)), p.OtherPortal().Ask(sandbox.BirthRequirement, resident.PortalSubject(true)),
		} {
			b := p.Browser().Open(order.RedirectURL)
			require.NotEmpty(t, b.Fetch(order.RedirectURL+"/search?country=EE").TextOf("welcome"))
			require.Equal(t, "someone_else", refusalOn(b.Press("action", "start").SignInAs(sandbox.People[0])))
			askEstonia(b.Press("action", "sign-in").SignInAs(resident))
			require.Equal(t, edm.Assurance("Substantial"), lastAsked(p).Subject.Natural.Assurance, "the bank's level, not the portal's word")
		}
		namesake := p.Portal().Ask(sandbox.BirthRequirement, sandbox.People[2].PortalSubject(false))
		require.Equal(t, "someone_else", refusalOn(p.Browser().Open(namesake.RedirectURL).Press("action", "start").SignInAs(sandbox.Namesake)))
	})

	run("a company", "document", func(t *testing.T, p *rig.Platform) {
		subject := sandbox.CompanySubject(false)
		subject.NaturalPerson = nil
		b := p.Browser().Open(p.Portal().Ask(sandbox.CompanyRequirement, subject).RedirectURL)
		require.Equal(t, "someone_else", refusalOn(b.Press("action", "start").SignInAs(resident)))
		require.Equal(t, "provided", askEstonia(b.Press("action", "sign-in").SignInAs(sandbox.People[0])).TextOf("outcome"))
		asked := lastAsked(p)
		require.Equal(t, "LT/EE/"+sandbox.Company.Code, asked.Subject.Legal.EIDAS)
		require.Empty(t, asked.Representative.Natural.EIDAS, "a personal code does not leave the country")
	})

	run("the Common Services are down", "document", func(t *testing.T, p *rig.Platform) {
		id, b := searching(p)
		p.Trouble("common-services", sandbox.Down)
		require.Equal(t, "directory_unavailable", refusalOn(b.Pick("country", "Austria")))
		require.Equal(t, http.StatusServiceUnavailable, b.Status)
		p.Trouble("common-services", "")
		require.Equal(t, "country_lacks_evidence", refusalOn(b.Open(b.Link("Try again"))))
		require.NotEmpty(t, b.Press("decision", "leave").Press("decision", "deny").Link("Return"))
		require.Equal(t, client.EvidenceFailed, p.Portal().StatusOf(id).State)
	})
}

func TestRequestingWhileDomibusFails(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	p.Manner("document")
	_, b := searching(p)
	p.Trouble("domibus", sandbox.Down)
	require.NotEmpty(t, askEstonia(b).TextOf("stuck"))
	conversation := b.Press("action", "abandon").TextOf("exchange-id")
	require.Equal(t, evidence.Withdrawn, messagesOf(p, conversation)[0].State)
	b.Press("action", "retry")
	tickEvidence(p, 7*time.Minute)
	p.Trouble("domibus", "")
	tickEvidence(p, time.Minute)
	require.Equal(t, "EDM:ERR:0005", b.Settled().TextOf("outcome"))
	require.Empty(t, p.Runtime.Peers.Network.Log(), "nobody waits for that request any more")

	p.Runtime.Peers.Network.Set(abroad.AccessPoint("EE"), accesspoint.Unreachable)
	b.Press("action", "retry")
	tickEvidence(p, time.Minute)
	tickEvidence(p, time.Minute)
	require.NotEmpty(t, b.Settled().TextOf("undelivered"))
	p.Runtime.Peers.Network.Set(abroad.AccessPoint("EE"), accesspoint.Reachable)
	require.Equal(t, "provided", b.Press("action", "retry").Settled().TextOf("outcome"))
}

func TestRequestingTimesOutAndForgets(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	_, invited := searching(p)
	_, away := searching(p)
	askEstonia(invited)
	page := askEstonia(away).URL.String()
	away.Press("action", "preview").Open(page)
	p.Manner("document")
	unconfirmed, idle := searching(p)
	askEstonia(idle)
	handed, b := searching(p)
	conversation := askEstonia(b).TextOf("exchange-id")
	b.Press("decision", "allow").Settled()
	document := p.Portal().StatusOf(handed).Evidence.Originals[0]

	ser := p.Browser().Open(p.Manifest.Portal.SERURL+"?language=en").Press("action", "start").SignInAs(resident)
	number := askEstonia(ser).Press("decision", "allow").Settled().TextOf("number")
	files := len(rig.Objects(t, p.Runtime.S3))

	tickEvidence(p, 17*time.Minute)
	require.Equal(t, "EDM:ERR:0005", invited.Settled().TextOf("outcome"))
	require.NotEmpty(t, away.Settled().TextOf("waiting"))
	tickEvidence(p, 25*time.Minute)
	require.Equal(t, "EDM:ERR:0005", away.Settled().TextOf("outcome"))
	require.Equal(t, client.EvidenceFailed, p.Portal().StatusOf(unconfirmed).State)
	require.Equal(t, client.DocumentExpired, p.Portal().StatusOf(handed).Evidence.Originals[0].Availability)
	_, err := p.Portal().Download(t.Context(), document)
	require.Error(t, err)
	require.Len(t, rig.Objects(t, p.Runtime.S3), files-3, "one document was not confirmed, and another was not collected, nor its PDF")

	tickEvidence(p, 20*24*time.Hour)
	require.Equal(t, "evidence_request_unknown", ser.Settled().Problem())
	require.Contains(t, downloaded(p, p.Portal().StatusOf(number).Evidence.Originals[0]), "BANDYMAITĖ", "staff have longer")

	p.Advance(11 * 24 * time.Hour)
	p.Runtime.Tick(topology.Housekeeping, topology.Retention)
	row, err := p.SQL().Exchange(t.Context(), evidence.Requesting, conversation)
	require.NoError(t, err)
	require.NotRegexp(t, "Ūla|Bandymait|1992-02-29|"+resident.PersonalCode, row.Document)
	p.Advance(366 * 24 * time.Hour)
	p.Runtime.Tick(topology.Housekeeping, topology.Retention)
	require.Empty(t, rig.Objects(t, p.Runtime.S3))
	require.Equal(t, "evidence_request_unknown", p.Browser().Submit(browse.Form{Action: p.Manifest.Portal.SERURL + "X/start"}).Problem())
}
