//go:build full

package cli

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestDemoProvideAgainstARunningSandbox(t *testing.T) {
	binary, out := rig.Build(t, "./infra/cmd/vartai"), t.TempDir()
	p, _ := rig.StartDev(t, binary, rig.Options{})
	require.Contains(t, rig.Run(t, binary, "demo", "provide", "--url", p.URL, "--data", filepath.Dir(p.PlatformCertificate), "--out", out), "journey passed")
	require.FileExists(t, filepath.Join(out, "09-evidence.pdf"))
	require.Contains(t, p.Log.String(), `"step":"answered"`, "it was this sandbox that answered")
}
