package confine

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// shell runs a script that uses only what is built into bash, since no other program may start.
func shell(t *testing.T, script string, reads ...string) (string, error) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("no bash")
	}
	out, err := Program{Command: []string{"bash", "--norc", Script}, Reads: reads, Memory: 64 << 20, Output: 1000}.Run(t.Context(), []byte(script), []byte("given\n"))
	return string(out), err
}

func TestAProgramGetsItsInputAndLimitsButNoEnvironment(t *testing.T) {
	t.Setenv("VARTAI_TEST", "inherited")
	out, err := shell(t, `read line; echo "$line [$VARTAI_TEST]"; ulimit -d; ulimit -c`)
	require.NoError(t, err)
	require.Equal(t, "given []\n65536\n0\n", out)

	_, err = shell(t, `while true; do echo more; done`)
	require.ErrorIs(t, err, ErrOutput)
	_, err = shell(t, `echo warning >&2`)
	require.Equal(t, &Complaint{"warning"}, err)
	_, err = Program{Command: []string{filepath.Join(t.TempDir(), "absent")}}.Run(t.Context(), nil, nil)
	require.ErrorIs(t, err, exec.ErrNotFound)
}

func TestLandlockConfinesOnlyTheChild(t *testing.T) {
	if !Landlocked() {
		t.Skip("the kernel has no Landlock")
	}
	dir := t.TempDir()
	file := filepath.Join(dir, "file")
	require.NoError(t, os.WriteFile(file, []byte("content\n"), 0o600))
	out, err := shell(t, `read line <`+file+`; echo $line`, dir)
	require.NoError(t, err)
	require.Equal(t, "content\n", out)

	_, err = shell(t, `read line <`+file)
	require.ErrorContains(t, err, "Permission denied")
	_, err = shell(t, `echo >`+file+`2`, dir)
	require.ErrorContains(t, err, "Permission denied")
	require.NoError(t, os.WriteFile(file+"2", nil, 0o600))

	if landlockVersion() >= 4 {
		own, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
		require.NoError(t, err)
		defer own.Close()
		_, err = shell(t, `: </dev/tcp/127.0.0.1/`+strconv.Itoa(own.Addr().(*net.TCPAddr).Port))
		require.ErrorContains(t, err, "Permission denied")
	}
}
