//go:build full

package privacy

import (
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/demo"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const email, phone, address = "laiskai@pastas.example", "37060000001", "Kaštonų alėja"

var (
	zydrunas, ula, egle, ceslovas = sandbox.People[0], sandbox.People[1], sandbox.People[2], sandbox.People[3]
	// stranger is in no register.
	stranger = sandbox.Person{PersonalCode: rig.NewPersonalCode(), FirstName: "Nežinia", LastName: "Nepažįstamasis"}
)

var journeys = []struct {
	name string
	play func(*rig.Platform)
}{
	{"demos", demos}, {"providers", providers}, {"roles", roles}, {"own pages", ownPages}, {"corrections", corrections},
	{"refused sign-ins", refusedSignIns}, {"refused messages", refusedMessages}, {"refused evidence", refusedEvidence}, {"administration", administration},
}

func demos(p *rig.Platform) {
	for name, journey := range demo.Journeys {
		require.NoError(p.T, journey(p.T.Context(), &demo.Stage{URL: p.URL, Sandbox: p.Manifest, Script: io.Discard, Transport: http.DefaultTransport}), name)
	}
}

func withCard(b *rig.Browser, card, person, answer string) *rig.Browser {
	return b.Open(b.Press("provider", card).Link("simulated reader")).Fill("person", person, "answer", answer).Press("", "")
}

func atBank(b *rig.Browser, bank, person, answer string) *rig.Browser {
	if b.Press("provider", bank); len(b.Buttons("person")) == 0 {
		b.Press("", "")
	}
	return b.Fill("person", person, "answer", answer).Press("", "")
}

func providers(p *rig.Platform) {
	for _, signIn := range []func(*rig.Browser){
		func(b *rig.Browser) { atBank(b, p.Banks.Banklink.ID, ceslovas.Login, "") },
		func(b *rig.Browser) { atBank(b, p.Banks.Citadele.ID, egle.Login, "") },
		func(b *rig.Browser) { withCard(b, "auth.lt.identity.card", egle.Login, "") },
		func(b *rig.Browser) { withCard(b, "auth.lt.government.employee.card", ula.Login, "") },
		func(b *rig.Browser) { b.Press("provider", "auth.eidas").Press("person", "greta") },
		func(b *rig.Browser) { b.Press("provider", "auth.eidas").Press("person", "janis") },
		func(b *rig.Browser) { b.Press("provider", "auth.login.pass").Fill("", "", "login", ula.Login) },
		func(b *rig.Browser) {
			b.Press("provider", "auth.signatureProvider").Fill("step", "start", "personal_code", ceslovas.PersonalCode)
			p.Browser().Open(p.LTID.DeviceURL).Press("decision", "confirm")
			b.Press("step", "check")
		},
	} {
		ticket, err := p.Client().Start(p.T.Context(), client.Request{Subject: sandbox.Wanted, CustomData: ula.LastName})
		require.NoError(p.T, err)
		b := p.Browser().Login(ticket)
		signIn(b)
		b.Press("decision", "allow")
		require.NotEmpty(p.T, p.Collect(ticket).Subject["lastName"])
	}
}

func signedIn(p *rig.Platform, who sandbox.Person) *rig.Browser {
	return p.Browser().Open(p.URL+"/portal/?language=en").Press("action", "sign-in").SignInAs(who)
}

func roles(p *rig.Platform) {
	actAs := func(who sandbox.Person, role string) {
		b := signedIn(p, who).Open(p.Service.URL).Press("", "")
		b.Open(b.Link("Act for someone else")).Press("role", role).Press("decision", "allow").Press("", "")
		require.Contains(p.T, b.Text(), who.PersonalCode)
	}
	head := signedIn(p, zydrunas).Open(p.URL+topology.MandatesPath).Fill("action", "grant", "holder", egle.PersonalCode, "name", egle.FirstName)
	actAs(egle, "company:"+sandbox.Company.Code)
	actAs(ula, "child:"+sandbox.Child.PersonalCode)
	head.Press("revoke", head.Buttons("revoke")[0])
}

// corrections starts from a link and a mandate that the registers do not stand by.
func corrections(p *rig.Platform) {
	ctx, store := p.T.Context(), p.SQL()
	resident, olena := signin.Value{Item: signin.LTPersonalCode, Text: ceslovas.PersonalCode}, signin.Value{Item: signin.ILTUCode, Text: "90000000001"}
	require.NoError(p.T, store.Register(ctx, p.Now(), olena, resident))
	withCard(p.Browser().Login(p.Ticket()), "auth.iltu.identity.card", "olena", "")

	mandate := signin.Mandate{
		ID: "suspended", CompanyCode: sandbox.Company.Code, Holder: signin.PersonalCode(egle.PersonalCode), Grantor: signin.PersonalCode(ula.PersonalCode), Until: "9999-12-31",
	}
	require.NoError(p.T, store.GrantMandate(ctx, mandate, audit.Record{Action: events.MandateGranted}.Stamped(ctx, p.Now())))
	signedIn(p, zydrunas).Open(p.URL+topology.MandatesPath).Press("confirm", mandate.ID)
}

func ownPages(p *rig.Platform) {
	b := signedIn(p, ceslovas).Open(p.URL+topology.ProfilePath).Fill("action", "save", "address", address, "email", email, "phone", "+"+phone)
	b.Fill("confirm", "email", "code", regexp.MustCompile(`\d{6}`).FindString(p.Browser().Open(p.InboxURL).Items()[email]))
	p.Trouble("sms", sandbox.Down)
	require.Equal(p.T, "not_sent", b.Press("resend", "phoneNumber").Problem())
	p.Trouble("sms", "")

	b.Login(p.Ticket()).Fill("decision", "allow", "remember", "yes")
	b.Open(p.URL+topology.ConsentsPath).Press("withdraw", "examples")
	require.Contains(p.T, b.Open(p.URL+topology.RecordFilePath).Source, strings.ToUpper(ceslovas.LastName))
	b.Open(p.URL+"/portal/?q="+url.QueryEscape(ceslovas.LastName)).Press("action", "sign-out")
}

func refusedSignIns(p *rig.Platform) {
	login := func() *rig.Browser { return p.Browser().Login(p.Ticket()) }
	refused := func(b *rig.Browser) { p.T.Helper(); require.NotEmpty(p.T, b.Problem(), b.Text()) }
	login().SignInAs(stranger).Press("decision", "deny")
	for _, answer := range []string{"revoked", "expired", "wrong-issuer", "wrong-nonce"} {
		refused(withCard(login(), "auth.lt.identity.card", egle.Login, answer))
	}
	for _, answer := range []string{"cancel", "wrong-nonce", "wrong-audience", "wrong-key"} {
		refused(login().Press("provider", "auth.eidas").Fill("person", "greta", "answer", answer))
	}
	// A name in each field in turn, as a bank or a person might misplace it.
	for field := range p.BankForm(p.Packet()).Fields {
		form := p.BankForm(p.Packet())
		form.Fields.Set(field, stranger.LastName+stranger.PersonalCode)
		login().Press("provider", p.Bank.ID).Submit(form)
	}
	packet := p.Packet()
	packet.PersonCode = ula.PersonalCode + "1"
	refused(p.AtReview(p.Ticket(), packet))
	login().Press("provider", "auth.signatureProvider").Fill("step", "start", "personal_code", stranger.PersonalCode)
	login().Press("provider", "auth.login.pass").Fill("", "", "login", stranger.PersonalCode)

	for _, trouble := range []sandbox.Trouble{sandbox.Down, sandbox.Nonsense} {
		p.Trouble("registers", trouble)
		login().Press("provider", "auth.eidas").Press("person", "greta")
		signedIn(p, zydrunas).Open(p.URL + topology.MandatesPath)
	}
	p.Trouble("registers", "")
}

// refusedMessages puts a person in every part of a request, at every route.
func refusedMessages(p *rig.Platform) {
	who := stranger.LastName + stranger.PersonalCode
	form := url.Values{}
	for _, field := range []string{"ticket", "pid", "client_id", "code", "scope", "login_hint", "data", "VK_SERVICE", "VK_STAMP", "language", who} {
		form.Set(field, who)
	}
	for _, f := range topology.Functions {
		for _, route := range f.Routes {
			path := regexp.MustCompile(`\{\w+\}`).ReplaceAllString(strings.TrimSuffix(route, "{$}"), url.PathEscape(who))
			p.Get(path + "?" + form.Encode())
			for kind, body := range map[string]string{
				"application/x-www-form-urlencoded": form.Encode(), "application/json": `{"username":"` + who + `","apiKey":"k"}`, "text/xml": "<" + who + "/>",
			} {
				p.Post(path, http.Header{"Content-Type": {kind}, "User-Agent": {who}, "Referer": {"https://a.example/" + stranger.PersonalCode}}, []byte(body))
			}
		}
	}
	require.Equal(p.T, http.StatusNotFound, p.Get("/"+stranger.PersonalCode).Status)
	require.NotEmpty(p.T, p.Refusal(who))
	_, err := p.ClientOf(stranger.PersonalCode, "service").Start(p.T.Context(), client.Request{})
	require.Error(p.T, err)

	order, err := p.ClientOf(p.Payments.PID, "service").PaymentForm(client.Payment{
		SenderID: "188600000", ReturnURL: p.Payments.ReturnURL, WebServiceURL: p.URL + "/" + ula.PersonalCode, Cents: 100, Language: "en",
		Message: ula.LastName + " " + ula.PersonalCode, Correlation: ula.PersonalCode,
	})
	require.NoError(p.T, err)
	reply := p.Browser().Submit(browse.Form(order)).Press("provider", p.Payments.Bank.ID).Press("", "").Press("outcome", "pay").Form("", "")
	reply.Fields.Set("VK_SND_NAME", stranger.LastName)
	require.NotEmpty(p.T, p.Browser().Submit(reply).Problem())
}

func refusedEvidence(p *rig.Platform) {
	require.Empty(p.T, p.Conversation("birth", stranger).Send().Answer().Documents)

	guessed := p.Conversation("birth", egle)
	guessed.Request.Subject.Natural.EIDAS = ""
	link := guessed.Link()
	guessed.Again(link)
	p.Browser().Open(link).Press("action", "start").Settled().Fill("action", "code", "personal_code", ula.PersonalCode)

	for _, damage := range [][2]string{{ula.Birthday(), ula.PersonalCode}, {"</sdg:FamilyName>", "</" + ula.LastName + ">"}, {"sdg:GivenName", "sdg:" + ula.LastName}} {
		c := p.Conversation("birth", ula)
		message := c.Pack(c.Request)
		require.Contains(p.T, string(message.Parts[0].Data), damage[0])
		message.Parts[0].Data = []byte(strings.ReplaceAll(string(message.Parts[0].Data), damage[0], damage[1]))
		c.Submit(message).Answers()
	}

	subject := ula.PortalSubject(true)
	subject.NaturalPerson.DateOfBirth = ula.PersonalCode
	_, err := p.Portal().Initiate(p.T.Context(), p.Portal().Request(sandbox.BirthRequirement, subject))
	require.Error(p.T, err)
	order := p.OtherPortal().Ask(sandbox.BirthRequirement, ula.PortalSubject(true))
	p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start").SignInAs(egle)
}

func administration(p *rig.Platform) {
	(&rig.Admin{Browser: p.Browser()}).SignIn(email, stranger.PersonalCode)
	a := p.SignedIn("")
	for _, list := range []string{"users", "identity-audit", "action-audit", "payments", "incoming-requests", "outgoing-requests", "flagged-messages"} {
		require.Equal(p.T, http.StatusOK, a.Go(topology.AdminPath+list).Status, list)
		if slices.Contains(a.Buttons("do"), "search") {
			search := a.Form("do", "search")
			for field := range search.Fields {
				if field != "do" && search.Fields.Get(field) == "" {
					a.Go(topology.AdminPath+list).Do("search", url.Values{field: {ula.PersonalCode}})
				}
			}
		}
	}
	a.Go(topology.AdminPath + "users/" + p.Admin.Internal.Login + "/edit").Save(url.Values{"email": {email}}).Saved()
}
