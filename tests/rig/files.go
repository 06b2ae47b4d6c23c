package rig

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// Root returns the path of a file in the checkout.
func Root(elements ...string) string { return filepath.Join(append([]string{root}, elements...)...) }

// root is found before any test can leave its package's folder. The binary itself knows no paths, because of -trimpath.
var root = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
}()

// ConformancePath returns the path of other people's messages and schemas, which are not in the
// repository. Without them a test is skipped, except in CI.
func ConformancePath(t testing.TB, name string) string {
	t.Helper()
	dir, chosen := os.LookupEnv("VARTAI_CONFORMANCE")
	if !chosen {
		dir = Root("..", "shared", "conformance")
	}
	if _, err := os.Stat(dir); err != nil && (os.Getenv("CI") == "" || dir == "none") {
		t.Skip("no conformance data: set VARTAI_CONFORMANCE to its folder")
	}
	return filepath.Join(dir, name)
}

// Conformance reads a file at ConformancePath.
func Conformance(t testing.TB, name string) []byte {
	t.Helper()
	return Read(t, ConformancePath(t, name))
}

// Read returns a file's content.
func Read(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

// Write makes a temporary file and returns its path.
func Write(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

// Cache returns the path of something that infra/tools/install keeps outside the checkout.
func Cache(elements ...string) string {
	base := cmp.Or(os.Getenv("XDG_CACHE_HOME"), filepath.Join(must(os.UserHomeDir()), ".cache"))
	return filepath.Join(append([]string{base, "vartai"}, elements...)...)
}

// Run runs a program that must succeed, and returns what it printed.
func Run(t testing.TB, name string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
	require.NoError(t, err, "%s %v\n%s", name, args, out)
	return string(out)
}

// Build compiles a main package of the checkout as it is released, and returns the binary's path.
func Build(t testing.TB, pkg string) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "binary")
	cmd := exec.CommandContext(t.Context(), "go", "build", "-trimpath", "-ldflags=-s -w", "-o", binary, pkg)
	cmd.Dir, cmd.Env = Root(), append(os.Environ(), "CGO_ENABLED=0")
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return binary
}

// Case reads one of the inputs that release 7555c04 got wrong. They lie beside the conformance data.
func Case(t testing.TB, name string) []byte {
	t.Helper()
	return Conformance(t, filepath.Join("..", "cases", name))
}
