package rig

import (
	"context"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"
)

// Server is a real store.
type Server struct {
	Process
	Address, URL string
	// Dir holds a Redis's files.
	Dir string
}

// Redis starts redis-server with any further arguments. Its data survives a restart.
func Redis(t testing.TB, args ...string) *Server {
	t.Helper()
	return startRedis(t, append([]string{"--save", "", "--appendonly", "yes"}, args...)...)
}

func startRedis(t testing.TB, args ...string) *Server {
	t.Helper()
	address, dir := FreeAddress(t), t.TempDir()
	args = append(args, "--bind", "127.0.0.1", "--port", Port(address), "--dir", dir)
	s := &Server{Address: address, URL: "redis://" + address, Dir: dir}
	s.T, s.Command = t, func() *exec.Cmd { return exec.Command("redis-server", args...) } //nolint:noctx // Process ends it
	s.Ready = func() error {
		client := redis.NewClient(&redis.Options{Addr: address, MaxRetries: -1, DialerRetries: 1})
		defer client.Close()
		return client.Ping(t.Context()).Err()
	}
	s.Start()
	return s
}

// Postgres starts an empty PostgreSQL with any further arguments.
func Postgres(t testing.TB, args ...string) *Server {
	t.Helper()
	address := FreeAddress(t)
	dir, owner := PostgresDir(t)
	command := func(name string, args ...string) *exec.Cmd {
		cmd := exec.Command(PostgresProgram(t, name), args...) //nolint:noctx // Process ends it
		cmd.Dir, cmd.SysProcAttr = dir, &syscall.SysProcAttr{Credential: owner}
		return cmd
	}
	out, err := command("initdb", "-D", dir, "-U", "vartai", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync").CombinedOutput()
	require.NoError(t, err, "%s", out)

	s := &Server{Address: address, URL: "postgres://vartai@" + address + "/postgres?sslmode=disable"}
	s.T, s.StopSignal = t, syscall.SIGINT
	s.Command = func() *exec.Cmd {
		// The default of 100 connections is fewer than the pools of a fleet's replicas may keep.
		return command("postgres", append([]string{"-D", dir, "-h", "127.0.0.1", "-p", Port(address), "-k", "", "-N", "400"}, args...)...)
	}
	s.Ready = func() error {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		conn, err := pgx.Connect(ctx, s.URL)
		if err != nil {
			return err
		}
		return conn.Close(ctx)
	}
	s.Start()
	return s
}

// PostgresProgram returns the path of one of PostgreSQL's programs.
func PostgresProgram(t testing.TB, name string) string {
	t.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if onPath, err := exec.LookPath("initdb"); err == nil {
		found = append(found, onPath)
	}
	require.NotEmpty(t, found, "PostgreSQL is not installed")
	return filepath.Join(filepath.Dir(must(filepath.EvalSymlinks(found[len(found)-1]))), name)
}

// PostgresDir makes a folder that PostgreSQL may use, and names its owner if that is not us:
// PostgreSQL refuses to run as root.
func PostgresDir(t testing.TB) (string, *syscall.Credential) {
	t.Helper()
	dir, err := os.MkdirTemp("", "vartai-postgres-") //nolint:usetesting // another user must reach it
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if os.Geteuid() != 0 {
		return dir, nil
	}
	account, err := user.Lookup("postgres")
	require.NoError(t, err)
	uid, gid := must(strconv.Atoi(account.Uid)), must(strconv.Atoi(account.Gid))
	require.NoError(t, os.Chown(dir, uid, gid))
	return dir, &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}
