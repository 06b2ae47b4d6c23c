package journeys

import (
	"cmp"
	"crypto/rand"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// otherClient has no certificates, and shares the example's secret.
const (
	otherClient = `services:
  - {pid: O, name: {en: O}, openid: {client_secrets: [openid.secret], redirect_uris: ["http://o.example/back?own=1", "http://o.example/two"]}}`
	asOtherClient = "client_id=O&redirect_uri=http://o.example/two"
)

// authorized takes a person through the bank and the review, in a new browser.
func authorized(p *rig.Platform, f *rig.Flow, person string) *rig.Browser {
	return throughBank(f.Open(p.Browser()), person, "").Press("decision", "allow")
}

// consenting is authorized with a standing consent.
func consenting(p *rig.Platform, f *rig.Flow, person string) *rig.Browser {
	b := throughBank(f.Open(p.Browser()), person, "")
	form := b.Form("decision", "allow")
	form.Fields.Set("remember", "yes")
	return b.Submit(form)
}

func requireOAuthError(t *testing.T, reply rig.Reply, status int, code, mentions string) {
	t.Helper()
	require.Equal(t, status, reply.Status, "%s", reply.Body)
	require.Equal(t, code, reply.Claims(t)["error"])
	require.Contains(t, reply.Claims(t)["error_description"], mentions)
	require.Equal(t, "no-store", reply.Header.Get("Cache-Control"))
}

func TestTheOpenIDExampleService(t *testing.T) {
	p := start(t, "")
	b := p.Browser().Open(p.OpenID.URL+"?language=en").Press("action", "sign-in")
	require.Equal(t, "access_denied", b.Press("decision", "deny").TextOf("refusal"))
	throughBank(b.Press("action", "sign-in"), "ula", "").Press("decision", "allow")
	require.Contains(t, b.TextOf("claims"), sandbox.People[1].PersonalCode)
	require.Empty(t, b.Press("action", "sign-out").TextOf("claims"))
	require.Empty(t, b.Open(p.URL+topology.CataloguePath).TextOf("who"))
}

func TestACodeIsGoodOnceAndOnlyForItsOwnRequest(t *testing.T) {
	p := start(t, otherClient)
	f := p.Flow("")
	answer := authorized(p, f, "ula").Answer()
	code := answer.Get("code")
	require.Equal(t, url.Values{"code": {code}, "state": {"a b&c"}, "iss": {p.URL}}, answer)

	for changes, mentions := range map[string]string{
		"code_verifier=" + strings.Repeat("a", 43): "code_verifier",
		"code_verifier=": "code_verifier",
		"code_verifier=" + f.Query.Get("code_challenge"): "code_verifier",
		"redirect_uri=" + p.OpenID.RedirectURI + "/":     "redirect_uri",
		"code=" + rand.Text():                            "unknown",
	} {
		requireOAuthError(t, f.Exchange(code, changes), 400, "invalid_grant", mentions)
	}
	requireOAuthError(t, f.Exchange(code, "redirect_uri="), 400, "invalid_request", "redirect_uri")
	for _, grant := range []string{"refresh_token", "client_credentials", "password"} {
		requireOAuthError(t, f.Exchange(code, "grant_type="+grant), 400, "unsupported_grant_type", "")
	}
	thief := p.Flow("client_id=O")
	thief.Verifier = f.Verifier
	requireOAuthError(t, thief.Exchange(code, ""), 400, "invalid_grant", "another client's")
	_, err := p.ClientOf(p.OpenID.ClientID, "service").Collect(t.Context(), code)
	require.Equal(t, "ticket_unknown", rig.Code(err), "SOAP is no way around PKCE")
	require.Equal(t, "other_browser", p.Browser().Login(code).Problem())

	access := f.Exchange(code, "").Claims(t)["access_token"]
	require.Equal(t, sandbox.People[1].PersonalCode, p.UserInfo(access).Claims(t)["personal_code"], "no refusal used the code up")
	requireOAuthError(t, thief.Exchange(code, ""), 400, "invalid_grant", "another client's")
	requireOAuthError(t, p.UserInfo(access+"A"), 401, "invalid_token", "")
	require.Equal(t, 200, p.UserInfo(access).Status)

	requireOAuthError(t, f.Exchange(code, ""), 400, "invalid_grant", "has been used")
	requireOAuthError(t, p.UserInfo(access), 401, "invalid_token", "")
	require.Contains(t, p.UserInfo(access).Header.Get("WWW-Authenticate"), `error="invalid_token"`)
	require.NotContains(t, p.Log.String(), code)
	require.NotContains(t, p.Log.String(), access)
}

func TestASOAPTicketIsNoCode(t *testing.T) {
	p := start(t, "")
	ticket := ticketFor(t, p.ClientOf(p.OpenID.ClientID, "service"), client.Request{PostbackURL: p.OpenID.RedirectURI})
	p.AtReview(ticket, p.Packet()).Press("decision", "allow")
	requireOAuthError(t, p.Flow("").Exchange(ticket, ""), 400, "invalid_grant", "unknown")
}

func TestRacingExchangesGiveOneSetOfTokens(t *testing.T) {
	p := start(t, "")
	f := p.Flow("")
	code, statuses := authorized(p, f, "ula").Answer().Get("code"), make([]int, 16)
	var group sync.WaitGroup
	for i := range statuses {
		group.Go(func() { statuses[i] = f.Exchange(code, "").Status })
	}
	group.Wait()
	slices.Sort(statuses)
	require.Equal(t, append([]int{200}, slices.Repeat([]int{400}, 15)...), statuses)
}

func TestCodesAndTokensExpire(t *testing.T) {
	p := start(t, "")
	late, prompt := p.Flow(""), p.Flow("")
	b := authorized(p, late, "ula")
	code := b.Answer().Get("code")
	tokens := prompt.Finish(prompt.Open(b).Press("decision", "allow"))
	p.Advance(5*time.Minute + time.Second)
	requireOAuthError(t, late.Exchange(code, ""), 400, "invalid_grant", "expired")
	requireOAuthError(t, p.UserInfo(tokens.Access), 401, "invalid_token", "")
}

func TestClientAuthentication(t *testing.T) {
	p := start(t, otherClient)
	id, now := p.OpenID.ClientID, time.Now()
	assertion := func(key string, algorithm jose.SignatureAlgorithm, vary func(*jwt.Claims)) string {
		claims := jwt.Claims{Issuer: id, Subject: id, Audience: jwt.Audience{p.URL}, ID: rand.Text(), Expiry: jwt.NewNumericDate(now.Add(5 * time.Minute))}
		vary(&claims)
		signing := jose.SigningKey{Algorithm: algorithm, Key: rig.Key(key)}
		if algorithm == jose.HS256 {
			signing.Key = rig.Pair(key).Certificate
		}
		signer, err := jose.NewSigner(signing, nil)
		require.NoError(t, err)
		signed, err := jwt.Signed(signer).Claims(claims).Serialize()
		require.NoError(t, err)
		return "client_assertion_type=urn:ietf:params:oauth:client-assertion-type:jwt-bearer&client_assertion=" + signed
	}
	varied := func(vary func(*jwt.Claims)) string { return assertion("service", jose.RS256, vary) }
	sound := func(*jwt.Claims) {}
	f := p.Flow("")
	f.Secret = ""
	// An unknown code shows that the client was let in.
	for _, credentials := range []string{
		"client_id=" + id + "&client_secret=" + p.OpenID.ClientSecret,
		varied(sound),
		assertion("service", jose.PS256, func(c *jwt.Claims) { c.Audience = jwt.Audience{p.URL + topology.TokenPath} }),
	} {
		requireOAuthError(t, f.Exchange("x", credentials), 400, "invalid_grant", "")
	}
	used := varied(sound)
	f.Exchange("x", used)
	for name, credentials := range map[string]string{
		"no secret":            "client_id=" + id,
		"wrong secret":         "client_id=" + id + "&client_secret=guess",
		"a SOAP-only service":  "client_id=" + examplePID + "&client_secret=" + p.OpenID.ClientSecret,
		"used assertion":       used,
		"another key":          assertion("other", jose.RS256, sound),
		"certificate as MAC":   assertion("service", jose.HS256, sound),
		"another client's id":  varied(sound) + "&client_id=O",
		"a client with no key": varied(func(c *jwt.Claims) { c.Issuer, c.Subject = "O", "O" }),
		"another subject":      varied(func(c *jwt.Claims) { c.Subject = "O" }),
		"another audience":     varied(func(c *jwt.Claims) { c.Audience = jwt.Audience{"https://other.example"} }),
		"no jti":               varied(func(c *jwt.Claims) { c.ID = "" }),
		"no exp":               varied(func(c *jwt.Claims) { c.Expiry = nil }),
		"expired":              varied(func(c *jwt.Claims) { c.Expiry = jwt.NewNumericDate(now.Add(-2 * time.Minute)) }),
		"too long a life":      varied(func(c *jwt.Claims) { c.Expiry = jwt.NewNumericDate(now.Add(2 * time.Hour)) }),
	} {
		reply := f.Exchange("x", credentials)
		require.Equal(t, "invalid_client", reply.Claims(t)["error"], name)
		require.Equal(t, 401, reply.Status, name)
	}
	requireOAuthError(t, p.Flow("").Exchange("x", varied(sound)), 400, "invalid_request", "more than one method")
	requireOAuthError(t, p.Post(topology.TokenPath+"?client_secret=x", nil, nil), 400, "invalid_request", "no query")
	requireOAuthError(t, p.Post(topology.TokenPath, nil, make([]byte, 300<<10)), 413, "invalid_request", "256 KiB")
	requireOAuthError(t, p.Get(topology.TokenPath), 405, "invalid_request", "")
	requireOAuthError(t, p.Get(topology.UserInfoPath), 401, "invalid_token", "missing")
}

func TestAnErrorGoesOnlyToARegisteredAddress(t *testing.T) {
	p := start(t, otherClient)
	for changes, code := range map[string]string{
		"client_id=":              "unknown_client",
		"client_id=" + examplePID: "unknown_client",
		"client_id=O":             "postback_refused",
		"redirect_uri=":           "postback_refused",
		"redirect_uri=" + p.OpenID.RedirectURI + "/":             "postback_refused",
		"redirect_uri=" + p.OpenID.RedirectURI + "%3Fa=b":        "postback_refused",
		"redirect_uri=" + p.OpenID.RedirectURI + "%23a":          "postback_refused",
		"redirect_uri=" + strings.ToUpper(p.OpenID.RedirectURI):  "postback_refused",
		"redirect_uri=http://elsewhere.example/&max_age=nothing": "postback_refused",
	} {
		b := p.Flow(changes + "&response_type=token").Open(p.Browser())
		require.Equal(t, code, b.Problem(), changes)
		require.Empty(t, b.Header.Get("Location"))
	}
	for changes, code := range map[string]string{
		"response_type=":                         "invalid_request",
		"response_type=code id_token":            "unsupported_response_type",
		"response_mode=fragment":                 "invalid_request",
		"scope=profile":                          "invalid_scope",
		"code_challenge=":                        "invalid_request",
		"code_challenge=short":                   "invalid_request",
		"code_challenge_method=plain":            "invalid_request",
		"code_challenge_method=":                 "invalid_request",
		"max_age=-1":                             "invalid_request",
		"prompt=none login":                      "invalid_request",
		"target=everyone":                        "invalid_request",
		"providers=auth.lt.bank pigeon":          "invalid_request",
		"nonce=a&nonce=b":                        "invalid_request",
		"nonce=" + strings.Repeat("n", 4001):     "invalid_request",
		"id_token_hint=a.b.c":                    "invalid_request",
		"request=a.b.c":                          "request_not_supported",
		"request_uri=http://elsewhere.example/":  "request_uri_not_supported",
		"prompt=none":                            "login_required",
		"providers=auth.lt.bank&acr_values=high": "unmet_authentication_requirements",
	} {
		b := p.Flow(changes).Open(p.Browser())
		require.True(t, strings.HasPrefix(b.Header.Get("Location"), p.OpenID.RedirectURI+"?"), changes)
		answer := b.Answer()
		require.Equal(t, []string{code, "a b&c", p.URL}, []string{answer.Get("error"), answer.Get("state"), answer.Get("iss")}, changes)
	}
	own := p.Flow("client_id=O&redirect_uri=http://o.example/back%3Fown=1").Open(p.Browser()).Press("decision", "deny").Answer()
	require.Equal(t, []string{"access_denied", "1"}, []string{own.Get("error"), own.Get("own")})
	posted := p.Flow("response_mode=form_post&prompt=none").Open(p.Browser()).Form("", "")
	require.Equal(t, []string{p.OpenID.RedirectURI, "login_required"}, []string{posted.Action, posted.Fields.Get("error")})
}

func TestTooLowAnAssuranceLevel(t *testing.T) {
	p := start(t, "")
	f := p.Flow("acr_values=http://eidas.europa.eu/LoA/high http://eidas.europa.eu/LoA/substantial")
	b := authorized(p, f, "zydrunas")
	require.Equal(t, "http://eidas.europa.eu/LoA/substantial", rig.ClaimsOf(t, f.Finish(b).ID)["acr"])

	require.Equal(t, "login_required", p.Flow("acr_values=high&prompt=none").Open(b).Answer().Get("error"))
	f = p.Flow("acr_values=high")
	require.NotContains(t, f.Open(b).Buttons("provider"), p.Bank.ID, "the bank's session does not count, and the bank is not offered")
	forced := b.Form("provider", b.Buttons("provider")[0])
	forced.Fields.Set("provider", p.Bank.ID)
	require.Equal(t, "assurance_too_low", b.Submit(forced).Problem())

	withCard(f.Open(b), "auth.lt.identity.card", "zydrunas").Press("decision", "allow")
	require.Equal(t, "high", rig.ClaimsOf(t, f.Finish(b).ID)["acr"])
}

func TestAnUnknownLevelIsNoErrorAndWeakensNothing(t *testing.T) {
	p := start(t, "")
	f := p.Flow("acr_values=gold urn:mace:incommon:iap:silver")
	b := authorized(p, f, "zydrunas")
	require.Equal(t, "http://eidas.europa.eu/LoA/substantial", rig.ClaimsOf(t, f.Finish(b).ID)["acr"])

	for _, values := range []string{"gold high", "high 0", "http://eidas.europa.eu/LoA/ http://eidas.europa.eu/LoA/high urn:example:low"} {
		offered := p.Flow("acr_values=" + values).Open(b).Buttons("provider")
		require.NotEmpty(t, offered, values)
		require.NotContains(t, offered, p.Bank.ID, values)
	}
}

func TestOneSessionServesBothProtocols(t *testing.T) {
	p := start(t, "")
	b := throughBank(enter(p, p.Browser(), examplePID), "ula", "")
	id := allowed(p, b, examplePID)["id"]
	f := p.Flow("scope=openid vartai_id offline_access")
	tokens := f.Finish(f.Open(b).Press("decision", "allow"))
	require.Equal(t, id, p.UserInfo(tokens.Access).Claims(t)["vartai_id"])
	require.Equal(t, "openid vartai_id", tokens.Scope)

	b = authorized(p, p.Flow(""), "ula")
	require.Equal(t, id, allowed(p, enter(p, b, examplePID), examplePID)["id"])
}

func TestPromptAndMaxAge(t *testing.T) {
	p := start(t, otherClient)
	outcome := func(b *rig.Browser, changes string) string {
		switch p.Flow(asOtherClient + "&" + changes).Open(b); {
		case len(b.Buttons("provider")) > 0:
			return "providers"
		case len(b.Buttons("decision")) > 0:
			return "review"
		}
		return cmp.Or(b.Answer().Get("error"), "code")
	}
	require.Equal(t, "consent_required", outcome(authorized(p, p.Flow(asOtherClient), "egle"), "prompt=none"))

	f := p.Flow(asOtherClient)
	b := consenting(p, f, "ula")
	first := f.Finish(b)
	p.Advance(2 * time.Minute)
	for changes, want := range map[string]string{
		"": "code", "prompt=none": "code", "max_age=600": "code", "prompt=none&id_token_hint=" + first.ID: "code",
		"prompt=consent": "review", "prompt=select_account": "review",
		"prompt=login": "providers", "max_age=0": "providers", "max_age=60": "providers", "max_age=60&prompt=none": "login_required",
	} {
		require.Equal(t, want, outcome(b, changes), changes)
	}
	blank := p.Flow(asOtherClient + "&prompt=none")
	blank.Query.Set("max_age", "")
	require.NotEmpty(t, blank.Open(b).Answer().Get("code"), "a parameter with no value is left out")
	require.Equal(t, "login_required", outcome(consenting(p, p.Flow(asOtherClient), "zydrunas"), "prompt=none&id_token_hint="+first.ID))
	require.Equal(t, "interaction_required", p.Flow("prompt=none").Open(consenting(p, p.Flow(""), "ceslovas")).Answer().Get("error"))

	f = p.Flow(asOtherClient + "&prompt=login")
	was, is := rig.ClaimsOf(t, first.ID), rig.ClaimsOf(t, f.Finish(throughBank(f.Open(b), "ula", "")).ID)
	require.Equal(t, was["sid"], is["sid"], "signing in again is no logout")
	require.Greater(t, is["auth_time"], was["auth_time"])

	f = p.Flow(asOtherClient + "&id_token_hint=" + first.ID)
	requireOAuthError(t, f.Exchange(authorized(p, f, "egle").Answer().Get("code"), ""), 400, "invalid_grant", "id_token_hint")
}

func TestSubjectsArePairwise(t *testing.T) {
	p := start(t, otherClient)
	claims := func(b *rig.Browser, changes, role string) map[string]string {
		f := p.Flow(changes)
		if f.Open(b); role != "" {
			actAs(b, role)
		}
		return rig.ClaimsOf(t, f.Finish(b.Press("decision", "allow")).ID)
	}
	b := signedIn(p, "zydrunas")
	own, other, company := claims(b, "", ""), claims(b, asOtherClient, ""), claims(b, "", companyRole)
	require.NotEqual(t, own["sub"], other["sub"])
	require.NotEqual(t, own["sid"], other["sid"])
	require.NotEqual(t, own["sub"], company["sub"])
	require.Subset(t, company, map[string]string{
		"role": "company", "company_code": "300000001", "proxy_source": "JAR", "act.sub": own["sub"], "act.given_name": "Žydrūnas", "nonce": "once",
	})
	require.NotContains(t, company, "act.personal_code")

	again := claims(throughPassword(p, "zydrunas"), "", "")
	require.Equal(t, own["sub"], again["sub"])
	require.NotEqual(t, own["sid"], again["sid"])
	require.NotEqual(t, own["sub"], claims(signedIn(p, "ula"), "", "")["sub"])
}

func throughPassword(p *rig.Platform, login string) *rig.Browser {
	b := p.Browser().Open(p.URL+"/portal/?language=en").Press("action", "sign-in").Press("provider", "auth.login.pass")
	form := b.Form("", "")
	form.Fields.Set("login", login)
	return b.Submit(form)
}

func TestUILocales(t *testing.T) {
	p := start(t, "")
	for locales, want := range map[string]string{"": "lt", "de en-GB lt": "en", "LT en": "lt", "de": "lt"} {
		require.Contains(t, p.Flow("ui_locales="+locales).Open(p.Browser()).Source, `<html lang="`+want+`"`, locales)
	}
}
