package release

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// It keeps the writer in working order. With VARTAI_RECORD=fixture it also keeps what it wrote.
func TestThisVersionOpensWhatItWrites(t *testing.T) {
	t.Parallel()
	dir, path := t.TempDir(), filepath.Join(t.TempDir(), "next.zip")
	if os.Getenv("VARTAI_RECORD") == "fixture" {
		path = filepath.Join("testdata", "next.zip")
	}
	var f facts
	require.True(t, t.Run("write", func(t *testing.T) { f = write(install(t, dir, false)) }))
	pack(t, dir, f, path)
	open(t, path)
}

// write uses the platform, and stops with work of every kind under way.
func write(p installation) (f facts) {
	f.Certificate = string(rig.Pair("platform").Certificate)
	f.Packets, f.Cookies = map[string]map[string]string{}, map[string]map[string]string{}
	f.writePeople(p)
	f.writeOpenID(p)
	f.writePayments(p)
	f.writeEvidence(p)
	f.writeAdministration(p)
	p.Runtime.Tick(topology.Housekeeping, topology.Relay)
	p.Runtime.Tick(topology.Housekeeping, topology.Chain)
	f.Head = must(p.SQL().LastCheckpoint(p.T.Context())).Head
	f.writeTickets(p)

	p.Runtime.Settle()
	f.Time, f.Stored, f.Redis = p.Now(), p.stored(), rig.DumpRedis(p.T, p.redis)
	for _, command := range f.Redis {
		if string(command[0]) == "XADD" {
			f.Unfiled++
		}
	}
	return f
}

func (f *facts) writePeople(p installation) {
	b := p.signedIn(zydrunas)
	mandates := b.Link("Mandates")
	b.Open(b.Link("Profile")).Fill("action", "save", "address", "Ąžuolų g. 1", "email", "zydrunas@pastas.example")
	code := regexp.MustCompile(`\d{6}`).FindString(p.Browser().Open(p.InboxURL).Items()["zydrunas@pastas.example"])
	b.Fill("confirm", "email", "code", code)
	b.Open(mandates).Fill("action", "grant", "holder", egle.PersonalCode, "name", egle.FirstName)

	f.Tickets.Spent = p.ticketForProfile()
	b.Login(f.Tickets.Spent).Fill("decision", "allow", "remember", "yes")
	f.Packets[zydrunas.Login], f.Cookies[zydrunas.Login] = p.Collect(f.Tickets.Spent).Subject, cookiesOf(b)
	require.Subset(p.T, f.Packets[zydrunas.Login], map[string]string{"address": "Ąžuolų g. 1", "email": "zydrunas@pastas.example"})
}

func (p installation) ticketForProfile() string {
	return must(p.Client().Start(p.T.Context(), client.Request{Subject: []string{"id", "lt-personal-code", "address", "email"}}))
}

func (f *facts) writeOpenID(p installation) {
	flow := p.Flow("")
	tokens := flow.Finish(flow.Open(p.Browser()).SignInAs(ula).Press("decision", "allow"))
	f.OpenID.Subject, f.OpenID.AccessToken = rig.ClaimsOf(p.T, tokens.ID)["sub"], tokens.Access
	require.NotEmpty(p.T, f.OpenID.Subject)
}

func (f *facts) writeTickets(p installation) {
	f.Tickets.Issued, f.Tickets.InReview, f.Tickets.Allowed = p.Ticket(), p.Ticket(), p.Ticket()
	b := p.Browser().Login(f.Tickets.Allowed).SignInAs(ula)
	f.Packets[ula.Login] = b.Items()
	b.Press("decision", "allow")

	b = p.Browser().Login(f.Tickets.InReview).SignInAs(egle)
	f.ReviewPage, f.Packets[egle.Login], f.Cookies[egle.Login] = b.URL.String(), b.Items(), cookiesOf(b)
}

func (f *facts) writePayments(p installation) {
	service := p.ClientOf(p.Payments.PID, "service")
	f.Payments.Statuses = map[string][]client.PaymentStatus{}
	for _, outcome := range []string{"pay", "refuse", "open"} {
		b := p.Browser().Submit(browse.Form(must(service.PaymentForm(client.Payment{
			SenderID: "188600000", ReturnURL: p.Payments.ReturnURL, WebServiceURL: p.Payments.WebServiceURL, Cents: 1250, Language: "en",
			Message: "Rinkliava už leidimą", Correlation: outcome,
		}))))
		if outcome == "open" {
			f.Payments.OpenPage = b.URL.String()
		} else {
			p.atBank(b, outcome)
		}
		f.Payments.Statuses[outcome] = must(service.PaymentStatuses(p.T.Context(), outcome))
	}
	require.Equal(p.T, client.Paid, f.Payments.Statuses["pay"][0].State)
}

func (p installation) atBank(b *rig.Browser, outcome string) {
	b.Press("provider", p.Payments.Bank.ID).Press("", "").Press("outcome", outcome).Press("", "")
	p.Runtime.Settle()
}

func (f *facts) writeEvidence(p installation) {
	previewed := func() (*rig.Conversation, *rig.Browser) {
		c := p.Conversation("birth", ula)
		f.Preview.Link = c.Link()
		c.Again(f.Preview.Link)
		return c, p.Browser().Open(f.Preview.Link+"?language=en").Press("action", "start").Settled()
	}
	c, b := previewed()
	b.Press("decision", "allow")
	require.Len(p.T, c.Answer().Documents, 1)
	_, b = previewed()
	f.Preview.Document, f.Cookies[ula.Login] = b.Original("View").Source, cookiesOf(b)

	p.Manner("preview")
	order := p.Portal().Ask(sandbox.BirthRequirement, ula.PortalSubject(true))
	p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start").Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled().
		Press("action", "preview").Press("decision", "allow").Settled().Press("decision", "allow").Settled()
	f.Retrieval.ID, f.Retrieval.Documents = order.ID, p.downloads(order.ID)
}

func (f *facts) writeAdministration(p installation) {
	a := p.SignedIn("")
	a.Go("/admin/institutions/_new").Save(url.Values{"id": {"archive"}, "code": {"300000009"}, "name.lt": {"Archyvas"}, "name.en": {"Archive"}}).Saved()
	a.Go("/admin/settings").Save(url.Values{"file": {"45"}}).Saved()
	f.Administrator, f.Cookies["admin"] = a.Who.Email, cookiesOf(a.Browser)
}
