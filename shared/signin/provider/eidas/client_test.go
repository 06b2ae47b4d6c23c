package eidas

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin"
)

func TestTheRequest(t *testing.T) {
	for _, c := range []struct {
		least signin.Assurance
		plain bool
		acr   string
	}{
		{"", false, "http://eidas.europa.eu/LoA/low"},
		{signin.High, false, "http://eidas.europa.eu/LoA/high"},
		{signin.Substantial, true, "substantial"},
	} {
		p := newPeer(t)
		p.client.settings.PlainLevels = c.plain
		to, err := p.client.SignInURL(t.Context(), secrets, c.least, "lt en")
		require.NoError(t, err)
		require.Equal(t, issuer+"/authorize?"+url.Values{
			"client_id": {"vartai"}, "redirect_uri": {"https://vartai.example/back"}, "response_type": {"code"}, "scope": {"openid profile"},
			"state": {"state-1"}, "nonce": {"nonce-1"}, "acr_values": {c.acr}, "ui_locales": {"lt en"}, "prompt": {"login"},
			"code_challenge": {"E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"}, "code_challenge_method": {"S256"},
		}.Encode(), to)
	}
}

func TestTheSecretTravelsAsTheConnectorAsks(t *testing.T) {
	for methods, inForm := range map[string]bool{"": false, "client_secret_post client_secret_basic": false, "client_secret_post": true} {
		p := newPeer(t)
		p.metadata["token_endpoint_auth_methods_supported"] = strings.Fields(methods)
		_, err := p.redeem()
		require.NoError(t, err)
		_, _, inHeader := p.tokenRequest.BasicAuth()
		require.Equal(t, inForm, p.tokenRequest.PostForm.Has("client_secret"), methods)
		require.Equal(t, !inForm, inHeader, methods)
		require.Equal(t, secrets.Verifier, p.tokenRequest.PostForm.Get("code_verifier"))
	}
}

func TestSoundAnswers(t *testing.T) {
	for name, vary := range map[string]func(*peer){
		"a level's URI":           func(p *peer) { p.token["acr"] = "http://eidas.europa.eu/LoA/high" },
		"the right iss":           func(p *peer) { p.answer.Set("iss", issuer) },
		"aud as a list, and azp":  func(p *peer) { p.token["aud"], p.token["azp"] = []string{"vartai"}, "vartai" },
		"a clock a little ahead":  func(p *peer) { p.token["iat"] = today.Add(time.Minute).Unix() },
		"no need for userinfo":    func(p *peer) { p.says("/userinfo", 500, "") },
		"nationality in userinfo": func(p *peer) { p.token["nationality"], p.userInfo["nationality"] = nil, "AT" },
		"userinfo only fills gaps": func(p *peer) {
			delete(p.token, "birthdate")
			p.userInfo["birthdate"], p.userInfo["person_identifier"], p.userInfo["acr"] = "1988-04-12", "DE/LT/OTHER", "low"
		},
		"signed userinfo": func(p *peer) {
			delete(p.token, "birthdate")
			p.instead["/userinfo"] = func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Type", "application/jwt")
				_, _ = w.Write([]byte(p.sign(object{"sub": "subject-1", "birthdate": "1988-04-12"})))
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPeer(t)
			vary(p)
			who, err := p.redeem()
			require.NoError(t, err)
			require.Equal(t, Assertion{greta, signin.High}, who)
		})
	}
}

func TestRefusals(t *testing.T) {
	const leak = `Greta Erfunden`
	fails := func(code string) func(*peer) {
		return func(p *peer) { p.answer.Set("error", code); p.answer.Set("error_description", leak) }
	}
	unsigned := func(p *peer) {
		payload, err := json.Marshal(p.token)
		require.NoError(t, err)
		encode := base64.RawURLEncoding.EncodeToString
		p.says("/token", 200, `{"access_token": "a", "id_token": "`+encode([]byte(`{"alg":"none"}`))+"."+encode(payload)+`."}`)
	}
	for _, c := range []struct {
		name  string
		spoil func(*peer)
		want  error
		why   string
	}{
		{"another state", func(p *peer) { p.answer.Set("state", "state-2") }, ErrStale, "state"},
		{"an error with no state", func(p *peer) { p.answer = url.Values{"error": {"access_denied"}} }, ErrStale, "state"},
		{"another iss", func(p *peer) { p.answer.Set("iss", issuer+"/") }, ErrForged, "iss"},
		{"a promised iss left out", func(p *peer) { p.metadata["authorization_response_iss_parameter_supported"] = true }, ErrForged, "iss"},
		{"no code", func(p *peer) { p.answer.Del("code") }, ErrMalformed, "neither"},
		{"cancelled", fails("access_denied"), ErrDenied, "access_denied"},
		{"level unmet", fails("unmet_authentication_requirements"), ErrLevelUnmet, "unmet"},
		{"a scope refused", fails("invalid_scope"), ErrUnavailable, "invalid_scope"},
		{"free text for an error", fails(leak), ErrUnavailable, "no standard"},

		{"another issuer discovered", func(p *peer) { p.metadata["issuer"] = issuer + "/" }, ErrUnavailable, "calls itself"},
		{"an endpoint without TLS", func(p *peer) { p.metadata["token_endpoint"] = "http://connector.example/token" }, ErrUnavailable, "https"},
		{"no key set", func(p *peer) { delete(p.metadata, "jwks_uri") }, ErrUnavailable, "https"},
		{"no S256", func(p *peer) { p.metadata["code_challenge_methods_supported"] = []string{"plain"} }, ErrUnavailable, "S256"},

		{"a used code", func(p *peer) { p.says("/token", 400, `{"error": "invalid_grant"}`) }, ErrStale, "code"},
		{"our secret refused", func(p *peer) { p.says("/token", 401, `{"error": "invalid_client"}`) }, ErrUnavailable, "invalid_client"},
		{"no ID token", func(p *peer) { p.says("/token", 200, `{"access_token": "a"}`) }, ErrUnavailable, "no ID token"},

		{"no signature", unsigned, ErrForged, "algorithm"},
		{"a shared key", func(p *peer) { p.signer = jose.SigningKey{Algorithm: jose.HS256, Key: make([]byte, 32)} }, ErrForged, "algorithm"},
		{"an unpublished key", func(p *peer) { p.newKey("first") }, ErrForged, "signature"},
		{"another issuer", func(p *peer) { p.token["iss"] = "https://other.example" }, ErrForged, "different provider"},
		{"another audience", func(p *peer) { p.token["aud"] = "other" }, ErrForged, "audience"},
		{"a second audience", func(p *peer) { p.token["aud"] = []string{"vartai", "other"} }, ErrForged, "another client"},
		{"another azp", func(p *peer) { p.token["azp"] = "other" }, ErrForged, "another client"},
		{"another nonce", func(p *peer) { p.token["nonce"] = "nonce-2" }, ErrForged, "nonce"},
		{"no nonce", func(p *peer) { delete(p.token, "nonce") }, ErrForged, "nonce"},
		{"another at_hash", func(p *peer) { p.token["at_hash"] = "AAAA" }, ErrForged, "at_hash"},
		{"expired", func(p *peer) { p.token["exp"] = today.Unix() - 1 }, ErrStale, "expired"},
		{"no expiry", func(p *peer) { delete(p.token, "exp") }, ErrStale, "expired"},
		{"from the future", func(p *peer) { p.token["iat"] = today.Add(6 * time.Minute).Unix() }, ErrStale, "ahead"},
		{"no subject", func(p *peer) { delete(p.token, "sub") }, ErrMalformed, "subject"},
		{"a level only in userinfo", func(p *peer) { p.token["acr"], p.token["nationality"], p.userInfo["acr"] = nil, nil, "high" }, ErrMalformed, "acr"},
		{"an unknown level", func(p *peer) { p.token["acr"] = "gold" }, ErrMalformed, "acr"},

		{"userinfo about another", func(p *peer) { p.token["birthdate"], p.userInfo["sub"] = nil, "subject-2" }, ErrForged, "another subject"},
		{"a gap in both", func(p *peer) { delete(p.token, "family_name") }, ErrMalformed, "last name is missing"},
		{"a gap and no userinfo", func(p *peer) { p.token["birthdate"], p.metadata["userinfo_endpoint"] = nil, nil }, ErrMalformed, "birth is missing"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newPeer(t)
			c.spoil(p)
			who, err := p.redeem()
			require.ErrorIs(t, err, c.want)
			require.ErrorContains(t, err, c.why)
			require.NotRegexp(t, `Greta|Erfunden|SANDBOX|1988|(code|secret|access|subject|nonce|state)-\d`, err.Error())
			require.Zero(t, who)
			require.LessOrEqual(t, p.calls["/token"], 1, "a code is sent once")
		})
	}
}

func TestEveryCallCanFailWithoutBeingQuoted(t *testing.T) {
	for _, path := range []string{discoveryPath, "/token", "/keys", "/userinfo"} {
		for _, c := range []struct {
			status    int
			body, why string
		}{
			{503, `{"error": "Greta", "error_description": "Greta"}`, "status 503"},
			{302, "Greta", "status 302"},
			{200, "<html>Greta", "no usable reply"},
			{200, strings.Repeat(" ", maxReplyBytes) + "{}", "past the limit"},
		} {
			p := newPeer(t)
			delete(p.token, "nationality")
			p.says(path, c.status, c.body)
			_, err := p.redeem()
			require.ErrorIs(t, err, ErrUnavailable, path)
			require.ErrorContains(t, err, c.why, path)
			require.NotContains(t, err.Error(), "Greta", path)
		}
	}
}

func TestDiscoveryWaitsForFirstUseAndRemembersOnlySuccess(t *testing.T) {
	p := newPeer(t)
	require.Empty(t, p.calls)
	p.says(discoveryPath, 503, "")
	_, err := p.client.SignInURL(t.Context(), secrets, "", "en")
	require.ErrorIs(t, err, ErrUnavailable)

	clear(p.instead)
	for range 3 {
		_, err = p.client.SignInURL(t.Context(), secrets, "", "en")
		require.NoError(t, err)
	}
	require.Equal(t, map[string]int{discoveryPath: 2}, p.calls)
}

func TestANewKeyIsFetchedOnceAndWithoutRediscovery(t *testing.T) {
	p := newPeer(t)
	for _, id := range []string{"second", "third"} {
		p.published = p.newKey(id)
		// go-oidc lets a caller join a fetch that is just ending, which no real sign-in is quick enough for.
		require.Eventually(t, func() bool { _, err := p.redeem(); return err == nil }, time.Minute, time.Millisecond)
	}
	require.Equal(t, map[string]int{discoveryPath: 1, "/keys": 2}, map[string]int{discoveryPath: p.calls[discoveryPath], "/keys": p.calls["/keys"]})
}

func TestAWithdrawnKeyStopsWorking(t *testing.T) {
	p := newPeer(t)
	_, err := p.redeem()
	require.NoError(t, err)
	p.published, p.now = nil, today.Add(rediscoverAfter)
	_, err = p.redeem()
	require.ErrorIs(t, err, ErrForged)
}

func FuzzAnswer(f *testing.F) {
	f.Add("code=abc&iss=" + issuer)
	f.Add("error=access_denied&code=abc")
	f.Fuzz(func(t *testing.T, query string) {
		answer, _ := url.ParseQuery(query)
		code, err := readAnswer(answer, issuer, true)
		if err != nil {
			require.Less(t, len(err.Error()), 100, "it quotes only what is in the table")
			return
		}
		require.NotEmpty(t, code)
		require.False(t, answer.Has("error"))
		require.Equal(t, issuer, answer.Get("iss"))
	})
}
