package signinconfig_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

func TestOpenIDBlock(t *testing.T) {
	load := func(entry string) (*signinconfig.Config, error) {
		return read(config.Strict, configtest.Write(t, strings.Replace(configtest.Sound, "certificates: [old.crt]", entry, 1)))
	}
	const back = `redirect_uris: ["https://a.example/back"]`
	for entry, want := range map[string]string{
		`openid: {}`:             "openid.redirect_uris: needs at least one",
		`openid: {` + back + `}`: "certificates: needs at least one",
		`openid: {client_secrets: [s], redirect_uris: ["http://a.example/"]}`:          "redirect_uris[0]: must be https",
		`openid: {client_secrets: [s], redirect_uris: ["https://a.example/#a"]}`:       "must have no fragment",
		`openid: {client_secrets: [s], redirect_uris: ["https://a.example/*"]}`:        "is compared exactly",
		`openid: {client_secrets: [s], ` + back + `, backchannel_logout_uri: /logout}`: "openid.backchannel_logout_uri",
	} {
		_, err := load(entry)
		require.ErrorContains(t, err, want, entry)
	}
	c, err := load("certificates: [old.crt]")
	require.NoError(t, err)
	require.False(t, c.Deploys(topology.OpenID))

	c, err = load(`openid: {client_secrets: [secret.txt], ` + back + `}`)
	require.NoError(t, err)
	require.True(t, c.Deploys(topology.OpenID))
	service, long := &c.Services[0], strings.Repeat("s", 32)
	read := func(content string) ([]string, error) {
		require.NoError(t, os.WriteFile(filepath.Clean(string(service.OpenID.ClientSecrets[0])), []byte(content), 0o600))
		return c.ReadClientSecrets(service)
	}
	_, err = read(long[1:] + "\n")
	require.ErrorContains(t, err, "service P1: openid.client_secrets[0]")
	secrets, err := read("\ufeff" + long + "\r\n")
	require.NoError(t, err)
	require.Equal(t, []string{long}, secrets)
}
