//go:build full

package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestTheManualsCurlWalkThrough(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(rig.Read(t, rig.Root("docs/evidence-api.md"))), -1)
	require.Len(t, blocks, 2)
	p, _ := rig.StartDev(t, rig.Build(t, "./infra/cmd/vartai"), rig.Options{})
	t.Chdir(t.TempDir())
	require.NoError(t, os.Symlink(filepath.Dir(p.Service.Key), ".vartai"))

	// The reader stays in one shell, so its variables and functions are carried to the second block.
	const strict = "set -euo pipefail\n"
	lines := strings.Fields(rig.Run(t, "bash", "-c", strict+blocks[0][1]+"{ declare -p api token; declare -f; } >shell"))
	require.Contains(t, lines[0], `"nameEn":"Estonia"`)

	b := p.Browser()
	await := func(text string) *rig.Browser {
		for deadline := time.Now().Add(2 * time.Minute); !strings.Contains(b.Source, text); b.Open(b.URL.String()) {
			require.True(t, time.Now().Before(deadline), "no %s in: %s", text, b.Text())
			time.Sleep(50 * time.Millisecond)
		}
		return b
	}
	p.Manner("document")
	b.Open(lines[len(lines)-1]+"?language=en").Press("action", "start").Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask")
	await(`name="document"`).Press("decision", "allow")
	await(`id="return"`)

	require.Equal(t, "success\n", rig.Run(t, "bash", "-c", strict+". ./shell\n"+blocks[1][1]))
	require.Contains(t, string(rig.Read(t, "original.xml")), "Kadri Näidis")
	require.True(t, strings.HasPrefix(string(rig.Read(t, "transformed.pdf")), "%PDF-"))
}
