package rig

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
)

var handedOut sync.Map

// FreeAddress returns a loopback address that nothing listens on. Its port is below the range
// that the kernel gives to outgoing connections, so it stays free while a server restarts.
func FreeAddress(t testing.TB) string {
	t.Helper()
	for i := range 20_000 {
		address := "127.0.0.1:" + strconv.Itoa(10_000+(os.Getpid()*211+i)%20_000)
		if _, used := handedOut.LoadOrStore(address, true); used {
			continue
		}
		if listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", address); err == nil {
			require.NoError(t, listener.Close())
			return address
		}
	}
	t.Fatal("no free port")
	return ""
}

// Port returns the port of an address.
func Port(address string) string { return address[strings.LastIndex(address, ":")+1:] }

// Process is a server that a test can stop and start again. It ends with the test.
type Process struct {
	T testing.TB
	// Command describes the process anew for each start.
	Command func() *exec.Cmd
	// Ready returns nil once the server answers.
	Ready func() error
	// StopSignal ends it cleanly; the default is SIGTERM.
	StopSignal syscall.Signal
	Log        Log

	cmd    *exec.Cmd
	exited chan error
}

// Start runs the server and waits until it is ready.
func (p *Process) Start() {
	p.T.Helper()
	if p.exited == nil {
		p.T.Cleanup(func() { _ = p.Stop() })
	}
	cmd, exited := p.Command(), make(chan error, 1)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &p.Log, &p.Log, time.Second
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	endWithParent(cmd.SysProcAttr)
	started := make(chan error)
	go func() {
		// Its parent is the thread that starts it. Left free, that could be the one that a stylesheet's confinement uses up.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		if started <- err; err == nil {
			exited <- cmd.Wait()
		}
	}()
	require.NoError(p.T, <-started)
	p.cmd, p.exited = cmd, exited

	deadline := time.Now().Add(time.Minute)
	for err := p.Ready(); err != nil; err = p.Ready() {
		require.True(p.T, len(exited) == 0 && time.Now().Before(deadline), "%s did not start: %v\n%s", cmd.Path, err, &p.Log)
		time.Sleep(10 * time.Millisecond)
	}
}

// Stop ends the server cleanly and returns how it exited.
func (p *Process) Stop() error {
	if p.StopSignal != 0 {
		return p.StopWith(p.StopSignal)
	}
	return p.StopWith(syscall.SIGTERM)
}

// Kill ends the server at once.
func (p *Process) Kill() { _ = p.StopWith(syscall.SIGKILL) }

// StopWith ends the server with a signal, and returns how it exited.
func (p *Process) StopWith(signal syscall.Signal) error {
	cmd := p.cmd
	if cmd == nil {
		return nil
	}
	p.cmd = nil
	_ = cmd.Process.Signal(signal)
	select {
	case err := <-p.exited:
		return err
	case <-time.After(40 * time.Second):
		return errors.Join(errors.New("the process ignored the signal"), cmd.Process.Kill())
	}
}

// Freeze halts the server, whose connections stay open, until thaw is called.
func (p *Process) Freeze() (thaw func()) {
	process := p.cmd.Process
	require.NoError(p.T, process.Signal(syscall.SIGSTOP))
	return func() { _ = process.Signal(syscall.SIGCONT) }
}

// PID returns the running server's process id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Answers returns a Ready check that wants status 200 from a URL.
func Answers(url string) func() error {
	return func() error {
		response, err := (&http.Client{Timeout: 5 * time.Second}).Get(url) //nolint:noctx // the client has a time-out
		if err != nil {
			return err
		}
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			return fmt.Errorf("status %d", response.StatusCode)
		}
		return nil
	}
}

// StartDev runs `vartai dev` as a process of its own.
func StartDev(t testing.TB, binary string, opts Options, flags ...string) (*Platform, *Process) {
	t.Helper()
	dir, address := DataDir(t, opts), FreeAddress(t)
	process := &Process{T: t, Ready: Answers("http://" + address + "/health/readiness"), Command: func() *exec.Cmd {
		return exec.Command(binary, append([]string{ //nolint:noctx // Process ends it
			"dev", "--listen", address, "--data", dir, "--config", filepath.Join(dir, addedConfig), "--redis", opts.Redis, "--database", opts.Database, "--s3", opts.S3,
		}, flags...)...)
	}}
	process.Start()
	manifest, err := sandbox.ReadManifest(dir)
	require.NoError(t, err)
	return &Platform{Manifest: manifest, T: t, Log: &process.Log, Database: opts.Database}, process
}

// Node runs a script with npm's test tools at hand, until a URL answers.
func Node(t testing.TB, script, argument, readyURL string) *Process {
	t.Helper()
	process := &Process{T: t, Ready: Answers(readyURL), Command: func() *exec.Cmd {
		cmd := exec.Command("node", script, argument) //nolint:noctx // Process ends it
		cmd.Env = append(os.Environ(), "NODE_PATH="+Cache("node", "node_modules"), "NODE_ENV=production")
		return cmd
	}}
	process.Start()
	return process
}
