package rig

import (
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Flow is one authorization request, made by hand so that a test can get any part of it wrong.
type Flow struct {
	Query            url.Values
	Verifier, Secret string
	platform         *Platform
}

// Flow returns a sound request of the OpenID example service, with changes written as a query.
// An empty value removes a parameter.
func (p *Platform) Flow(changes string) *Flow {
	verifier := oauth2.GenerateVerifier()
	return &Flow{platform: p, Verifier: verifier, Secret: p.OpenID.ClientSecret, Query: changed(url.Values{
		"client_id": {p.OpenID.ClientID}, "redirect_uri": {p.OpenID.RedirectURI}, "response_type": {"code"}, "scope": {"openid profile personal_code"},
		"state": {"a b&c"}, "nonce": {"once"}, "ui_locales": {"en"},
		"code_challenge": {oauth2.S256ChallengeFromVerifier(verifier)}, "code_challenge_method": {"S256"},
	}, changes)}
}

func changed(form url.Values, changes string) url.Values {
	maps.Copy(form, must(url.ParseQuery(changes)))
	maps.DeleteFunc(form, func(_ string, values []string) bool { return values[0] == "" })
	return form
}

// URL is where the service would send the browser.
func (f *Flow) URL() string { return f.platform.URL + topology.AuthorizePath + "?" + f.Query.Encode() }

// Open brings the request in a browser, which from now on stops short of any other site than the
// platform and the bank's page.
func (f *Flow) Open(b *Browser) *Browser {
	b.platform.T.Helper()
	b.Client.CheckRedirect = func(next *http.Request, _ []*http.Request) error {
		if to := next.URL.String(); strings.HasPrefix(to, f.platform.URL+"/portal/") || strings.HasPrefix(to, f.platform.Bank.LoginURL) && f.platform.Bank.LoginURL != "" {
			return nil
		}
		return http.ErrUseLastResponse
	}
	return b.Open(f.URL())
}

// Answer returns what the browser is about to take to the service.
func (b *Browser) Answer() url.Values {
	b.platform.T.Helper()
	if to := b.Header.Get("Location"); to != "" {
		return must(url.Parse(to)).Query()
	}
	return b.Form("", "").Fields
}

// Exchange posts a code to the token endpoint, with changes to the form as in Flow. It uses HTTP
// Basic, unless the flow has no Secret.
func (f *Flow) Exchange(code, changes string) Reply {
	f.platform.T.Helper()
	header := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}
	if f.Secret != "" {
		header.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(f.Query.Get("client_id")+":"+url.QueryEscape(f.Secret))))
	}
	form := url.Values{"grant_type": {"authorization_code"}, "code": {code}, "redirect_uri": {f.Query.Get("redirect_uri")}, "code_verifier": {f.Verifier}}
	return f.platform.Post(topology.TokenPath, header, []byte(changed(form, changes).Encode()))
}

// Tokens are the token endpoint's answer.
type Tokens struct {
	Access string `json:"access_token"`
	ID     string `json:"id_token"`
	Scope  string `json:"scope"`
}

// Finish exchanges the code that the browser has come to.
func (f *Flow) Finish(b *Browser) (tokens Tokens) {
	f.platform.T.Helper()
	reply := f.Exchange(b.Answer().Get("code"), "")
	require.Equal(f.platform.T, http.StatusOK, reply.Status, "%s", reply.Body)
	require.NoError(f.platform.T, json.Unmarshal(reply.Body, &tokens))
	return tokens
}

// UserInfo asks with an access token.
func (p *Platform) UserInfo(access string) Reply {
	p.T.Helper()
	return p.Do(http.MethodGet, topology.UserInfoPath, http.Header{"Authorization": {"Bearer " + access}}, nil)
}

// Claims flattens the JSON in the reply to text, under names such as act.sub.
func (r Reply) Claims(t testing.TB) map[string]string {
	t.Helper()
	flat := map[string]string{}
	require.True(t, flatten(flat, "", r.Body), "%s", r.Body)
	return flat
}

// ClaimsOf is Claims for a JWT, whose signature it does not check.
func ClaimsOf(t testing.TB, token string) map[string]string {
	t.Helper()
	return Reply{Body: must(base64.RawURLEncoding.DecodeString(strings.Split(token, ".")[1]))}.Claims(t)
}

func flatten(into map[string]string, prefix string, raw []byte) (isObject bool) {
	var object map[string]json.RawMessage
	if json.Unmarshal(raw, &object) != nil {
		return false
	}
	for name, value := range object {
		if text := string(value); !flatten(into, prefix+name+".", value) {
			_ = json.Unmarshal(value, &text) // anything but a string stays as it is written
			into[prefix+name] = text
		}
	}
	return true
}
