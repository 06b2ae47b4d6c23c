//go:build full

package cli

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestEvidenceDemosAgainstARunningSandbox(t *testing.T) {
	binary := rig.Build(t, "./infra/cmd/vartai")
	p, _ := rig.StartDev(t, binary, rig.Options{})
	for _, demo := range []struct{ journey, pdf, step string }{
		{"provide", "09-evidence.pdf", "answered"},
		{"request", "12-transformed.pdf", "downloaded"},
	} {
		out := t.TempDir()
		require.Contains(t, rig.Run(t, binary, "demo", demo.journey, "--url", p.URL, "--data", filepath.Dir(p.PlatformCertificate), "--out", out), "journey passed")
		require.Regexp(t, "^%PDF-", string(rig.Read(t, filepath.Join(out, demo.pdf))))
		// The log comes through a pipe, so it may be behind the demo.
		require.Eventually(t, func() bool { return strings.Contains(p.Log.String(), `"step":"`+demo.step+`"`) }, time.Minute, 10*time.Millisecond,
			"it was another sandbox that served %s", demo.journey)
	}
}
