package rig

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"
)

func eventually(t testing.TB, server *Server, want string, command ...string) {
	t.Helper()
	require.Eventually(t, func() bool {
		out, _ := exec.CommandContext(t.Context(), "redis-cli", append([]string{"-p", Port(server.Address)}, command...)...).Output()
		return strings.Contains(string(out), want)
	}, time.Minute, 100*time.Millisecond, "%v never said %q", command, want)
}

// RedisCluster starts three masters and returns their URL.
func RedisCluster(t testing.TB) string {
	t.Helper()
	var nodes []*Server
	create := []string{"--cluster", "create"}
	for range 3 {
		node := Redis(t, "--cluster-enabled", "yes", "--cluster-port", Port(FreeAddress(t)))
		nodes, create = append(nodes, node), append(create, node.Address)
	}
	Run(t, "redis-cli", append(create, "--cluster-yes")...)
	for _, node := range nodes {
		eventually(t, node, "cluster_state:ok", "cluster", "info")
	}
	return "redis+cluster://" + nodes[0].Address + "?addr=" + nodes[1].Address
}

// RedisSentinel starts a master, its replica and a sentinel. It returns their URL and the master.
func RedisSentinel(t testing.TB) (string, *Server) {
	t.Helper()
	master := Redis(t, "--repl-diskless-sync-delay", "0")
	eventually(t, Redis(t, "--replicaof", "127.0.0.1", Port(master.Address)), "master_link_status:up", "info", "replication")
	config := Write(t, "sentinel.conf", []byte(
		"sentinel monitor main 127.0.0.1 "+Port(master.Address)+" 1\nsentinel down-after-milliseconds main 2000\nsentinel failover-timeout main 5000\n"))
	sentinel := startRedis(t, config, "--sentinel")
	eventually(t, sentinel, "master-link-status\nok", "sentinel", "replicas", "main")
	return "redis+sentinel://" + sentinel.Address + "?master_name=main", master
}

// AwaitReplica returns once the master's replica has all that was written so far. WAIT covers
// only its own connection's writes, so it needs one to wait for.
func AwaitReplica(t testing.TB, master *Server) {
	t.Helper()
	client := redis.NewClient(&redis.Options{Addr: master.Address})
	defer client.Close()
	conn := client.Conn()
	defer conn.Close()
	require.NoError(t, conn.Set(t.Context(), "replicated", "", time.Minute).Err())
	replicas, err := conn.Wait(t.Context(), 1, time.Minute).Result()
	require.NoError(t, err)
	require.EqualValues(t, 1, replicas)
}
