package release

import (
	"crypto/rsa"
	"encoding/json"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestWhatEachVersionStoredOpens(t *testing.T) {
	t.Parallel()
	fixtures := must(filepath.Glob("testdata/*.zip"))
	require.NotEmpty(t, fixtures)
	for _, path := range fixtures {
		t.Run(filepath.Base(path), func(t *testing.T) { open(t, path) })
	}
}

// open starts this version on a fixture, at the moment when that was written, and finishes its work.
func open(t *testing.T, path string) {
	dir, f := unpack(t, path)
	// Today's shipped catalogue would replace the stored one.
	platform := install(t, dir, true)
	rig.LoadRedis(t, platform.redis, f.Redis...)
	platform.Advance(time.Until(f.Time))
	for _, step := range []struct {
		name  string
		check func(installation)
	}{
		{"documents", f.openStored}, {"audit", f.openAudit}, {"tickets", f.openTickets}, {"OpenID", f.openOpenID}, {"people", f.openPeople},
		{"payments", f.openPayments}, {"evidence", f.openEvidence}, {"administration", f.openAdministration},
	} {
		t.Run(step.name, func(t *testing.T) { step.check(installation{platform.For(t), platform.redis}) })
	}
}

func (f *facts) openStored(p installation) {
	today := p.stored()
	values := func(document json.RawMessage) []string {
		var root yaml.Node
		require.NoError(p.T, yaml.Unmarshal(document, &root))
		return valuesOf("", root.Content[0])
	}
	for name, document := range f.Stored {
		require.Contains(p.T, today, name)
		require.Subset(p.T, values(today[name]), values(document), name)
	}
}

// valuesOf lists a JSON document's values by their paths, so that a later one may have more.
func valuesOf(path string, node *yaml.Node) (lines []string) {
	if node.Kind == yaml.ScalarNode {
		return []string{path + "=" + node.Value}
	}
	for i, child := range node.Content {
		if node.Kind == yaml.SequenceNode {
			lines = append(lines, valuesOf(path+"."+strconv.Itoa(i), child)...)
		} else if i%2 == 1 {
			lines = append(lines, valuesOf(path+"."+node.Content[i-1].Value, child)...)
		}
	}
	return lines
}

func (f *facts) openAudit(p installation) {
	trusted := []*rsa.PublicKey{must(keys.ParsePinned([]byte(f.Certificate))).Key, &rig.Key("platform").PublicKey}
	verify := func() audit.Report {
		report := must(p.SQL().VerifyAudit(p.T.Context(), audit.NewVerifier(trusted, f.Head)))
		require.Empty(p.T, report.Faults)
		return report
	}
	before := verify()
	require.Equal(p.T, f.Head, before.Head)
	require.Positive(p.T, before.Covered)
	require.Positive(p.T, f.Unfiled)
	p.Runtime.Tick(topology.Housekeeping, topology.Relay)
	p.Runtime.Tick(topology.Housekeeping, topology.Chain)
	require.Equal(p.T, before.Covered+before.Waiting+int64(f.Unfiled), verify().Covered)
}

func (f *facts) openTickets(p installation) {
	require.Equal(p.T, f.Packets[ula.Login], p.Collect(f.Tickets.Allowed).Subject)
	require.Equal(p.T, "ticket_spent", p.Refusal(f.Tickets.Spent))

	p.browserWith(f.Cookies[egle.Login]).Open(f.ReviewPage).Press("decision", "allow")
	require.Equal(p.T, f.Packets[egle.Login], p.Collect(f.Tickets.InReview).Subject)

	p.Browser().Login(f.Tickets.Issued).SignInAs(ula).Press("decision", "allow")
	require.Equal(p.T, f.Packets[ula.Login], p.Collect(f.Tickets.Issued).Subject, "a new sign-in finds the same id")
}

func (f *facts) openOpenID(p installation) {
	if f.OpenID.Subject == "" {
		p.T.Skip("that version had none")
	}
	require.Equal(p.T, f.OpenID.Subject, p.UserInfo(f.OpenID.AccessToken).Claims(p.T)["sub"])
	flow := p.Flow("")
	tokens := flow.Finish(flow.Open(p.Browser()).SignInAs(ula).Press("decision", "allow"))
	require.Equal(p.T, f.OpenID.Subject, rig.ClaimsOf(p.T, tokens.ID)["sub"])
}

func (f *facts) openPeople(p installation) {
	ticket := p.ticketForProfile()
	b := p.browserWith(f.Cookies[zydrunas.Login]).Login(ticket)
	require.Empty(p.T, b.Buttons("provider"), "the session goes on")
	require.Empty(p.T, b.Press("role", "self").Buttons("decision"), "and so does the consent")
	require.Equal(p.T, f.Packets[zydrunas.Login], p.Collect(ticket).Subject)
	require.Contains(p.T, b.Open(origin+topology.MandatesPath).TextOf("granted"), egle.PersonalCode)

	var grantor string
	require.NoError(p.T, p.SQL().DB.QueryRowContext(p.T.Context(), `SELECT grantor_code FROM mandates`).Scan(&grantor))
	require.Equal(p.T, zydrunas.PersonalCode, grantor)

	b = p.Browser().Login(p.Ticket()).SignInAs(egle)
	require.Contains(p.T, b.Open(b.Link("Act for someone else")).Text(), sandbox.Company.Name)
}

func (f *facts) openPayments(p installation) {
	service := p.ClientOf(p.Payments.PID, "service")
	require.Len(p.T, f.Payments.Statuses, 3)
	for correlation, want := range f.Payments.Statuses {
		require.Equal(p.T, want, must(service.PaymentStatuses(p.T.Context(), correlation)))
	}
	p.atBank(p.Browser().Open(f.Payments.OpenPage), "pay")
	require.Equal(p.T, client.Paid, must(service.PaymentStatuses(p.T.Context(), "open"))[0].State)
}

func (f *facts) openEvidence(p installation) {
	require.Equal(p.T, f.Retrieval.Documents, p.downloads(f.Retrieval.ID))

	b := p.browserWith(f.Cookies[ula.Login]).Open(f.Preview.Link)
	require.Equal(p.T, f.Preview.Document, b.Original("View").Source)
	b.Press("decision", "allow").Settled()
	sent := p.Runtime.Peers.Network.Log()
	require.Len(p.T, sent, 1)
	require.Equal(p.T, f.Preview.Document, string(must(abroad.Unpack(sent[0].Message)).Documents[0].Data))
}

func (f *facts) openAdministration(p installation) {
	require.Contains(p.T, p.browserWith(f.Cookies["admin"]).Open(origin+"/admin/institutions/archive").Text(), "300000009")
	a := (&rig.Admin{Browser: p.Browser()}).SignIn(f.Administrator, rig.AdminPassword)
	require.Equal(p.T, "45", a.Go("/admin/settings").Form("do", "save").Fields.Get("file"))
}
