package rig

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// S3 starts versitygw with one empty bucket. Its data survives a restart.
func S3(t testing.TB) *Server {
	t.Helper()
	return startS3(t, "http")
}

// S3WithTLS is S3 at an address that works only if LoopbackTLS is trusted.
func S3WithTLS(t testing.TB) *Server {
	t.Helper()
	return startS3(t, "https", "--cert", Write(t, "tls.crt", LoopbackTLS().Certificate), "--key", Write(t, "tls.key", LoopbackTLS().Key))
}

func startS3(t testing.TB, scheme string, args ...string) *Server {
	t.Helper()
	const accessKey, secret, bucket = "vartai", "test-secret", "vartai"
	address, objects, metadata := FreeAddress(t), t.TempDir(), t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(objects, bucket), 0o700))
	// With a sidecar folder it needs no extended attributes, which not every file system has.
	args = slices.Concat(args, []string{"--access", accessKey, "--secret", secret, "--port", address, "--quiet", "posix", "--sidecar", metadata, objects})

	s := &Server{Address: address, URL: scheme + "://" + accessKey + ":" + secret + "@" + address + "/" + bucket}
	s.T, s.Command = t, func() *exec.Cmd { return exec.Command(Cache("bin/versitygw"), args...) } //nolint:noctx // Process ends it
	s.Ready = func() error {
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
		if err != nil {
			return err
		}
		return conn.Close()
	}
	s.Start()
	return s
}
