package openid

import (
	"crypto/sha256"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/vartai-gateway/vartai/shared/platform/host"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

// client is a service with an openid block.
type client struct {
	*signinconfig.Service
	// secrets are hashed, so that comparing them takes the same time whatever their length.
	secrets [][sha256.Size]byte
}

func readClients(app *host.App) map[string]*client {
	clients := map[string]*client{}
	section := signinconfig.Of(app.Config)
	for i := range section.Services {
		c := &client{Service: &section.Services[i]}
		if c.OpenID == nil {
			continue
		}
		secrets, err := section.ReadClientSecrets(c.Service)
		app.Check(err)
		for _, secret := range secrets {
			c.secrets = append(c.secrets, sha256.Sum256([]byte(secret)))
		}
		clients[c.PID] = c
	}
	return clients
}

// To the library, every client is a confidential web application that has only the code flow.

func (c *client) GetID() string                     { return c.PID }
func (c *client) RedirectURIs() []string            { return c.OpenID.RedirectURIs }
func (c *client) PostLogoutRedirectURIs() []string  { return c.OpenID.PostLogoutRedirectURIs }
func (*client) ApplicationType() op.ApplicationType { return op.ApplicationTypeWeb }
func (*client) AuthMethod() oidc.AuthMethod         { return oidc.AuthMethodBasic }
func (*client) ResponseTypes() []oidc.ResponseType  { return []oidc.ResponseType{oidc.ResponseTypeCode} }
func (*client) GrantTypes() []oidc.GrantType        { return []oidc.GrantType{oidc.GrantTypeCode} }
func (*client) AccessTokenType() op.AccessTokenType { return op.AccessTokenTypeBearer }
func (*client) DevMode() bool                       { return false }

// The rest of op.Client is read only by the library's own token issuer, which we do not use.

func (*client) LoginURL(string) string                                       { return "" }
func (*client) IDTokenLifetime() time.Duration                               { return 0 }
func (*client) ClockSkew() time.Duration                                     { return 0 }
func (*client) IsScopeAllowed(string) bool                                   { return true }
func (*client) IDTokenUserinfoClaimsAssertion() bool                         { return true }
func (*client) RestrictAdditionalIdTokenScopes() func([]string) []string     { return nil } //nolint:revive // the library's spelling
func (*client) RestrictAdditionalAccessTokenScopes() func([]string) []string { return nil }
