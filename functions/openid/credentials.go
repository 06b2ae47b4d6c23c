package openid

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

const (
	// maxAssertionLife bounds how long an assertion's id must be remembered.
	maxAssertionLife = time.Hour
	clockLeeway      = time.Minute
)

var assertionAlgorithms = []jose.SignatureAlgorithm{jose.RS256, jose.PS256}

// VerifyClient checks a client's secret or assertion. Only then does the request count towards the service's limit.
func (f *function) VerifyClient(ctx context.Context, r *op.Request[op.ClientCredentials]) (op.Client, error) {
	verify := f.bySecret
	if r.Data.ClientAssertion != "" {
		verify = f.byAssertion
	}
	c, err := verify(ctx, r.Data)
	if err == nil {
		err = f.limiter.Allow(ctx, c.PID)
	}
	if err != nil {
		return nil, fail(ctx, err)
	}
	return c, nil
}

var errUnknownClient = errors.New("the client id is not the pid of a service with an openid block")

func (f *function) bySecret(_ context.Context, given *op.ClientCredentials) (*client, error) {
	c, sum := f.clients[given.ClientID], sha256.Sum256([]byte(given.ClientSecret))
	if c == nil {
		return nil, fault.InvalidClient.Because(errUnknownClient)
	}
	if !slices.ContainsFunc(c.secrets, func(secret [sha256.Size]byte) bool { return subtle.ConstantTimeCompare(secret[:], sum[:]) == 1 }) {
		return nil, fault.InvalidClient.Because(fmt.Errorf("pid %s: the secret is not among its client_secrets", c.PID))
	}
	return c, nil
}

// byAssertion is private_key_jwt. The library's verifier would refuse the token endpoint as an
// audience, which the standard recommends, and would take one assertion twice.
func (f *function) byAssertion(ctx context.Context, given *op.ClientCredentials) (*client, error) {
	var claims jwt.Claims
	token, err := jwt.ParseSigned(given.ClientAssertion, assertionAlgorithms)
	if err != nil || token.UnsafeClaimsWithoutVerification(&claims) != nil {
		return nil, fault.InvalidClient.Saying("client_assertion is not a JWT signed with RS256 or PS256")
	}
	c := f.clients[claims.Issuer]
	if c == nil || given.ClientID != "" && given.ClientID != c.PID {
		return nil, fault.InvalidClient.Because(errUnknownClient)
	}
	if !slices.ContainsFunc(c.Certificates.Keys(), func(key *rsa.PublicKey) bool {
		return key.N.BitLen() >= keys.MinOwnBits && token.Claims(key) == nil
	}) {
		return nil, fault.InvalidClient.Because(fmt.Errorf("pid %s: none of its certificates of %d bits or more verifies the assertion",
			c.PID, keys.MinOwnBits))
	}
	if err := f.checkAssertion(claims); err != nil {
		return nil, fault.InvalidClient.Saying("client_assertion: " + err.Error())
	}
	first, err := f.redis.Claim(ctx, []byte("assertion "+c.PID+" "+claims.ID), rand.Text(), claims.Expiry.Time().Sub(f.now())+2*clockLeeway)
	if err == nil && !first {
		err = fault.InvalidClient.Saying("client_assertion: its jti has been used")
	}
	return c, err
}

func (f *function) checkAssertion(claims jwt.Claims) error {
	issuer, now := f.config.PublicURL, f.now()
	switch {
	case claims.ID == "" || claims.Expiry == nil:
		return errors.New("it needs jti and exp")
	case claims.Expiry.Time().After(now.Add(maxAssertionLife + clockLeeway)):
		return fmt.Errorf("exp is more than %v away", maxAssertionLife)
	}
	return claims.ValidateWithLeeway(jwt.Expected{
		Subject: claims.Issuer, AnyAudience: jwt.Audience{issuer, issuer + topology.TokenPath}, Time: now,
	}, clockLeeway)
}
