package journeys

import (
	"crypto/rsa"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const ltidMeans = "auth.signatureProvider"

// ltidStartWith replaces the sandbox's settings. The platform reaches that site without a network.
func ltidStartWith(t *testing.T, path, more string) *rig.Platform {
	t.Parallel()
	return rig.Start(t, rig.Options{
		Config: fmt.Sprintf(`lt_id: {url: "http://peers.test/sandbox/ltid/%s", license: EL-00000-00000-00001, key: ltid-license.key,
  service_keys: [ltid-service.crt], issuers: [ltid-ca.crt], %s}`, path, more),
		Sites: func(port string) sandbox.Sites {
			return sandbox.Sites{Platform: "http://127.0.0.1:" + port, Service: "http://127.0.0.1:" + port, Bank: "http://peers.test"}
		},
	})
}

func ltidForm(p *rig.Platform, ticket string) *rig.Browser {
	return p.Browser().Login(ticket).Press("provider", ltidMeans)
}

func ltidEnter(b *rig.Browser, code string) *rig.Browser {
	form := b.Form("step", "start")
	form.Fields.Set("personal_code", code)
	return b.Submit(form)
}

func ltidDevice(p *rig.Platform) *rig.Browser {
	return p.Browser().Open(p.LTID.DeviceURL + "?language=en")
}

// ltidConfirm confirms the newest request on the device.
func ltidConfirm(t *testing.T, p *rig.Platform, answer string) {
	device := ltidDevice(p)
	form := device.Form("decision", "confirm")
	form.Fields.Set("answer", answer)
	require.Empty(t, device.Submit(form).Problem())
}

// ltidRetry goes from an error page back to the form.
func ltidRetry(b *rig.Browser) *rig.Browser {
	return b.Open(b.Link("try again")).Press("provider", ltidMeans)
}

func TestLTIDSignsEveryoneInOverEitherBinding(t *testing.T) {
	for binding, path := range map[string]string{"rest": "api", "soap": "soap"} {
		t.Run(binding, func(t *testing.T) {
			p := ltidStartWith(t, path, "binding: "+binding)
			for i, person := range p.People {
				ticket := p.Ticket()
				b := ltidEnter(ltidForm(p, ticket), " "+person.PersonalCode[:7]+" "+person.PersonalCode[7:])
				code := b.TextOf("control-code")
				require.Regexp(t, `^\d{4}$`, code)
				require.Contains(t, ltidDevice(p).Text(), "Vartai. Control code: "+code)
				require.Equal(t, code, b.Press("step", "check").TextOf("control-code"), "it is still waiting")
				require.Equal(t, "3; url=/portal/callback/"+ltidMeans, b.Header.Get("Refresh"))

				ltidConfirm(t, p, []string{"", "no-certificate"}[i%2])
				b.Press("step", "check").Press("decision", "allow")
				who := p.Collect(ticket)
				require.EqualValues(t, ltidMeans, who.Provider)
				require.Equal(t, person.PersonalCode, who.Subject["lt-personal-code"])
				require.Equal(t, person.FirstName, who.Subject["firstName"])
				require.Equal(t, person.LastName, who.Subject["lastName"])
				require.Equal(t, "Vartai sandbox ltid-ca", who.Source["CN"])
				require.NotEmpty(t, who.Source["data"])
			}
		})
	}
}

func TestLTIDRefusalsLeaveTheTicketUsable(t *testing.T) {
	p := start(t, "")
	ticket, person := p.Ticket(), p.People[1]
	b := ltidForm(p, ticket)
	for _, c := range []struct{ answer, problem, logged string }{
		{"other-data", "answer_signature", "does not verify with the certificate's key"},
		{"other-person", "certificate_refused", "not the one entered"},
		{"expired", "certificate_refused", "has expired"},
		{"revoked", "certificate_refused", "is revoked"},
		{"untrusted", "certificate_refused", "not from a trusted issuer"},
		{"wrong-mac", "provider_unavailable", "the MAC is missing or does not verify"},
		{"no-mac", "provider_unavailable", "the MAC is missing or does not verify"},
		{"error", "not_confirmed", ""},
	} {
		ltidEnter(b, person.PersonalCode)
		ltidConfirm(t, p, c.answer)
		before := len(p.Log.String())
		require.Equal(t, c.problem, b.Press("step", "check").Problem(), c.answer)
		require.Contains(t, p.Log.String()[before:], c.logged)
		require.Equal(t, "ticket_not_ready", p.Refusal(ticket))
		ltidRetry(b)
	}

	ltidEnter(b, person.PersonalCode)
	ltidDevice(p).Press("decision", "decline")
	require.Equal(t, "not_confirmed", b.Press("step", "check").Problem())

	ltidEnter(ltidRetry(b), person.PersonalCode)
	ltidConfirm(t, p, "")
	b.Press("step", "check").Press("decision", "allow")
	require.Empty(t, p.Refusal(ticket))
	require.NotContains(t, p.Log.String(), person.PersonalCode)
	require.NotContains(t, p.Log.String(), person.LastName)
}

func TestLTIDOrItsResponderInTrouble(t *testing.T) {
	p := start(t, "lifetimes: {partner_call: 2s}")
	code := p.People[0].PersonalCode
	b := ltidForm(p, p.Ticket())
	for _, trouble := range []sandbox.Trouble{sandbox.Down, sandbox.Slow, sandbox.Nonsense} {
		p.Trouble("ltid", trouble)
		require.Equal(t, "provider_unavailable", ltidEnter(b, code).Problem(), trouble)
		ltidRetry(b)
	}
	p.Trouble("ltid", "")
	waiting := ltidEnter(b, code).URL.String()
	ltidConfirm(t, p, "")
	for _, peer := range []string{"ltid", "ltid-ocsp"} {
		p.Trouble(peer, sandbox.Down)
		require.Equal(t, "provider_unavailable", b.Open(waiting).Problem(), peer)
		p.Trouble(peer, "")
	}
	require.Contains(t, b.Open(waiting).Buttons("decision"), "allow", "the confirmation was not lost")
}

func TestLTIDDoesNotRevealWhoIsEnrolled(t *testing.T) {
	p := start(t, "")
	browsers := []*rig.Browser{ltidEnter(ltidForm(p, p.Ticket()), p.People[0].PersonalCode), ltidEnter(ltidForm(p, p.Ticket()), rig.NewPersonalCode())}
	waiting := browsers[0].URL.String()
	varying := regexp.MustCompile(`\b\d{4}\b|\d\d:\d\d|href="/portal/[^"]*"|<code>[^<]*</code>`)
	alike := func(problem string) {
		t.Helper()
		var pages [2]string
		for i, b := range browsers {
			require.Equal(t, problem, b.Open(waiting).Problem())
			pages[i] = fmt.Sprint(b.Status, b.Header.Get("Refresh"), varying.ReplaceAllString(b.Source, ""))
		}
		if problem != "provider_unavailable" { // the sandbox alone shows the cause
			require.Equal(t, pages[0], pages[1])
		}
	}
	alike("")
	p.Trouble("ltid", sandbox.Down)
	alike("provider_unavailable")
	p.Trouble("ltid", "")
	p.Advance(time.Minute)
	alike("")
	p.Advance(time.Minute)
	alike("not_confirmed")
}

func TestLTIDCancel(t *testing.T) {
	p := start(t, "")
	b := ltidEnter(ltidForm(p, p.Ticket()), p.People[0].PersonalCode)
	waiting := b.URL.String()
	require.Contains(t, b.Press("step", "cancel").Buttons("provider"), ltidMeans)
	require.Empty(t, ltidDevice(p).Buttons("decision"), "the request has left the device")

	ltidEnter(b.Press("provider", ltidMeans), p.People[0].PersonalCode)
	ltidConfirm(t, p, "")
	b.Press("step", "cancel")
	require.Equal(t, []string{"start"}, b.Open(waiting).Buttons("step"), "a cancelled confirmation signs nobody in")
}

func TestLTIDFormIsCheckedAndSafeToSendTwice(t *testing.T) {
	p := start(t, "")
	b := ltidForm(p, p.Ticket())
	for _, code := range []string{"", "123", "38507149910x", p.People[0].PersonalCode[:10] + "/"} {
		require.Contains(t, ltidEnter(b, code).TextOf("invalid"), "not a valid personal code")
	}
	form := b.Form("step", "start")
	form.Fields.Set("personal_code", p.People[0].PersonalCode)
	first := b.Submit(form).TextOf("control-code")
	require.Equal(t, first, b.Submit(form).TextOf("control-code"))

	form.Fields.Set("personal_code", p.People[1].PersonalCode)
	b.Submit(form)
	require.Len(t, ltidDevice(p).Buttons("decision"), 2, "only the later request can be confirmed or declined")

	require.Empty(t, b.Open(b.Link("Stop reloading")).Header.Get("Refresh"))
	require.Empty(t, b.Press("step", "check").Header.Get("Refresh"))
}

func TestLTIDCannotBeStartedByAnotherSite(t *testing.T) {
	p := start(t, "")
	b := ltidForm(p, p.Ticket())
	action, fields := b.Form("step", "start").Action, url.Values{"step": {"start"}, "personal_code": {p.People[0].PersonalCode}}
	post := func(from *browse.Browser) {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, action, strings.NewReader(fields.Encode()))
		require.NoError(t, err)
		request.Header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {"cross-site"}}
		b.Page, err = from.Load(request)
		require.NoError(t, err)
	}
	post(b.Client)
	require.Equal(t, "cross_site", b.Problem())
	post(browse.New(nil))
	require.Equal(t, "bad_request", b.Press("", "").Problem(), "nor through the page that repeats a form with cookies")
	require.Equal(t, []string{"start"}, b.Open(action+"?"+fields.Encode()).Buttons("step"), "nor by a link")
	require.Empty(t, ltidDevice(p).Buttons("decision"))
}

func TestLTIDLimitsAttemptsForEachCode(t *testing.T) {
	p := ltidStartWith(t, "api", "attempts: 2")
	for _, code := range []string{p.People[0].PersonalCode, rig.NewPersonalCode()} {
		for _, problem := range []string{"", "", "too_many_attempts"} {
			require.Equal(t, problem, ltidEnter(ltidForm(p, p.Ticket()), code).Problem())
		}
	}
	require.Len(t, ltidDevice(p).Buttons("decision"), 4, "two requests reached the device")
}

func TestLTIDCancelsByPersonAndRefusesAStrangersMAC(t *testing.T) {
	p := start(t, "")
	service, err := p.LTID.Service.Signer()
	require.NoError(t, err)
	for binding, address := range map[signinconfig.Binding]string{signinconfig.REST: p.LTID.RESTURL, signinconfig.SOAP: p.LTID.SOAPURL} {
		client, err := ltid.NewClient(&signinconfig.LTID{URL: address, Binding: binding, License: p.LTID.License, Key: config.Path(p.LTID.Licensee.Key)}, p.HTTP())
		require.NoError(t, err)
		client.ServiceKeys = append(client.ServiceKeys, &rig.Key("bank").PublicKey, service.Public().(*rsa.PublicKey))

		b := ltidEnter(ltidForm(p, p.Ticket()), p.People[0].PersonalCode)
		require.NoError(t, client.CancelPerson(t.Context(), ltid.Person{PersonCode: p.People[0].PersonalCode}))
		require.Equal(t, "not_confirmed", b.Press("step", "check").Problem())

		client.Key = rig.Key("bank")
		require.ErrorIs(t, client.Test(t.Context()), ltid.LicenseMACFailed)
	}
}
