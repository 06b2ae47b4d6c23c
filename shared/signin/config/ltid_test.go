package signinconfig_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
)

func TestLTIDFaultsAreAllNamed(t *testing.T) {
	file := filepath.Join(t.TempDir(), "config.yaml")
	section := `lt_id: {url: "http://ltid.example", binding: grpc, attempts: -1, display_name: A name that would push the control code off the screen}`
	require.NoError(t, os.WriteFile(file, []byte(section), 0o600))
	_, err := read(config.Strict, file)
	for _, setting := range []string{"url", "binding", "license", "key", "service_keys", "issuers", "display_name", "attempts"} {
		require.ErrorContains(t, err, "lt_id."+setting+": ")
	}
}
