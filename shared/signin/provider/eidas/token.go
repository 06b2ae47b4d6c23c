package eidas

import (
	"context"
	"crypto/subtle"
	"errors"
	"fmt"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// clockSlack is how far the connector's clock may be ahead of ours.
const clockSlack = 5 * time.Minute

// algorithms are all asymmetric, so that knowing the client secret is not enough to sign.
var algorithms = []string{
	oidc.RS256, oidc.RS384, oidc.RS512, oidc.PS256, oidc.PS384, oidc.PS512, oidc.ES256, oidc.ES384, oidc.ES512, oidc.EdDSA,
}

// verify returns the claims of the ID token, after the checks of OpenID Connect Core 3.1.3.7.
// go-oidc makes those of the signature, the issuer and the expiry, and that we are an audience.
func (c *Client) verify(ctx context.Context, peer *connector, tokens *oauth2.Token, nonce string) (claims, error) {
	raw, _ := tokens.Extra("id_token").(string)
	if raw == "" {
		return nil, fmt.Errorf("%w: redeeming the code: the reply has no ID token", ErrUnavailable)
	}
	keys := &watchedKeys{KeySet: peer.keys}
	rules := &oidc.Config{ClientID: c.settings.ClientID, SupportedSigningAlgs: algorithms, Now: c.now}
	token, err := oidc.NewVerifier(c.settings.Issuer, keys, rules).Verify(ctx, raw)
	var signed claims
	if err == nil {
		err = token.Claims(&signed)
	}
	switch _, expired := errors.AsType[*oidc.TokenExpiredError](err); {
	case keys.unreachable != nil:
		return nil, unavailable("fetching its keys", keys.unreachable)
	case expired:
		return nil, fmt.Errorf("%w: %w", ErrStale, err)
	case err != nil:
		return nil, fmt.Errorf("%w: %.200s", ErrForged, err.Error())
	case len(token.Audience) > 1, signed.find("azp") != nil && signed.text("azp") != c.settings.ClientID:
		return nil, fmt.Errorf("%w: the ID token is also for another client", ErrForged)
	case !same(token.Nonce, nonce):
		return nil, fmt.Errorf("%w: the ID token's nonce is not this request's", ErrForged)
	case token.AccessTokenHash != "" && token.VerifyAccessToken(tokens.AccessToken) != nil:
		return nil, fmt.Errorf("%w: the ID token's at_hash is not the access token's", ErrForged)
	case token.IssuedAt.After(c.now().Add(clockSlack)):
		return nil, fmt.Errorf("%w: the ID token was issued more than %v ahead of our clock", ErrStale, clockSlack)
	case signed.text("sub") == "":
		return nil, fmt.Errorf("%w: the ID token has no subject", ErrMalformed)
	}
	return signed, nil
}

// watchedKeys tells keys that could not be fetched from a signature that is wrong, which go-oidc's
// verifier reports alike. Its key set wraps a cause only in the first case.
type watchedKeys struct {
	oidc.KeySet
	unreachable error
}

func (k *watchedKeys) VerifySignature(ctx context.Context, token string) ([]byte, error) {
	payload, err := k.KeySet.VerifySignature(ctx, token)
	k.unreachable = errors.Unwrap(err)
	return payload, err
}

// same compares with a secret, in constant time.
func same(given, secret string) bool {
	return secret != "" && subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1
}
