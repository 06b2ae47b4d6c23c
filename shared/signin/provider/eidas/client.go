package eidas

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/vartai-gateway/vartai/shared/signin"
)

// Settings are what was agreed with the connector's operator.
type Settings struct {
	Issuer                 string
	ClientID, ClientSecret string
	RedirectURL            string
	// Scopes must include openid.
	Scopes []string
	Claims ClaimNames
	// PlainLevels asks for a level by its bare name, and not by its URI.
	PlainLevels bool
}

// Client talks to one connector. It is safe for concurrent use.
type Client struct {
	settings Settings
	http     *http.Client
	now      func() time.Time
	known    atomic.Pointer[connector]
}

// New returns a client that calls through via, which must have a time-out. It makes no call itself.
func New(settings Settings, via *http.Client, now func() time.Time) *Client {
	guarded := *via
	guarded.Transport = guard{cmp.Or(via.Transport, http.DefaultTransport)}
	return &Client{settings: settings, http: &guarded, now: now}
}

// Secrets tie an answer to its request. Each is unguessable, and belongs to one sign-in.
type Secrets struct {
	State, Nonce string
	// Verifier is the PKCE code verifier: 43 to 128 URL-safe characters.
	Verifier string
}

// Assertion is the connector's checked word.
type Assertion struct {
	Person
	// Level may be lower than the one asked for: OpenID Connect treats that as a wish.
	Level signin.Assurance
}

// SignInURL returns where to send the browser. Locales are language tags, best first, between spaces.
func (c *Client) SignInURL(ctx context.Context, secrets Secrets, least signin.Assurance, locales string) (string, error) {
	peer, err := c.discover(oidc.ClientContext(ctx, c.http))
	if err != nil {
		return "", err
	}
	// A provider need not state a level unless one is asked for, so we always ask.
	least = cmp.Or(least, signin.Low)
	acr := LevelURI(least)
	if c.settings.PlainLevels {
		acr = string(least)
	}
	return peer.oauth.AuthCodeURL(secrets.State,
		oidc.Nonce(secrets.Nonce),
		oauth2.S256ChallengeOption(secrets.Verifier),
		oauth2.SetAuthURLParam("acr_values", acr),
		oauth2.SetAuthURLParam("ui_locales", locales),
		// A session at the connector would outlive a sign-out here, and admit the browser's next user.
		oauth2.SetAuthURLParam("prompt", "login"),
	), nil
}

// Redeem turns the query with which the browser came back into an assertion.
func (c *Client) Redeem(ctx context.Context, secrets Secrets, answer url.Values) (Assertion, error) {
	if !same(answer.Get("state"), secrets.State) {
		return Assertion{}, fmt.Errorf("%w: its state is not that of the browser's latest request", ErrStale)
	}
	ctx = oidc.ClientContext(ctx, c.http)
	peer, err := c.discover(ctx)
	if err != nil {
		return Assertion{}, err
	}
	code, err := readAnswer(answer, c.settings.Issuer, peer.namesItself)
	if err != nil {
		return Assertion{}, err
	}
	tokens, err := peer.exchange(ctx, code, secrets.Verifier)
	if err != nil {
		return Assertion{}, err
	}
	signed, err := c.verify(ctx, peer, tokens, secrets.Nonce)
	if err != nil {
		return Assertion{}, err
	}
	level, ok := ParseLevel(signed.text("acr"))
	if !ok {
		return Assertion{}, fmt.Errorf("%w: acr is missing, or is not an eIDAS level", ErrMalformed)
	}
	found := c.settings.Claims.pick(signed)
	if found.incomplete() && peer.UserInfoEndpoint() != "" {
		more, err := peer.userInfo(ctx, tokens, signed.text("sub"))
		if err != nil {
			return Assertion{}, err
		}
		found = found.or(c.settings.Claims.pick(more))
	}
	person, err := found.person(c.now())
	if err != nil {
		return Assertion{}, err
	}
	return Assertion{person, level}, nil
}

func (peer *connector) exchange(ctx context.Context, code, verifier string) (*oauth2.Token, error) {
	tokens, err := peer.oauth.Exchange(ctx, code, oauth2.VerifierOption(verifier))
	if refused, ok := errors.AsType[*refusal](err); ok && refused.code == "invalid_grant" {
		return nil, fmt.Errorf("%w: the code has expired, was used, or is another request's", ErrStale)
	} else if err != nil {
		return nil, unavailable("redeeming the code", err)
	}
	return tokens, nil
}

func (peer *connector) userInfo(ctx context.Context, tokens *oauth2.Token, subject string) (claims, error) {
	var about claims
	info, err := peer.UserInfo(ctx, oauth2.StaticTokenSource(tokens))
	if err == nil {
		err = info.Claims(&about)
	}
	if err != nil {
		return nil, unavailable("fetching userinfo", err)
	}
	if about.text("sub") != subject {
		return nil, fmt.Errorf("%w: userinfo is about another subject than the ID token", ErrForged)
	}
	return about, nil
}
