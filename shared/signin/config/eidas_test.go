package signinconfig_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

func TestEIDASDefaults(t *testing.T) {
	for setting, scopes := range map[string][]string{
		"":                        {"openid", "profile"},
		"scopes: []":              {"openid"},
		"scopes: [eidas, openid]": {"eidas", "openid"},
	} {
		c, err := read(config.Strict, configtest.Write(t, configtest.Sound+
			`eidas: {issuer: "https://c.example/", client_id: v, client_secret: absent, claims: {identifier: sub}, `+setting+"}"))
		require.NoError(t, err, "loading reads no secret")
		require.Equal(t, "https://c.example/", c.EIDAS.Issuer, "an issuer is compared exactly, so it stays as written")
		require.Equal(t, scopes, c.EIDAS.Scopes)
		require.Equal(t, signinconfig.EIDASClaims{
			Identifier: "sub", FirstName: "given_name", LastName: "family_name", Birthday: "birthdate", Nationality: "nationality",
		}, c.EIDAS.Claims)
	}
}

func TestEIDASFaults(t *testing.T) {
	for section, faults := range map[string][]string{
		`{}`:                           {"issuer: is required", "client_id: is required", "client_secret: is required"},
		`{issuer: "http://c.example"}`: {"issuer: must be https"},
		`{scopes: [openid profile]}`:   {"scopes[0]: must be one word"},
		`{issuer: "https://c.example/.well-known/openid-configuration"}`: {"issuer: must be the issuer alone"},
	} {
		_, err := read(config.Strict, configtest.Write(t, configtest.Sound+"eidas: "+section))
		for _, fault := range faults {
			require.ErrorContains(t, err, "eidas."+fault)
		}
	}
}
