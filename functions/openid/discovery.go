package openid

import (
	"context"

	"github.com/go-jose/go-jose/v4"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"
	"golang.org/x/text/language"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin/openid"
)

// Discovery describes the provider.
func (f *function) Discovery(context.Context, *op.Request[struct{}]) (*op.Response, error) {
	issuer := f.config.PublicURL
	return op.NewResponse(&oidc.DiscoveryConfiguration{
		Issuer:                issuer,
		AuthorizationEndpoint: issuer + topology.AuthorizePath,
		TokenEndpoint:         issuer + topology.TokenPath,
		UserinfoEndpoint:      issuer + topology.UserInfoPath,
		EndSessionEndpoint:    issuer + topology.LogoutPath,
		JwksURI:               issuer + topology.KeysPath,

		ScopesSupported:    openid.ScopeNames(),
		ClaimsSupported:    openid.ClaimNames(),
		ACRValuesSupported: openid.LevelNames(),
		UILocalesSupported: oidc.Locales{language.Lithuanian, language.English},

		ResponseTypesSupported:        []string{string(oidc.ResponseTypeCode)},
		ResponseModesSupported:        []string{string(oidc.ResponseModeQuery), string(oidc.ResponseModeFormPost)},
		GrantTypesSupported:           []oidc.GrantType{oidc.GrantTypeCode},
		CodeChallengeMethodsSupported: []oidc.CodeChallengeMethod{oidc.CodeChallengeMethodS256},
		SubjectTypesSupported:         []string{"pairwise"},

		IDTokenSigningAlgValuesSupported:           []string{string(jose.RS256)},
		TokenEndpointAuthMethodsSupported:          []oidc.AuthMethod{oidc.AuthMethodBasic, oidc.AuthMethodPost, oidc.AuthMethodPrivateKeyJWT},
		TokenEndpointAuthSigningAlgValuesSupported: []string{string(jose.RS256), string(jose.PS256)},

		AuthorizationResponseIssParameterSupported: true,
		BackChannelLogoutSupported:                 true,
		BackChannelLogoutSessionSupported:          true,
	}), nil
}

// Keys publishes every signing key in the config, so that one is known before it signs, and after.
func (f *function) Keys(context.Context, *op.Request[struct{}]) (*op.Response, error) {
	var set jose.JSONWebKeySet
	for _, key := range f.config.Keys.Signing {
		public := key.Certificate.Key
		set.Keys = append(set.Keys, jose.JSONWebKey{
			Key: public, KeyID: keys.Fingerprint(public), Algorithm: string(jose.RS256), Use: oidc.KeyUseSignature,
		})
	}
	return op.NewResponse(set), nil
}
