package journeys

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// start leaves out the evidence catalogue, whose loading would be half of a short test's work.
func start(t *testing.T, config string) *rig.Platform {
	t.Parallel()
	return rig.Start(t, rig.Options{Config: config, EmptyCatalogue: true})
}

func startWithCatalogue(t *testing.T, config string) *rig.Platform {
	t.Parallel()
	return rig.Start(t, rig.Options{Config: config})
}

func ticketFor(t *testing.T, c *client.Client, r client.Request) string {
	ticket, err := c.Start(t.Context(), r)
	require.NoError(t, err)
	return ticket
}

func TestANewcomerSignsInToTheExampleService(t *testing.T) {
	p := start(t, "")
	b := p.Browser().Open(p.URL)
	b.Open(b.Link("Atverti pavyzdinę")).Press("", "").Press("provider", "sandbox").Press("person", "ula").Press("", "")
	shown := b.Items()
	b.Press("decision", "allow").Press("", "")

	require.Equal(t, shown, b.Items(), "the service gets exactly what the review showed")
	require.NoError(t, uuid.Validate(shown["id"]))
	require.Equal(t, map[string]string{
		"firstName": "Ūla", "lastName": "Bandymaitė", "lt-personal-code": sandbox.People[1].PersonalCode, "birthday": "1992-02-29", "id": shown["id"],
	}, shown)
}

func TestTestSignInGivesTheSamePersonTheSameID(t *testing.T) {
	p := start(t, "")
	viaBank := p.Ticket()
	p.AtBank(viaBank).Press("person", "zydrunas").Press("", "").Press("decision", "allow")

	viaPassword := ticketFor(t, p.Client(), client.Request{Subject: []string{"id", "login"}})
	b := p.Browser().Login(viaPassword).Press("provider", "auth.login.pass")
	right, wrong := b.Form("", ""), b.Form("", "")
	wrong.Fields.Set("password", "guess")
	require.Equal(t, "wrong_password", b.Submit(wrong).Problem())
	b.Submit(right).Press("decision", "allow")

	who, id := p.Collect(viaPassword), p.Collect(viaBank).Subject["id"]
	require.Equal(t, &client.Identity{
		Provider: "auth.login.pass", Subject: map[string]string{"id": id, "login": "zydrunas"}, Proxy: map[string]string{},
	}, who)
	someoneElse, _ := p.Allowed()
	require.NotEqual(t, id, p.Collect(someoneElse).Subject["id"])
}

func TestLoginPageByGetAndPostOnEveryPath(t *testing.T) {
	p := start(t, "")
	for _, prefix := range []string{"/portal", "/portal-test"} {
		for _, suffix := range []string{"", "/"} {
			address := p.URL + prefix + "/external/services/authentication/v2" + suffix
			b := p.Browser().Open(address + "?ticket=" + strings.ToUpper(p.Ticket()))
			require.Contains(t, b.Source, `<html lang="lt">`)
			require.Subset(t, b.Buttons("provider"), []string{"sandbox", "auth.login.pass"})

			b = p.Browser().Submit(browse.Form{Action: address, Fields: url.Values{"ticket": {p.Ticket()}, "language": {"EN"}}})
			require.Contains(t, b.Text(), "How would you like to sign in?")
			require.Contains(t, b.Open(b.Link("Lietuviškai")).Text(), "Kaip norite prisijungti?")
		}
	}
	require.Equal(t, "bad_request", p.Browser().Open(p.LoginURL).Problem())
	require.Equal(t, "ticket_unknown", p.Browser().Login(uuid.NewString()).Problem())
	require.Equal(t, "ticket_unknown", p.Browser().Login(p.Ticket()).Open(p.URL+"/portal/sign-in/x").Problem())
}

func TestTheRequestNarrowsTheProviders(t *testing.T) {
	p := start(t, `services: [{pid: P, name: {en: P}, certificates: [other.crt], postback_url: "http://a.example/", providers: [auth.lt.bank, auth.login.pass]}]`)
	service := p.ClientOf("P", "other")
	b := p.Browser().Login(ticketFor(t, service, client.Request{Providers: []string{"auth.login.pass", "auth.eidas", "auth.stork"}}))
	require.Equal(t, []string{"auth.login.pass"}, b.Buttons("provider"))
	forced := b.Form("provider", "auth.login.pass")
	forced.Fields.Set("provider", "sandbox")
	require.Equal(t, "provider_refused", b.Submit(forced).Problem())

	for _, r := range []client.Request{{Providers: []string{"auth.eidas"}}, {Target: "provider"}} {
		require.Equal(t, "no_way_in", p.Browser().Login(ticketFor(t, service, r)).Problem())
	}
}

func TestATicketIsCollectedOnceAndOnlyWhenAllowed(t *testing.T) {
	p := start(t, `services: [{pid: OTHER, name: {en: Other}, certificates: [other.crt]}]`)
	ticket := p.Ticket()
	require.Equal(t, "ticket_not_ready", p.Refusal(ticket))
	b := p.AtReview(ticket, p.Packet())
	require.Equal(t, "ticket_not_ready", p.Refusal(ticket))

	allow := b.Form("decision", "allow")
	first := b.Submit(allow).Form("", "")
	require.Equal(t, browse.Form{Action: p.Service.PostbackURL, Fields: url.Values{"ticket": {ticket}}}, first)
	require.Equal(t, first, b.Submit(allow).Form("", ""), "a double click")

	_, err := p.ClientOf("OTHER", "other").Collect(t.Context(), ticket)
	require.Equal(t, "ticket_unknown", rig.Code(err))
	_, err = p.ClientOf(p.Service.PID, "other").Collect(t.Context(), ticket)
	require.Equal(t, "invalid_signature", rig.Code(err))

	require.Equal(t, "ŽYDRŪNAS", p.Collect(ticket).Subject["firstName"], "neither attempt spent it")
	require.Equal(t, "ticket_spent", p.Refusal(ticket))
	require.Equal(t, "ticket_spent", b.Login(ticket).Problem())
}

func TestDenying(t *testing.T) {
	p := start(t, "")
	atReview, atChoice := p.Ticket(), p.Ticket()
	b := p.AtReview(atReview, p.Packet())
	allow := b.Form("decision", "allow")
	require.Equal(t, p.Service.URL, b.Press("decision", "deny").Link("Back to the service"))
	require.Contains(t, b.Submit(allow).Text(), "None of your data was sent")
	b.Login(atChoice).Press("decision", "deny")
	require.Equal(t, "ticket_denied", p.Refusal(atReview))
	require.Equal(t, "ticket_denied", p.Refusal(atChoice))
}

func TestAdditionalDataNeedsTheTick(t *testing.T) {
	p := start(t, "")
	ticket := p.Ticket()
	b := p.AtReview(ticket, p.Packet())
	require.Contains(t, b.Items(), "birthday")
	allow := b.Form("decision", "allow")
	allow.Fields.Del("additional")
	b.Submit(allow)
	require.NotContains(t, p.Collect(ticket).Subject, "birthday")
}

func TestATicketStaysInTheBrowserThatOpenedIt(t *testing.T) {
	p := start(t, "")
	ticket := p.Ticket()
	own := p.AtReview(ticket, p.Packet())
	review, allow := own.URL.String(), own.Form("decision", "allow")
	require.NotContains(t, review, ticket)

	for _, stranger := range []*rig.Browser{p.Browser(), p.AtBank(p.Ticket())} {
		require.Equal(t, "other_browser", stranger.Open(review).Problem())
		require.Equal(t, "other_browser", stranger.Submit(allow).Problem())
		require.Equal(t, "other_browser", stranger.Login(ticket).Problem())
	}
	require.Equal(t, "ticket_not_ready", p.Refusal(ticket))
}

func TestADecisionCountsOnlyForThePageItWasMadeOn(t *testing.T) {
	p := start(t, "")
	ticket, second := p.Ticket(), p.Packet()
	b := p.AtReview(ticket, p.Packet())
	stale := b.Form("decision", "allow")
	b.Press("action", "not-me").Press("provider", "sandbox").Submit(p.BankForm(second))

	require.Equal(t, second.PersonCode, b.Submit(stale).Items()["lt-personal-code"], "the review comes again")
	require.Equal(t, "ticket_not_ready", p.Refusal(ticket))

	allow := b.Form("decision", "allow")
	for header, value := range map[string]string{"Sec-Fetch-Site": "same-site", "Origin": "https://evil.example"} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, allow.Action, strings.NewReader(allow.Fields.Encode()))
		require.NoError(t, err)
		request.Header = http.Header{header: {value}, "Content-Type": {"application/x-www-form-urlencoded"}}
		page, err := b.Client.Load(request)
		require.NoError(t, err)
		require.Equal(t, "cross_site", page.TextOf("error-code"))
	}
	require.Equal(t, "ticket_not_ready", p.Refusal(ticket))
}

func TestExpiry(t *testing.T) {
	p := start(t, "")
	slow, idle := p.Ticket(), p.Ticket()
	p.Advance(14 * time.Minute)
	p.AtReview(slow, p.Packet()).Press("decision", "allow")
	uncollected, _ := p.Allowed()
	b := p.AtReview(idle, p.Packet())

	p.Advance(4 * time.Minute)
	require.Equal(t, "ticket_unknown", b.Press("decision", "allow").Problem())
	require.Empty(t, p.Refusal(slow), "allowing starts the time to collect")
	p.Advance(time.Minute + time.Second)
	require.Equal(t, "ticket_unknown", p.Refusal(uncollected))
}

func TestMarkupStaysText(t *testing.T) {
	const markup = `"'><script>alert(x)</script>&amp;]]>{{.}}`
	p := start(t, `services: [{pid: P, name: {en: "<img src=x>"}, certificates: [other.crt]}]`)
	service, packet := p.ClientOf("P", "other"), p.Packet()
	packet.LastName = markup
	postback := `http://127.0.0.1:9/cb/t?a="><b>&c=2`
	ticket := ticketFor(t, service, client.Request{Subject: []string{"lastName"}, CustomData: " ąč\t" + markup, PostbackURL: postback})

	b := p.AtReview(ticket, packet)
	require.Equal(t, markup, b.Items()["lastName"])
	pages := b.Source + b.Press("decision", "allow").Source
	require.NotRegexp(t, `<script>|<img src=x|<b>`, pages)
	require.Contains(t, b.Header.Get("Content-Security-Policy"), "default-src 'none'")
	back := b.Form("", "")
	require.Equal(t, " ąč\t"+markup, back.Fields.Get("customData"))
	unescaped, err := url.PathUnescape(back.Action)
	require.NoError(t, err)
	require.Equal(t, postback, unescaped)

	who, err := service.CollectWithSource(t.Context(), ticket)
	require.NoError(t, err)
	require.Equal(t, markup, who.Subject["lastName"])
	require.Equal(t, markup, who.Source["PERSON_LNAME"])
	require.Equal(t, " ąč\t"+markup, who.CustomData)
}

func TestLogsHoldNoPersonalDataOrTicket(t *testing.T) {
	p := start(t, "")
	ticket, packet := p.Allowed()
	p.Collect(ticket)
	p.Refusal(ticket)
	bad := p.BankForm(packet)
	bad.Fields.Set("PERSON_FNAME", packet.FirstName+packet.PersonCode)
	p.AtBank(p.Ticket()).Submit(bad)

	log := p.Log.String()
	require.Contains(t, log, `"code":"ticket_spent"`)
	require.Contains(t, log, `"code":"answer_malformed"`)
	for _, secret := range []string{ticket, packet.PersonCode, packet.FirstName, packet.LastName} {
		require.NotContains(t, log, secret)
	}
}

func TestWhoeverStartsASignInCannotUseSomeoneElses(t *testing.T) {
	p := start(t, "")
	starter := p.Browser().Open(p.Service.URL)
	starter.Client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	link := starter.Press("", "").Header.Get("Location")
	starter.Client.CheckRedirect = nil

	other := p.Browser().Open(link).Press("provider", "sandbox").Submit(p.BankForm(p.Packet())).Press("decision", "allow")
	back := other.Form("", "")
	require.Equal(t, "other_browser", other.Submit(back).Problem())
	back.Fields.Del("customData") // the starter knows the ticket, and has not seen this
	require.Equal(t, "other_browser", starter.Submit(back).Problem())
}

func TestALinkCheckerDoesNotTakeTheTicket(t *testing.T) {
	p := start(t, "")
	ticket := p.Ticket()
	require.Equal(t, http.StatusOK, p.Do(http.MethodHead, "/portal/external/services/authentication/v2?ticket="+ticket, nil, nil).Status)
	require.Empty(t, p.Browser().Login(ticket).Problem())
}

func TestTheSandboxWorksAsLocalhostToo(t *testing.T) {
	p := start(t, "")
	login := strings.Replace(p.LoginURL, "127.0.0.1", "localhost", 1)
	b := p.Browser().Submit(browse.Form{Action: login, Fields: url.Values{"ticket": {p.Ticket()}}})
	require.Empty(t, b.Press("provider", "sandbox").Submit(p.BankForm(p.Packet())).Problem())
}
