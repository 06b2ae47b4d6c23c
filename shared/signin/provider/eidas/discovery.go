package eidas

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// rediscoverAfter bounds how long a key stays trusted after the connector withdraws it. A new
// key needs no wait: a token that no known key verifies makes the key set be fetched again.
const rediscoverAfter = 15 * time.Minute

// connector is what discovery found.
type connector struct {
	*oidc.Provider
	oauth       oauth2.Config
	keys        oidc.KeySet
	namesItself bool
	expires     time.Time
}

// metadata is the part of the discovery document that we judge ourselves.
type metadata struct {
	Authorization    string   `json:"authorization_endpoint"`
	Token            string   `json:"token_endpoint"`
	Keys             string   `json:"jwks_uri"`
	UserInfo         string   `json:"userinfo_endpoint"`
	AuthMethods      []string `json:"token_endpoint_auth_methods_supported"`
	ChallengeMethods []string `json:"code_challenge_methods_supported"`
	NamesItself      bool     `json:"authorization_response_iss_parameter_supported"`
}

// discover remembers only success. It takes no lock, so that callers never queue behind a slow
// connector; the price is that the first few may each fetch the document.
func (c *Client) discover(ctx context.Context) (*connector, error) {
	if peer := c.known.Load(); peer != nil && c.now().Before(peer.expires) {
		return peer, nil
	}
	var m metadata
	provider, err := oidc.NewProvider(ctx, c.settings.Issuer)
	if err == nil {
		err = provider.Claims(&m)
	}
	if other, ok := errors.AsType[*oidc.IssuerMismatchError](err); ok {
		return nil, fmt.Errorf("%w: discovery: it calls itself %.200q", ErrUnavailable, other.Discovered)
	} else if err != nil {
		return nil, unavailable("discovery", err)
	}
	if err := m.check(c.settings.Issuer); err != nil {
		return nil, fmt.Errorf("%w: discovery: %w", ErrUnavailable, err)
	}
	peer := &connector{
		Provider: provider,
		oauth: oauth2.Config{
			ClientID: c.settings.ClientID, ClientSecret: c.settings.ClientSecret, RedirectURL: c.settings.RedirectURL, Scopes: c.settings.Scopes,
			Endpoint: oauth2.Endpoint{AuthURL: m.Authorization, TokenURL: m.Token, AuthStyle: m.authStyle()},
		},
		// The key set outlives this request, so it is given none of its context.
		keys:        oidc.NewRemoteKeySet(oidc.ClientContext(context.Background(), c.http), m.Keys),
		namesItself: m.NamesItself,
		expires:     c.now().Add(rediscoverAfter),
	}
	c.known.Store(peer)
	return peer, nil
}

func (m metadata) check(issuer string) error {
	endpoints := []string{m.Authorization, m.Token, m.Keys}
	if m.UserInfo != "" {
		endpoints = append(endpoints, m.UserInfo)
	}
	for _, endpoint := range endpoints {
		u, err := url.Parse(endpoint)
		if err != nil || u.Host == "" || u.Scheme != "https" && !strings.HasPrefix(issuer, u.Scheme+"://") {
			return fmt.Errorf("the endpoint %.200q is not an https address", endpoint)
		}
	}
	if len(m.ChallengeMethods) > 0 && !slices.Contains(m.ChallengeMethods, "S256") {
		return errors.New("it does not offer PKCE with S256")
	}
	return nil
}

// authStyle is never left to x/oauth2, which would guess by sending a single-use code twice.
func (m metadata) authStyle() oauth2.AuthStyle {
	if slices.Contains(m.AuthMethods, "client_secret_post") && !slices.Contains(m.AuthMethods, "client_secret_basic") {
		return oauth2.AuthStyleInParams
	}
	return oauth2.AuthStyleInHeader
}
