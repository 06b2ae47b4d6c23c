//go:build full

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// It installs the committed HEAD, so it notices a file that the build needs and git lacks.
func TestGoInstallFromGitGivesAWorkingDemo(t *testing.T) {
	const module = "github.com/vartai-gateway/vartai"
	repo, bin, empty := t.TempDir(), t.TempDir(), t.TempDir()
	rig.Run(t, "git", "clone", "--quiet", "--bare", rig.Root(), repo)
	commit := strings.TrimSpace(rig.Run(t, "git", "-C", repo, "rev-parse", "HEAD"))

	install := exec.CommandContext(t.Context(), "go", "install", module+"/infra/cmd/vartai@"+commit)
	install.Dir = empty
	install.Env = append(os.Environ(), "GOBIN="+bin, "GOPRIVATE="+module, "GIT_ALLOW_PROTOCOL=file",
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://"+repo+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	out, err := install.CombinedOutput()
	require.NoError(t, err, "%s", out)

	t.Chdir(empty)
	require.Contains(t, rig.Run(t, filepath.Join(bin, "vartai"), "demo", "sign-in"), "journey passed")
	require.Contains(t, rig.Run(t, filepath.Join(bin, "vartai"), "version"), commit[:12])
	left, err := os.ReadDir(empty)
	require.NoError(t, err)
	require.Empty(t, left)
}
