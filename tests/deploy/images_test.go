//go:build deploy

package deploy

import (
	"debug/buildinfo"
	"debug/elf"
	"encoding/json"
	"io"
	"log"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-containerregistry/pkg/name"
	"github.com/google/go-containerregistry/pkg/registry"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/layout"
	"github.com/google/go-containerregistry/pkg/v1/remote"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/images"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// unpack returns an image's root file system, as umoci reads it.
func unpack(t *testing.T, program string) string {
	bundle := filepath.Join(t.TempDir(), "bundle")
	rig.Run(t, "umoci", "unpack", "--rootless", "--image", filepath.Join(released(t), images.LayoutName)+":"+program, bundle)
	return filepath.Join(bundle, "rootfs")
}

func digests(t *testing.T, dir string) (references map[string]string) {
	require.NoError(t, json.Unmarshal(rig.Read(t, filepath.Join(dir, images.DigestsName)), &references))
	return references
}

func TestImagesAreStaticAndHoldNoStandIn(t *testing.T) {
	for _, program := range images.Programs() {
		root := unpack(t, program.Name)
		binary := filepath.Join(root, images.Entrypoint)
		file, err := elf.Open(binary)
		require.NoError(t, err)
		require.Nil(t, file.Section(".interp"), "%s is dynamic", program.Name)
		require.NoError(t, file.Close())

		info, err := buildinfo.ReadFile(binary)
		require.NoError(t, err)
		require.NotEmpty(t, info.Deps)
		require.NotRegexp(t, `miniredis|sqlite|gofakes3`, info.String())
		content := string(rig.Read(t, binary))
		require.False(t, strings.Contains(content, "vartai/infra/sandbox"), "%s links the sandbox", program.Name)
		require.True(t, program.Name == "migrate" || strings.Contains(content, "Europe/Vilnius"), "%s has no time zones", program.Name)
		require.Greater(t, strings.Count(string(rig.Read(t, filepath.Join(root, "etc/ssl/certs/ca-certificates.crt"))), "BEGIN"), 50)
	}
}

func TestAnotherCheckoutPushesTheSameDigests(t *testing.T) {
	server := httptest.NewServer(registry.New(registry.Logger(log.New(io.Discard, "", 0))))
	defer server.Close()
	checkout, out, prefix := t.TempDir(), t.TempDir(), server.Listener.Addr().String()+"/vartai"
	for _, part := range []string{"go.mod", "go.sum", "events", "functions", "infra", "shared"} {
		rig.Run(t, "cp", "-r", rig.Root(part), checkout)
	}
	t.Setenv("DOCKER_CONFIG", t.TempDir())
	require.NoError(t, images.Release{Root: checkout, Out: out, Arch: runtime.GOARCH, Registry: prefix, Tag: "v1", Progress: io.Discard}.Make(t.Context()))

	first, second := digests(t, released(t)), digests(t, out)
	require.Len(t, second, len(images.Programs()))
	for program, reference := range second {
		require.Equal(t, strings.Replace(first[program], "localhost/vartai", prefix, 1), reference)
		pushed, err := name.ParseReference(reference)
		require.NoError(t, err)
		image, err := remote.Image(pushed)
		require.NoError(t, err)
		config, err := image.ConfigFile()
		require.NoError(t, err)
		require.Equal(t, "65532:65532", config.Config.User)
	}
}

func needRoot(t *testing.T) {
	if os.Geteuid() != 0 && os.Getenv("CI") == "" {
		t.Skip("running an image's file system needs root, for chroot")
	}
}

// mountProc gives an image with helper programs the /proc that any container has.
func mountProc(t *testing.T, root string) {
	if _, err := os.Stat(filepath.Join(root, "usr/bin")); err != nil {
		return
	}
	proc := filepath.Join(root, "proc")
	require.NoError(t, os.Mkdir(proc, 0o555))
	rig.Run(t, "mount", "-t", "proc", "proc", proc)
	t.Cleanup(func() { require.NoError(t, syscall.Unmount(proc, syscall.MNT_DETACH)) })
}

// The image is built as any function's is. Its program only runs one chain, so it needs no stores.
func TestAStylesheetRunsInAnImageThatCannotBeWritten(t *testing.T) {
	needRoot(t)
	program := images.Program{Name: "chain", Package: "./tests/deploy/testdata/chain", Helpers: []string{"xsltproc"}}
	image, err := program.Build(t.Context(), rig.Root(), runtime.GOARCH, "/")
	require.NoError(t, err)
	dir := t.TempDir()
	local, err := layout.Write(filepath.Join(dir, "oci"), empty.Index)
	require.NoError(t, err)
	require.NoError(t, local.AppendImage(image, layout.WithAnnotations(map[string]string{"org.opencontainers.image.ref.name": "chain"})))
	rig.Run(t, "umoci", "unpack", "--rootless", "--image", filepath.Join(dir, "oci:chain"), filepath.Join(dir, "bundle"))
	root := filepath.Join(dir, "bundle", "rootfs")
	require.NoError(t, os.Chmod(root, 0o755))
	mountProc(t, root)

	cmd := &exec.Cmd{Path: images.Entrypoint, Dir: "/", Env: []string{}, SysProcAttr: &syscall.SysProcAttr{
		Chroot: root, Credential: &syscall.Credential{Uid: images.UserID, Gid: images.UserID},
	}}
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.True(t, strings.HasPrefix(string(out), "%PDF-"), "%.200s", out)
}

func TestHelpersForAnotherProcessorNeedItsSystem(t *testing.T) {
	other := map[string]string{"amd64": "arm64", "arm64": "amd64"}[runtime.GOARCH]
	_, err := images.HelperFiles([]string{"xsltproc"}, other, "/")
	require.ErrorContains(t, err, "set SYSROOT")

	own, err := images.HelperFiles([]string{"xsltproc"}, runtime.GOARCH, "/")
	require.NoError(t, err)
	sysroot := t.TempDir()
	for name, file := range own {
		require.NoError(t, os.MkdirAll(filepath.Join(sysroot, filepath.Dir(name)), 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(sysroot, name), file.Content, 0o600))
	}
	again, err := images.HelperFiles([]string{"xsltproc"}, runtime.GOARCH, sysroot)
	require.NoError(t, err)
	require.True(t, reflect.DeepEqual(own, again), "a copy of the system gives other files")
}
