package connector

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/signin/provider/eidas"
)

const eidasKeyID = "sandbox"

func (c *eidasConnector) describe(w http.ResponseWriter, _ *http.Request) {
	eidasReply(w, http.StatusOK, struct {
		Issuer           string   `json:"issuer"`
		Authorization    string   `json:"authorization_endpoint"`
		Token            string   `json:"token_endpoint"`
		UserInfo         string   `json:"userinfo_endpoint"`
		Keys             string   `json:"jwks_uri"`
		ResponseTypes    []string `json:"response_types_supported"`
		SubjectTypes     []string `json:"subject_types_supported"`
		Algorithms       []string `json:"id_token_signing_alg_values_supported"`
		ChallengeMethods []string `json:"code_challenge_methods_supported"`
		NamesItself      bool     `json:"authorization_response_iss_parameter_supported"`
	}{
		c.Issuer, c.Issuer + eidasAuthorizePath, c.Issuer + eidasRedeemPath, c.Issuer + eidasUserInfoPath, c.Issuer + eidasKeysPath,
		[]string{"code"}, []string{"public"}, []string{string(jose.ES256)}, []string{"S256"}, true,
	})
}

func (c *eidasConnector) publishKeys(w http.ResponseWriter, _ *http.Request) {
	key := jose.JSONWebKey{Key: c.key.Public(), KeyID: eidasKeyID, Algorithm: string(jose.ES256), Use: "sig"}
	eidasReply(w, http.StatusOK, jose.JSONWebKeySet{Keys: []jose.JSONWebKey{key}})
}

// redeem is the token endpoint.
func (c *eidasConnector) redeem(w http.ResponseWriter, r *http.Request) {
	if id, secret, _ := r.BasicAuth(); id != c.ClientID || secret != url.QueryEscape(c.secret) {
		w.Header().Set("WWW-Authenticate", `Basic realm="eidas"`)
		eidasRefuse(w, http.StatusUnauthorized, "invalid_client")
		return
	}
	if r.PostFormValue("grant_type") != "authorization_code" {
		eidasRefuse(w, http.StatusBadRequest, "unsupported_grant_type")
		return
	}
	grant, ok := c.codes.spend(r.PostFormValue("code"), c.now())
	challenge := sha256.Sum256([]byte(r.PostFormValue("code_verifier")))
	if !ok || base64.RawURLEncoding.EncodeToString(challenge[:]) != grant.challenge || r.PostFormValue("redirect_uri") != c.RedirectURL {
		eidasRefuse(w, http.StatusBadRequest, "invalid_grant")
		return
	}
	idToken, err := c.idToken(grant)
	if err != nil {
		eidasRefuse(w, http.StatusInternalServerError, "server_error")
		return
	}
	eidasReply(w, http.StatusOK, map[string]string{
		"token_type": "Bearer", "access_token": c.accessTokens.issue(grant, c.now()), "id_token": idToken,
	})
}

// idToken leaves the date of birth to userinfo, so that a sign-in uses both.
func (c *eidasConnector) idToken(grant eidasGrant) (token string, err error) {
	key, audience, issued := c.key, c.ClientID, c.now()
	switch grant.flaw {
	case eidasWrongNonce:
		grant.nonce = rand.Text()
	case eidasWrongAudience:
		audience = "another-client"
	case eidasExpired:
		issued = issued.Add(-time.Hour)
	case eidasWrongKey:
		if key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err != nil {
			return "", err
		}
	default:
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: jose.JSONWebKey{Key: key, KeyID: eidasKeyID}}, nil)
	if err != nil {
		return "", err
	}
	return jwt.Signed(signer).Claims(struct {
		jwt.Claims
		Nonce      string `json:"nonce"`
		Level      string `json:"acr"`
		Identifier string `json:"person_identifier"`
		FirstName  string `json:"given_name"`
		LastName   string `json:"family_name"`
	}{
		jwt.Claims{
			Issuer: c.Issuer, Subject: grant.person.Login, Audience: jwt.Audience{audience},
			IssuedAt: jwt.NewNumericDate(issued), Expiry: jwt.NewNumericDate(issued.Add(eidasLifetime)),
		},
		grant.nonce, eidas.LevelURI(grant.level), grant.person.Identifier, grant.person.FirstName, grant.person.LastName,
	}).Serialize()
}

func (c *eidasConnector) userInfo(w http.ResponseWriter, r *http.Request) {
	grant, ok := c.accessTokens.spend(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "), c.now())
	if !ok {
		w.Header().Set("WWW-Authenticate", `Bearer error="invalid_token"`)
		eidasRefuse(w, http.StatusUnauthorized, "invalid_token")
		return
	}
	about := map[string]string{"sub": grant.person.Login}
	if grant.flaw != eidasMissingAttribute {
		about["birthdate"] = grant.person.Birthday
	}
	eidasReply(w, http.StatusOK, about)
}

func eidasRefuse(w http.ResponseWriter, status int, code string) {
	eidasReply(w, status, map[string]string{"error": code})
}

func eidasReply[T any](w http.ResponseWriter, status int, message T) {
	if err := host.SendJSON(w, status, message); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
	}
}
