package signinconfig

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/config"
)

// minSecret is the fewest characters of a client secret: 128 bits in hexadecimal.
const minSecret = 32

// OpenID makes a service a client of OpenID Connect. Its `client_id` is its pid.
type OpenID struct {
	// A request's `redirect_uri` must be exactly one of these. Required.
	RedirectURIs []string `yaml:"redirect_uris"`
	// Files that each hold a client secret of 32 characters or more. Several allow rotation. With
	// none, the service must use `private_key_jwt`, signed with the key of one of its `certificates`.
	ClientSecrets []config.Path `yaml:"client_secrets"`
	// A logout's `post_logout_redirect_uri` must be exactly one of these.
	PostLogoutRedirectURIs []string `yaml:"post_logout_redirect_uris"`
	// Where we post a logout token when a session that the service has used is ended.
	BackchannelLogoutURI string `yaml:"backchannel_logout_uri"`
}

func (o *OpenID) check(k config.Checker) {
	k.Require(len(o.RedirectURIs) > 0, "redirect_uris", "needs at least one address")
	exact := func(path, address string) {
		k.URL(path, address)
		k.Require(!strings.Contains(address, "#"), path, "must have no fragment")
		k.Require(!strings.Contains(address, "*"), path, "is compared exactly, so * matches nothing: list each address")
	}
	for i, address := range o.RedirectURIs {
		exact(fmt.Sprintf("redirect_uris[%d]", i), address)
	}
	for i, address := range o.PostLogoutRedirectURIs {
		exact(fmt.Sprintf("post_logout_redirect_uris[%d]", i), address)
	}
	if o.BackchannelLogoutURI != "" {
		exact("backchannel_logout_uri", o.BackchannelLogoutURI)
	}
}

// AnnouncesLogouts reports whether any service is told when a session ends.
func (c *Config) AnnouncesLogouts() bool {
	return slices.ContainsFunc(c.Services, func(s Service) bool { return s.OpenID != nil && s.OpenID.BackchannelLogoutURI != "" })
}

// ReadClientSecrets reads a service's client secrets. Only the sandbox takes short ones.
func (c *Config) ReadClientSecrets(s *Service) ([]string, error) {
	secrets := make([]string, len(s.OpenID.ClientSecrets))
	for i, path := range s.OpenID.ClientSecrets {
		secret, err := path.Secret()
		if err == nil && (secret == "" || len(secret) < minSecret && !c.Sandbox) {
			err = fmt.Errorf("%s must hold %d characters or more: make them with `openssl rand -hex 32`", path, minSecret)
		}
		if err != nil {
			return nil, fmt.Errorf("service %s: openid.client_secrets[%d]: %w", s.PID, i, err)
		}
		secrets[i] = secret
	}
	return secrets, nil
}
