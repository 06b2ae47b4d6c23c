package rig

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

// Tofu runs OpenTofu on a copy of a module, with the provider in a local mirror.
type Tofu struct {
	T testing.TB
	// Root holds the copy, as terraform/. Commands run in Dir.
	Root, Dir string
	Env       []string
}

// NewTofu copies the module of a checkout, and initialises dir below it.
func NewTofu(t testing.TB, checkout, dir string) *Tofu {
	root := t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(root, "terraform"), os.DirFS(filepath.Join(checkout, "terraform"))))
	require.NoError(t, os.WriteFile(root+"/tofurc", []byte("provider_installation {\n filesystem_mirror { path = \""+root+"/mirror\" }\n}"), 0o600))
	w := &Tofu{t, root, filepath.Join(root, "terraform", dir), []string{"HOME=" + root, "CHECKPOINT_DISABLE=1", "TF_CLI_CONFIG_FILE=" + root + "/tofurc", "TF_IN_AUTOMATION=1"}}
	w.Run("get")
	provider := regexp.MustCompile(`[^\[]*/gavinbunney/kubectl`).FindString(w.Run("providers"))
	mirror := filepath.Join(root, "mirror", provider, "1.19.0", runtime.GOOS+"_"+runtime.GOARCH)
	require.NoError(t, os.MkdirAll(mirror, 0o700))
	Run(t, "cp", Cache("bin/terraform-provider-kubectl"), filepath.Join(mirror, "terraform-provider-kubectl_v1.19.0"))
	w.Run("init", "-backend=false")
	return w
}

// Try runs a command, and returns what it printed.
func (w *Tofu) Try(args ...string) (string, error) {
	cmd := exec.CommandContext(w.T.Context(), Cache("bin/tofu"), append([]string{args[0], "-no-color"}, args[1:]...)...)
	cmd.Dir, cmd.Env = w.Dir, w.Env
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// Run is Try for a command that must succeed.
func (w *Tofu) Run(args ...string) string {
	w.T.Helper()
	out, err := w.Try(args...)
	require.NoError(w.T, err, "tofu %v\n%s", args, out)
	return out
}
