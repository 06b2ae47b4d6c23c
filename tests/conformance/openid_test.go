//go:build full

package conformance

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// rotation is the manual's procedure: publish the new key, sign with it, drop the old one.
var rotation = []struct{ keys, signer string }{
	{oldKey + ", " + newKey, "platform"},
	{newKey + ", " + oldKey, "other"},
	{newKey, "other"},
}

const (
	oldKey = "{id: old, certificate: platform.crt, key: platform.key}"
	newKey = "{id: new, certificate: other.crt, key: other.key}"
	// clientSecret has the characters that HTTP Basic authentication must escape in OAuth.
	clientSecret = eidasSecret
)

func openIDConfig(origin, keys string) string {
	return fmt.Sprintf(`keys: {signing: [%[2]s]}
services: [{pid: P, name: {en: P}, certificates: [service.crt], openid: {client_secrets: [client.secret],
  redirect_uris: ["%[1]s/back"], post_logout_redirect_uris: ["%[1]s/"], backchannel_logout_uri: "%[1]s/notice"}}]`, origin, keys)
}

func startForClient(t *testing.T, origin string) *rig.Platform {
	return rig.Start(t, rig.Options{
		Redis: rig.Redis(t).URL, Config: openIDConfig(origin, rotation[0].keys), Files: map[string][]byte{"client.secret": []byte(clientSecret)},
	})
}

// acrossARotation signs one person in and out at each stage, with a client that is never
// restarted. Each logout comes a stage later than its sign-in, where the key is still there.
func acrossARotation(t *testing.T, p *rig.Platform, origin string) {
	packet, subjects := p.Packet(), map[string]bool{}
	signIn := func(signer string) (*rig.Browser, string) {
		p.Advance(time.Second)
		packet.Time = bank01.TimeOf(p.Now())
		b := p.Browser().Open(origin+"/sign-in").Press("provider", p.Bank.ID).Submit(p.BankForm(packet)).Press("decision", "allow")
		got := rig.Reply{Body: []byte(b.Source)}.Claims(t)
		require.Subset(t, got, map[string]string{
			"personal_code": packet.PersonCode, "given_name": packet.FirstName, "kid": keys.Fingerprint(&rig.Key(signer).PublicKey),
		}, b.Source)
		subjects[got["sub"]] = true
		return b, got["sid"]
	}
	signOut := func(b *rig.Browser, sid string) {
		require.Equal(t, origin+"/", b.Open(origin+"/sign-out").URL.String())
		require.Contains(t, b.Source, sid, "the client has verified a logout token")
		require.Contains(t, b.Open(origin+"/sign-in").Press("decision", "deny").Source, `"access_denied"`)
	}
	b, sid := signIn(rotation[0].signer)
	for _, stage := range rotation[1:] {
		p.Restart(openIDConfig(origin, stage.keys))
		signOut(b, sid)
		b, sid = signIn(stage.signer)
	}
	signOut(b, sid)
	require.Len(t, subjects, 1)
}

func TestOpenIDClientAcrossAKeyRotation(t *testing.T) {
	for method, credential := range map[string]string{"basic": clientSecret, "post": clientSecret, "jwt": string(rig.Pair("service").Key)} {
		t.Run(method, func(t *testing.T) {
			origin := "http://" + rig.FreeAddress(t)
			p := startForClient(t, origin)
			setup, err := json.Marshal(map[string]string{"origin": origin, "issuer": p.URL, "clientID": "P", "method": method, "credential": credential})
			require.NoError(t, err)
			rig.Node(t, "testdata/openid-service.cjs", string(setup), origin+"/")
			acrossARotation(t, p, origin)
		})
	}
}

func TestGoOIDCAcrossAKeyRotation(t *testing.T) {
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	defer server.Close()
	p := startForClient(t, server.URL)
	entry := sandbox.OpenIDEntry{Issuer: p.URL, ClientID: "P", ClientSecret: clientSecret, RedirectURI: server.URL + "/back", PostLogoutRedirectURI: server.URL + "/"}
	provider, client, err := entry.Connect(t.Context(), "profile", "personal_code")
	require.NoError(t, err)
	verifier, pkce := provider.Verifier(&oidc.Config{ClientID: "P"}), oauth2.GenerateVerifier()

	var signed, loggedOut atomic.Value
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, loggedOut.Load()) })
	mux.Handle("/sign-in", http.RedirectHandler(client.AuthCodeURL("state", oauth2.S256ChallengeOption(pkce)), http.StatusSeeOther))
	handle := func(path string, work func(http.ResponseWriter, *http.Request) error) {
		mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
			if err := work(w, r); err != nil {
				http.Error(w, fmt.Sprintf("%q", err), http.StatusBadRequest)
			}
		})
	}
	handle("/back", func(w http.ResponseWriter, r *http.Request) error {
		if code := r.FormValue("error"); code != "" {
			return errors.New(code)
		}
		tokens, err := client.Exchange(r.Context(), r.FormValue("code"), oauth2.VerifierOption(pkce))
		if err != nil {
			return err
		}
		signed.Store(tokens.Extra("id_token"))
		idToken, err := verifier.Verify(r.Context(), signed.Load().(string))
		if err != nil {
			return err
		}
		info, err := provider.UserInfo(r.Context(), oauth2.StaticTokenSource(tokens))
		if err != nil {
			return err
		}
		var claims map[string]string
		var session struct{ SID string }
		if err := errors.Join(idToken.VerifyAccessToken(tokens.AccessToken), info.Claims(&claims), idToken.Claims(&session)); err != nil {
			return err
		}
		token, err := jose.ParseSignedCompact(signed.Load().(string), []jose.SignatureAlgorithm{jose.RS256})
		if err != nil || info.Subject != idToken.Subject {
			return errors.Join(err, errors.New("userinfo is about someone else"))
		}
		claims["sid"], claims["kid"] = session.SID, token.Signatures[0].Header.KeyID
		return json.NewEncoder(w).Encode(claims)
	})
	handle("/sign-out", func(w http.ResponseWriter, r *http.Request) error {
		address, err := entry.LogoutURL(provider, signed.Load().(string))
		http.Redirect(w, r, address, http.StatusSeeOther)
		return err
	})
	handle("/notice", func(_ http.ResponseWriter, r *http.Request) error {
		token, err := verifier.VerifyLogout(r.Context(), r.PostFormValue("logout_token"))
		if err == nil {
			loggedOut.Store(token.SessionID)
		}
		return err
	})
	acrossARotation(t, p, server.URL)
}
