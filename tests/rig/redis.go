package rig

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"
)

// Ask gives a Redis a command, and returns its answer as redis-cli prints it.
func Ask(t testing.TB, server *Server, command ...string) string {
	t.Helper()
	return Run(t, "redis-cli", append([]string{"-e", "-p", Port(server.Address)}, command...)...)
}

// AwaitAnswer repeats a command until its answer holds some text.
func AwaitAnswer(t testing.TB, server *Server, want string, command ...string) {
	t.Helper()
	require.Eventually(t, func() bool {
		out, _ := exec.CommandContext(t.Context(), "redis-cli", append([]string{"-p", Port(server.Address)}, command...)...).Output()
		return strings.Contains(string(out), want)
	}, 2*time.Minute, 100*time.Millisecond, "%v never said %q", command, want)
}

// downAfter is how many milliseconds of silence make a server count as dead. A busy machine must not reach it.
const downAfter = "5000"

// Cluster is a Redis Cluster.
type Cluster struct {
	URL string
	// Replicas, if there are any, are in the order of their Masters.
	Masters, Replicas []*Server
}

// RedisCluster starts three masters, with a replica each if asked, and with any further arguments.
func RedisCluster(t testing.TB, replicated bool, args ...string) Cluster {
	t.Helper()
	var c Cluster
	node := func() *Server {
		return Redis(t, append([]string{
			"--cluster-enabled", "yes", "--cluster-port", Port(FreeAddress(t)), "--cluster-node-timeout", downAfter,
			// A replica that has been sent nothing, not even a ping, is never promoted.
			"--repl-diskless-sync-delay", "0", "--repl-ping-replica-period", "1",
		}, args...)...)
	}
	create := []string{"--cluster", "create"}
	for i := range 3 {
		c.Masters = append(c.Masters, node())
		create = append(create, c.Masters[i].Address)
	}
	Run(t, "redis-cli", append(create, "--cluster-yes")...)
	for _, master := range c.Masters {
		AwaitAnswer(t, master, "cluster_state:ok", "cluster", "info")
		if replicated {
			replica := node()
			c.Replicas = append(c.Replicas, replica)
			Ask(t, replica, "cluster", "meet", "127.0.0.1", Port(master.Address), strings.Fields(Ask(t, master, "config", "get", "cluster-port"))[1])
		}
	}
	for i, replica := range c.Replicas {
		AwaitAnswer(t, replica, "OK", "cluster", "replicate", NodeID(t, c.Masters[i]))
	}
	for i, replica := range c.Replicas {
		AwaitAnswer(t, c.Masters[i], "state=online", "info", "replication")
		for _, voter := range c.Masters {
			AwaitAnswer(t, voter, replica.Address, "cluster", "replicas", NodeID(t, c.Masters[i]))
		}
	}
	c.URL = "redis+cluster://" + c.Masters[0].Address + "?addr=" + c.Masters[1].Address
	return c
}

// NodeID returns a server's name in its cluster.
func NodeID(t testing.TB, node *Server) string {
	t.Helper()
	return strings.TrimSpace(Ask(t, node, "cluster", "myid"))
}

// Sentinel is a master and its replica, watched by a sentinel.
type Sentinel struct {
	URL    string
	Master *Server
	// Replication carries everyone's connections to the master, and breaks only the replica's.
	Replication *Link
}

// RedisSentinel starts them, the master with any further arguments.
func RedisSentinel(t testing.TB, args ...string) Sentinel {
	t.Helper()
	master := Redis(t, append([]string{"--repl-diskless-sync-delay", "0"}, args...)...)
	link := NewLink(t, master.Address).Only("REPLCONF")
	Redis(t, "--replicaof", "127.0.0.1", Port(link.Address))
	AwaitAnswer(t, master, "state=online", "info", "replication")
	config := Write(t, "sentinel.conf", []byte(
		"sentinel monitor main 127.0.0.1 "+Port(link.Address)+" 1\nsentinel down-after-milliseconds main "+downAfter+"\nsentinel failover-timeout main 10000\n"))
	sentinel := startRedis(t, config, "--sentinel")
	AwaitAnswer(t, sentinel, "master-link-status\nok", "sentinel", "replicas", "main")
	return Sentinel{"redis+sentinel://" + sentinel.Address + "?master_name=main", master, link}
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
