//go:build full

package conformance

import (
	"cmp"
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// eidasSecret has the characters that HTTP Basic authentication must escape in OAuth.
const eidasSecret = "not a:real+secret/100%"

// eidasSetup is the Setup of testdata/eidas-connector.cjs.
type eidasSetup struct {
	Issuer      string          `json:"issuer"`
	Secret      string          `json:"secret"`
	RedirectURI string          `json:"redirectURI"`
	Algorithm   string          `json:"algorithm"`
	AuthMethod  string          `json:"authMethod"`
	ClaimsIn    string          `json:"claimsIn"`
	Claims      json.RawMessage `json:"claims"`
	Levels      []string        `json:"levels"`
	Cancel      bool            `json:"cancel"`
}

// eidasStart runs oidc-provider and a platform that is its client, with any further eidas settings.
func eidasStart(t *testing.T, settings string, vary func(*eidasSetup)) (*rig.Platform, *rig.Process) {
	issuer := "http://" + rig.FreeAddress(t)
	p := rig.Start(t, rig.Options{Files: map[string][]byte{"connector.secret": []byte(eidasSecret)}, Config: fmt.Sprintf(`
eidas: {issuer: %q, client_id: vartai, client_secret: connector.secret, %s}
services: [{pid: P, name: {en: P}, certificates: [other.crt], postback_url: "http://a.example/",
  providers: [auth.eidas], release: {subject: {birthday: default, nationality: default}}}]`, issuer, settings)})
	setup := eidasSetup{
		Issuer: issuer, Secret: eidasSecret, RedirectURI: p.EIDAS.RedirectURL, Algorithm: "ES256", AuthMethod: "client_secret_basic", ClaimsIn: "userinfo",
		Claims: []byte(`{"person_identifier": "EL/LT/SANDBOX-0003", "given_name": "Ελένη", "family_name": "Φανταστική", "birthdate": "1990-01-31"}`),
		Levels: []string{"http://eidas.europa.eu/LoA/low", "http://eidas.europa.eu/LoA/substantial", "http://eidas.europa.eu/LoA/high"},
	}
	vary(&setup)
	argument, err := json.Marshal(setup)
	require.NoError(t, err)
	return p, rig.Node(t, "testdata/eidas-connector.cjs", string(argument), issuer+"/.well-known/openid-configuration")
}

// eidasChoose goes to the connector and, as that asks nothing, comes straight back.
func eidasChoose(t *testing.T, p *rig.Platform) (*rig.Browser, string) {
	ticket, err := p.ClientOf("P", "other").Start(t.Context(), client.Request{Subject: []string{"eidas-eid", "firstName", "lastName", "birthday", "nationality"}})
	require.NoError(t, err)
	return p.Browser().Login(ticket).Press("provider", "auth.eidas"), ticket
}

func eidasSignIn(t *testing.T, p *rig.Platform, nationality string) {
	b, ticket := eidasChoose(t, p)
	b.Press("decision", "allow")
	who, err := p.ClientOf("P", "other").Collect(t.Context(), ticket)
	require.NoError(t, err)
	require.Equal(t, map[string]string{
		"eidas-eid": "EL/LT/SANDBOX-0003", "firstName": "Ελένη", "lastName": "Φανταστική", "birthday": "1990-01-31", "nationality": nationality,
	}, who.Subject)
}

func TestEIDASAgainstAnIndependentProvider(t *testing.T) {
	for name, c := range map[string]struct {
		settings, nationality string
		vary                  func(*eidasSetup)
	}{
		"RS256 and userinfo":        {vary: func(s *eidasSetup) { s.Algorithm = "RS256" }},
		"PS256 and signed userinfo": {vary: func(s *eidasSetup) { s.Algorithm, s.ClaimsIn = "PS256", "signed_userinfo" }},
		"EdDSA, no userinfo and the secret in the form": {vary: func(s *eidasSetup) {
			s.Algorithm, s.ClaimsIn, s.AuthMethod = "EdDSA", "id_token", "client_secret_post"
		}},
		"plain levels and claims of its own": {
			settings:    "plain_levels: true, claims: {identifier: eid, first_name: mds.first, last_name: mds.last, birthday: mds.born}",
			nationality: "CY",
			vary: func(s *eidasSetup) {
				s.Levels = []string{"low", "substantial", "high"}
				s.Claims = []byte(`{"eid": "EL/LT/SANDBOX-0003", "nationality": "CY", "mds": {"first": "Ελένη", "last": "Φανταστική", "born": "1990-01-31"}}`)
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			p, _ := eidasStart(t, c.settings, c.vary)
			eidasSignIn(t, p, cmp.Or(c.nationality, "GR"))
		})
	}
}

func TestEIDASFollowsAnIndependentProviderToANewKey(t *testing.T) {
	p, connector := eidasStart(t, "", func(*eidasSetup) {})
	eidasSignIn(t, p, "GR")
	connector.Kill()
	connector.Start()
	eidasSignIn(t, p, "GR")
}

func TestEIDASRefusalsWithAnIndependentProvider(t *testing.T) {
	for name, c := range map[string]struct {
		code, cause string
		vary        func(*eidasSetup)
	}{
		"cancelled":      {"not_confirmed", "access_denied", func(s *eidasSetup) { s.Cancel = true }},
		"another secret": {"provider_unavailable", "invalid_client", func(s *eidasSetup) { s.Secret = "another" }},
		"no level":       {"answer_malformed", "acr is missing", func(s *eidasSetup) { s.Levels = []string{"gold"} }},
	} {
		t.Run(name, func(t *testing.T) {
			p, _ := eidasStart(t, "", c.vary)
			b, _ := eidasChoose(t, p)
			require.Equal(t, c.code, b.Problem())
			require.Contains(t, b.Text(), c.cause)
		})
	}
}
