//go:build full && linux

// Package limits tries each stated limit on a real process: at it, just past it and far past it.
// The caps are of memory and of CPU time, which a busy machine does not change.
package limits

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	kib = 1 << 10
	mib = 1 << 20
	gib = 1 << 30
)

func TestLimits(t *testing.T) {
	vartai := rig.Build(t, "./infra/cmd/vartai")
	for name, test := range map[string]func(*testing.T, string){
		"bodies": testBodies, "slow callers": testSlowCallers, "messages": testMessages, "rates": testRates, "wrong keys": testWrongKeys,
		"evidence": testEvidence, "partners": testPartners, "files": testFiles, "exports": testExports,
	} {
		t.Run(name, func(t *testing.T) { t.Parallel(); test(t, vartai) })
	}
}

// server is `vartai dev`, with the most memory that it may ever hold.
type server struct {
	*rig.Platform
	process *rig.Process
	memory  int
}

func startServer(t *testing.T, vartai, config string, memory int) server {
	p, process := rig.StartDev(t, vartai, rig.Options{Config: config, Database: local.Database(t.TempDir())})
	return server{p, process, memory}
}

// try runs a case, which must keep within the caps and leave the server well.
func (s server) try(name string, cpu time.Duration, test func(*testing.T, *rig.Platform)) {
	s.T.(*testing.T).Run(name, func(t *testing.T) {
		before, _ := s.usage(t)
		test(t, s.For(t))
		after, peak := s.usage(t)
		t.Logf("CPU %v, peak %d MiB", after-before, peak/mib)
		require.Less(t, after-before, cpu)
		require.Less(t, peak, s.memory)
		require.NoError(t, s.process.Ready())
	})
}

func (s server) usage(t *testing.T) (cpu time.Duration, peak int) {
	read := func(name string) string {
		return string(rig.Read(t, fmt.Sprintf("/proc/%d/%s", s.process.PID(), name)))
	}
	number := func(text string) int {
		n, err := strconv.Atoi(text)
		require.NoError(t, err)
		return n
	}
	_, stat, _ := strings.Cut(read("stat"), ") ")
	ticks := strings.Fields(stat)[11:13]
	return time.Duration(number(ticks[0])+number(ticks[1])) * 10 * time.Millisecond,
		number(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindStringSubmatch(read("status"))[1]) * kib
}

// capped runs a command that the kernel stops past a minute of CPU or that much memory. An empty
// refusal means that it must succeed.
func capped(t *testing.T, memory int, refusal string, command ...string) {
	t.Helper()
	script := fmt.Sprintf(`ulimit -t 60 && ulimit -d %d && exec "$@"`, memory/kib)
	cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-c", script, "sh"}, command...)...)
	cmd.Env = append(cmd.Environ(), "GOMAXPROCS=2")
	out, err := cmd.CombinedOutput()
	t.Logf("CPU %v", cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime())
	if refusal == "" {
		require.NoError(t, err, "%.2000s", out)
		return
	}
	require.Equal(t, 1, cmd.ProcessState.ExitCode(), "%v: %.2000s", err, out)
	require.True(t, strings.Contains(string(out), refusal), "no %q in: %.2000s", refusal, out)
}

func numbered(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func nested(depth int, open, end string) string {
	return strings.Repeat(open, depth) + strings.Repeat(end, depth)
}

// entityBomb would expand to ten gigabytes.
var entityBomb = func() string {
	text := `<!DOCTYPE a [<!ENTITY e0 "0123456789">`
	for i := range 9 {
		text += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	return text + "]>"
}()
