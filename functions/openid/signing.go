package openid

import (
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/zitadel/oidc/v3/pkg/crypto"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin/openid"
)

// The types of token that we sign. Neither may pass for the other.
const (
	idTokenType     jose.ContentType = "JWT"
	logoutTokenType jose.ContentType = "logout+jwt" //nolint:gosec // a media type
)

func (f *function) newToken(c *client, session string, life time.Duration) openid.Token {
	now := f.now()
	return openid.Token{Issuer: f.config.PublicURL, Audience: c.PID, IssuedAt: now.Unix(), Expires: now.Add(life).Unix(), Session: session}
}

// sign uses the key that also signs the service's SOAP replies.
func sign[T openid.IDToken | openid.LogoutToken](f *function, c *client, kind jose.ContentType, claims T) (string, error) {
	key, _ := f.config.Keys.SigningKey(c.SigningKey)
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.RS256, Key: f.signers[key.ID]},
		new(jose.SignerOptions).WithType(kind).WithHeader("kid", keys.Fingerprint(key.Certificate.Key)))
	if err != nil {
		return "", err
	}
	return crypto.Sign(claims, signer)
}

// hint is an ID token that a client has sent back, to say whom it means.
type hint struct {
	openid.Token
	Subject string `json:"sub"`
}

// readHint takes a token of any age, as the standard asks. It is false if no key that we still have signed it.
func (f *function) readHint(text string) (h hint, ok bool) {
	token, err := jwt.ParseSigned(text, []jose.SignatureAlgorithm{jose.RS256})
	if err != nil || token.Headers[0].ExtraHeaders[jose.HeaderType] != string(idTokenType) {
		return hint{}, false
	}
	signed := slices.ContainsFunc(f.config.Keys.Signing,
		func(key config.SigningKey) bool { return token.Claims(key.Certificate.Key, &h) == nil })
	if !signed || h.Issuer != f.config.PublicURL {
		return hint{}, false
	}
	return h, true
}
