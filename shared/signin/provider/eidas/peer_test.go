package eidas

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/require"
)

const (
	issuer        = "https://connector.example"
	discoveryPath = "/.well-known/openid-configuration"
)

var (
	// The verifier is that of RFC 7636, appendix B.
	secrets = Secrets{State: "state-1", Nonce: "nonce-1", Verifier: "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk"}
	names   = ClaimNames{"person_identifier", "given_name", "family_name", "birthdate", "nationality"}
	today   = time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)
	greta   = Person{"DE/LT/SANDBOX-0001", "Greta", "Erfunden", time.Date(1988, time.April, 12, 0, 0, 0, 0, time.UTC), "AT"}
)

// object is JSON that a test is free to spoil.
type object map[string]any

// peer is a connector that says what a test sets. It is a transport, so nothing reaches a network.
type peer struct {
	t                         *testing.T
	client                    *Client
	now                       time.Time
	metadata, token, userInfo object
	answer                    url.Values
	signer                    jose.SigningKey
	published                 []jose.JSONWebKey
	instead                   map[string]http.HandlerFunc
	calls                     map[string]int
	tokenRequest              *http.Request
}

func newPeer(t *testing.T) *peer {
	p := &peer{
		t: t, now: today, instead: map[string]http.HandlerFunc{}, calls: map[string]int{},
		metadata: object{
			"issuer": issuer, "authorization_endpoint": issuer + "/authorize", "token_endpoint": issuer + "/token",
			"jwks_uri": issuer + "/keys", "userinfo_endpoint": issuer + "/userinfo",
		},
		token: object{
			"iss": issuer, "aud": "vartai", "sub": "subject-1", "nonce": secrets.Nonce, "acr": "high",
			"iat": today.Unix(), "exp": today.Add(time.Hour).Unix(),
			"person_identifier": greta.Identifier, "given_name": "Greta", "family_name": "Erfunden", "birthdate": "1988-04-12", "nationality": "AT",
		},
		userInfo: object{"sub": "subject-1"},
		answer:   url.Values{"state": {secrets.State}, "code": {"code-1"}},
	}
	p.published = p.newKey("first")
	p.client = New(Settings{
		Issuer: issuer, ClientID: "vartai", ClientSecret: "secret-1", RedirectURL: "https://vartai.example/back",
		Scopes: []string{"openid", "profile"}, Claims: names,
	}, &http.Client{Transport: p}, func() time.Time { return p.now })
	return p
}

// newKey signs with a new key from now on, and returns the key set that would publish it.
func (p *peer) newKey(id string) []jose.JSONWebKey {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(p.t, err)
	p.signer = jose.SigningKey{Algorithm: jose.ES256, Key: jose.JSONWebKey{Key: key, KeyID: id}}
	return []jose.JSONWebKey{{Key: key.Public(), KeyID: id}}
}

func (p *peer) redeem() (Assertion, error) { return p.client.Redeem(p.t.Context(), secrets, p.answer) }

// says replaces the reply at a path.
func (p *peer) says(path string, status int, body string) {
	p.instead[path] = func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = w.Write([]byte(body))
	}
}

func (p *peer) RoundTrip(r *http.Request) (*http.Response, error) {
	p.calls[r.URL.Path]++
	w := httptest.NewRecorder()
	w.Header().Set("Content-Type", "application/json")
	var reply object
	switch path := r.URL.Path; {
	case p.instead[path] != nil:
		p.instead[path](w, r)
		return w.Result(), nil
	case path == discoveryPath:
		reply = p.metadata
	case path == "/keys":
		reply = object{"keys": p.published}
	case path == "/userinfo":
		require.Equal(p.t, "Bearer access-1", r.Header.Get("Authorization"))
		reply = p.userInfo
	case path == "/token":
		require.NoError(p.t, r.ParseForm())
		p.tokenRequest, reply = r, object{"access_token": "access-1", "token_type": "Bearer", "id_token": p.sign(p.token)}
	}
	err := json.NewEncoder(w).Encode(reply)
	return w.Result(), err
}

func (p *peer) sign(content object) string {
	payload, err := json.Marshal(content)
	require.NoError(p.t, err)
	signer, err := jose.NewSigner(p.signer, nil)
	require.NoError(p.t, err)
	signed, err := signer.Sign(payload)
	require.NoError(p.t, err)
	compact, err := signed.CompactSerialize()
	require.NoError(p.t, err)
	return compact
}
