package access

import (
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func askEstonia(b *rig.Browser) *rig.Browser {
	return b.Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask")
}

func TestANewKeyEndsWhatTheOldOneAskedFor(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	p.Manner("document")
	begin := func() *rig.Browser {
		return p.Browser().Open(p.Portal().Ask(sandbox.BirthRequirement, ula.PortalSubject(true)).RedirectURL+"?language=en").Press("action", "start")
	}
	waiting, answered := begin(), askEstonia(begin()).Settled()
	results, document, handOver := answered.URL.String(), answered.Link("View"), answered.Form("decision", "allow")
	p.Manner("preview")
	invited := askEstonia(begin()).Settled()
	require.NoError(t, p.SQL().SetPortalKey(t.Context(), p.Manifest.Portal.Username, "another key", p.Now()))
	require.Equal(t, "evidence_request_unknown", askEstonia(waiting).Problem())
	require.Equal(t, "evidence_request_unknown", answered.Open(results).Problem())
	require.Equal(t, "evidence_request_unknown", answered.Open(document).Problem())
	require.Equal(t, "evidence_request_unknown", answered.Submit(handOver).Problem())
	require.Equal(t, "evidence_request_unknown", invited.Press("action", "preview").Problem())
}

func TestAPortalDownloadsADocumentOnlySoOften(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	p.Manner("document")
	portal := p.Portal()
	order := portal.Ask(sandbox.BirthRequirement, ula.PortalSubject(true))
	askEstonia(p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start")).Settled().Press("decision", "allow").Settled()
	document := portal.StatusOf(order.ID).Evidence.Originals[0]
	require.Equal(t, 200, accepted(202, func(int) string {
		if _, err := portal.Download(t.Context(), document); err != nil {
			require.ErrorContains(t, err, "200 downloads")
			return err.Error()
		}
		return ""
	}))
}

func TestAnInstitutionLearnsNothingOfSomeoneWhoDeclined(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	p.Manner("document")
	monitor := p.SignedIn(p.Admin.External.Institution)
	for decision, want := range map[string]int{"deny": http.StatusNotFound, "allow": http.StatusOK} {
		order := p.Portal().Ask(sandbox.BirthRequirement, ula.PortalSubject(false))
		b := askEstonia(p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start").SignInAs(ula)).Settled()
		page := "/admin/outgoing-requests/" + b.TextOf("exchange-id")
		require.Equal(t, http.StatusNotFound, monitor.Go(page).Status)
		b.Press("decision", decision).Settled()
		require.Equal(t, want, monitor.Go(page).Status, decision)
	}

	one := retrieve.Retrieval{Visitor: "someone", Confirmed: p.Now(), Queries: make([]retrieve.Query, 2), Documents: []retrieve.Document{{Query: 0}}}
	require.True(t, one.IsPrivate(), "what the second search found was withheld")
	anonymised := one
	anonymised.Queries = []retrieve.Query{{Verdict: &evidence.Verdict{}}, {Verdict: &evidence.Verdict{}}}
	anonymised.Anonymise(p.Now())
	require.True(t, anonymised.IsPrivate(), "the portal still knows whose number it was")
	one.Documents = append(one.Documents, retrieve.Document{Query: 1})
	require.False(t, one.IsPrivate())
}

func TestAnInstitutionLiftsNoBlockOfAnother(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	inside, old, next := p.SignedIn(""), p.SignedIn(p.Admin.External.Institution), p.SignedIn("nsa")
	const portal = "/admin/portals/example-portal"
	old.Go(portal).Follow("Disable").Save(nil).Saved()
	inside.Go(portal).Follow("Edit").Save(url.Values{"institution": {"nsa"}}).Saved()
	require.Equal(t, "set_by_platform", next.Go(portal+"/enable").Problem())

	blocked := staff.Administrator{Institution: "old", Blocked: true, BlockedByInstitution: true}
	moved, err := inside.Who.Transfer(blocked, "nsa", nil, p.Now())
	require.NoError(t, err)
	require.True(t, moved.Blocked)
	require.False(t, next.Who.MayLift(moved.BlockedByInstitution))
}
