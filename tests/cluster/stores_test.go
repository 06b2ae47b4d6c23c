//go:build cluster

package cluster

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// stores are real servers outside the cluster, each with TLS and a password.
type stores struct {
	redis, postgres, s3 rig.Process
}

const (
	redisPort, postgresPort = "6379", "5432"
	s3URL                   = "https://vartai:s3-secret@stores.example/vartai"
)

func redisURL(credentials string, database int) string {
	return fmt.Sprintf("rediss://%s@stores.example:%s/%d", credentials, redisPort, database)
}

func databaseURL(name string) string {
	return "postgres://vartai:database-secret@stores.example:" + postgresPort + "/" + name + "?sslmode=verify-full"
}

func startStores(t *testing.T, n *network) *stores {
	s := new(stores)
	start := func(p *rig.Process, port string, owner *syscall.Credential, program string, args ...string) {
		p.T, p.Command = t, func() *exec.Cmd { return command(t, owner, program, args...) }
		p.Ready = func() error {
			conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", storesIP+":"+port)
			if err != nil {
				return err
			}
			return conn.Close()
		}
		p.Start()
	}
	start(&s.redis, redisPort, nil, "redis-server", "--bind", storesIP, "--port", "0", "--tls-port", redisPort, "--tls-key-file", n.key, "--tls-cert-file", n.certificate,
		"--tls-auth-clients", "no", "--aclfile", n.write(t, "redis.acl", "user default on >first ~* &* +@all\nuser test on >test ~* &* +@all\n"),
		"--dir", t.TempDir(), "--appendonly", "yes", "--appendfsync", "always", "--maxmemory-policy", "noeviction")

	dir, owner := rig.PostgresDir(t)
	rig.Run(t, "install", "-o", "postgres", "-m", "600", n.key, dir)
	out, err := command(t, owner, rig.PostgresProgram(t, "initdb"), "-D", dir+"/data", "-U", "vartai", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C", "--no-sync",
		"--pwfile", n.write(t, "database.password", "database-secret")).CombinedOutput()
	require.NoError(t, err, "%s", out)
	s.postgres.StopSignal = syscall.SIGINT
	start(&s.postgres, postgresPort, owner, rig.PostgresProgram(t, "postgres"), "-D", dir+"/data", "-h", storesIP, "-k", "", "-N", "400", "-c", "ssl=on",
		"-c", "ssl_key_file="+dir+"/tls.key", "-c", "ssl_cert_file="+n.certificate, "-c", "hba_file="+n.write(t, "pg_hba.conf", "hostssl all all all scram-sha-256\n"))

	objects := t.TempDir()
	require.NoError(t, os.Mkdir(objects+"/vartai", 0o700))
	start(&s.s3, "443", nil, "versitygw", "--cert", n.certificate, "--key", n.key, "--access", "vartai", "--secret", "s3-secret", "--port", storesIP+":443", "--quiet",
		"posix", "--sidecar", t.TempDir(), objects)
	return s
}

func command(t *testing.T, owner *syscall.Credential, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(context.WithoutCancel(t.Context()), program, args...)
	cmd.Dir, cmd.SysProcAttr = "/", &syscall.SysProcAttr{Credential: owner}
	return cmd
}

// connect opens one session, once the server takes it.
func connect(t *testing.T, database string) (conn *pgx.Conn) {
	await(t, time.Minute, func() (err error) { conn, err = pgx.Connect(t.Context(), databaseURL(database)); return err })
	t.Cleanup(func() { _ = conn.Close(context.WithoutCancel(t.Context())) })
	return conn
}

// changeRedisPasswords applies a rule such as >new or <old, for good.
func changeRedisPasswords(t *testing.T, n *network, password, rule string) {
	for _, words := range [][]string{{"ACL", "SETUSER", "default", rule}, {"ACL", "SAVE"}} {
		require.Equal(t, "OK\n", rig.Run(t, "redis-cli", append([]string{"--tls", "--cacert", n.certificate, "-h", storesIP, "--no-auth-warning", "-a", password}, words...)...))
	}
}

// silence drops all that is sent to a store, as when its machine has gone.
func silence(t *testing.T, port string) (end func()) {
	rule := []string{"INPUT", "-d", storesIP, "-p", "tcp", "--dport", port, "-j", "DROP"}
	rig.Run(t, "iptables", append([]string{"-I"}, rule...)...)
	return func() { rig.Run(t, "iptables", append([]string{"-D"}, rule...)...) }
}
