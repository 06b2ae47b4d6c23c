package evidenceconfig_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
)

func TestTransformationSettingsAreChecked(t *testing.T) {
	file := filepath.Join(t.TempDir(), "config.yaml")
	require.NoError(t, os.WriteFile(file, []byte(`evidence: {transformations: {deadline: 20s, memory: 1MiB, output: 10, parallel: -1,
  saxon: [java -jar saxon.jar], seal: {issuers: []}, translator: {url: "http://translator.example", token: absent}}}`), 0o600))
	c, err := read(config.Strict, file)
	for _, setting := range []string{"deadline", "memory", "output", "parallel", "saxon", "seal.certificate", "seal.key", "translator.url"} {
		require.ErrorContains(t, err, "evidence.transformations."+setting+": ")
	}
	_, err = c.Evidence.Transformations.Settings(nil)
	require.ErrorContains(t, err, "evidence.transformations.translator.token")
}
