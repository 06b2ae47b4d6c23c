package rig

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// S3 starts versitygw with one empty bucket. Its data survives a restart.
func S3(t testing.TB) *Server {
	t.Helper()
	const accessKey, secret, bucket = "vartai", "test-secret", "vartai"
	address, objects, metadata := FreeAddress(t), t.TempDir(), t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(objects, bucket), 0o700))
	s := &Server{Address: address, URL: "http://" + accessKey + ":" + secret + "@" + address + "/" + bucket}
	s.T, s.Ready = t, Answers("http://"+address+"/health")
	s.Command = func() *exec.Cmd {
		// With a sidecar folder it needs no extended attributes, which not every file system has.
		return exec.Command(Cache("bin/versitygw"), "--access", accessKey, "--secret", secret, "--port", address, //nolint:noctx // Process ends it
			"--health", "/health", "--quiet", "posix", "--sidecar", metadata, objects)
	}
	s.Start()
	return s
}
