package journeys

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func eidasChoose(p *rig.Platform, ticket string) *rig.Browser {
	return p.Browser().Login(ticket).Press("provider", "auth.eidas")
}

// eidasAnswer chooses Greta, and stops before the browser brings the answer back.
func eidasAnswer(t *testing.T, b *rig.Browser) *url.URL {
	b.Client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	back, err := url.Parse(b.Press("person", "greta").Header.Get("Location"))
	require.NoError(t, err)
	b.Client.CheckRedirect = nil
	return back
}

// eidasRecover goes on from an error page to a finished sign-in with the same ticket.
func eidasRecover(t *testing.T, p *rig.Platform, b *rig.Browser, ticket string) {
	require.Equal(t, "ticket_not_ready", p.Refusal(ticket))
	b.Open(b.Link("try again")).Press("provider", "auth.eidas").Press("person", "greta").Press("decision", "allow")
	require.Equal(t, "Erfunden", p.Collect(ticket).Subject["lastName"])
}

func TestEIDASYieldsTheMinimumDataSet(t *testing.T) {
	p := start(t, `services: [{pid: P, name: {en: P}, certificates: [other.crt], postback_url: "http://a.example/",
  providers: [auth.eidas], release: {subject: {birthday: default, nationality: default}}}]`)
	service := p.ClientOf("P", "other")
	for login, want := range map[string]map[string]string{
		"greta": {"eidas-eid": "DE/LT/SANDBOX-0001", "firstName": "Greta", "lastName": "Erfunden", "birthday": "1988-04-12", "nationality": "DE"},
		"janis": {"eidas-eid": "LV/LT/SANDBOX-0002", "firstName": "Jānis", "lastName": "Izdomāts", "birthday": "1979-09-30", "nationality": "LV"},
	} {
		ticket := ticketFor(t, service, client.Request{Subject: []string{"eidas-eid", "firstName", "lastName", "birthday", "nationality"}})
		eidasChoose(p, ticket).Press("person", login).Press("decision", "allow")
		who, err := service.CollectWithSource(t.Context(), ticket)
		require.NoError(t, err)
		require.Equal(t, "auth.eidas", who.Provider)
		require.Equal(t, want, who.Subject)
		require.Nil(t, who.Source)
	}
}

func TestABadEIDASAnswerLeavesTheTicketUsable(t *testing.T) {
	p := start(t, "")
	for _, c := range []struct{ answer, code, cause string }{
		{"cancel", "not_confirmed", "access_denied"},
		{"wrong-nonce", "answer_signature", "nonce"},
		{"wrong-audience", "answer_signature", "audience"},
		{"wrong-key", "answer_signature", "failed to verify"},
		{"expired", "answer_stale", "token is expired"},
		{"missing-attribute", "answer_malformed", "date of birth is missing"},
	} {
		ticket := p.Ticket()
		b := eidasChoose(p, ticket)
		form := b.Form("person", "greta")
		form.Fields.Set("answer", c.answer)
		require.Equal(t, c.code, b.Submit(form).Problem(), c.answer)
		require.Contains(t, b.Text(), c.cause)
		code := b.URL.Query().Get("code")
		eidasRecover(t, p, b, ticket)
		if code != "" {
			require.NotContains(t, p.Log.String(), code)
		}
	}
	require.NotRegexp(t, "Greta|greta|Erfunden|SANDBOX-|1988-04-", p.Log.String())
}

func TestAnEIDASAnswerCountsOnlyForItsOwnRequest(t *testing.T) {
	p := start(t, "")
	mine, other := eidasChoose(p, p.Ticket()), eidasChoose(p, p.Ticket())
	back, otherState := eidasAnswer(t, mine), other.URL.Query().Get("state")
	with := func(name, value string) string {
		query := back.Query()
		query.Set(name, value)
		return p.EIDAS.RedirectURL + "?" + query.Encode()
	}
	require.Equal(t, "provider_not_chosen", p.Browser().Open(back.String()).Problem())
	require.Equal(t, "answer_stale", other.Open(back.String()).Problem())
	require.Equal(t, "answer_signature", mine.Open(with("iss", p.URL)).Problem())
	require.NotEmpty(t, mine.Open(back.String()).Items(), "none of that used the code up")
	require.NotEmpty(t, mine.Open(back.String()).Items(), "a reload shows the review again")

	// With the right state, it is PKCE that keeps out a fresh code of another browser.
	back = eidasAnswer(t, eidasChoose(p, p.Ticket()))
	require.Equal(t, "answer_stale", other.Open(with("state", otherState)).Problem())
	require.Contains(t, other.Text(), "the code has expired, was used, or is another request's")
}

func TestAnEIDASCodeExpires(t *testing.T) {
	p := start(t, "")
	ticket := p.Ticket()
	b := eidasChoose(p, ticket)
	back := eidasAnswer(t, b)
	p.Advance(2 * time.Minute)
	require.Equal(t, "answer_stale", b.Open(back.String()).Problem())
	eidasRecover(t, p, b, ticket)
}

func TestTheEIDASConnectorInTrouble(t *testing.T) {
	t.Parallel()
	for _, trouble := range []sandbox.Trouble{sandbox.Down, sandbox.Slow, sandbox.Nonsense} {
		t.Run(string(trouble), func(t *testing.T) {
			p := start(t, "lifetimes: {partner_call: 2s}")
			ticket := p.Ticket()
			p.Trouble("eidas", trouble)
			b := eidasChoose(p, ticket)
			require.Equal(t, "provider_unavailable", b.Problem(), "on the way out")
			require.Contains(t, b.Open(b.Link("try again")).Buttons("provider"), p.Bank.ID)

			p.Trouble("eidas", "")
			b.Press("provider", "auth.eidas")
			p.Trouble("eidas", trouble)
			require.Equal(t, "provider_unavailable", b.Press("person", "greta").Problem(), "on the way back")
			p.Trouble("eidas", "")
			eidasRecover(t, p, b, ticket)
		})
	}
}

func TestTheEIDASConnectorChecksTheClient(t *testing.T) {
	p := start(t, "")
	b := eidasChoose(p, p.Ticket())
	request := *b.URL
	for _, name := range []string{"client_id", "redirect_uri", "response_type", "scope", "code_challenge", "code_challenge_method", "state", "nonce"} {
		query := request.Query()
		query.Del(name)
		require.Equal(t, "bad_request", b.Open(p.URL+request.Path+"?"+query.Encode()).Problem(), name)
	}

	form := url.Values{"grant_type": {"authorization_code"}, "code": {eidasAnswer(t, b.Open(request.String())).Query().Get("code")}}
	wrong := http.Request{Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}}
	wrong.SetBasicAuth(p.EIDAS.ClientID, "not-the-secret")
	require.JSONEq(t, `{"error": "invalid_client"}`, string(p.Post("/sandbox/eidas/token", wrong.Header, []byte(form.Encode())).Body))
}
