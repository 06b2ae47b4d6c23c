//go:build full

package faults

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// useRedis moves the idle deployment to another Redis.
func (d *drill) useRedis(url string) {
	d.Env[string(topology.Redis)] = url
	d.restart(d.needing(topology.Redis))
}

func (d *drill) redisRestarted() {
	server := rig.Redis(d.row, "--appendfsync", "always")
	d.useRedis(server.URL)
	d.during(func() {
		d.allow(outage)
		server.Kill()
		d.awaitRefusals()
		server.Start()
	})
}

// loseData kills a Redis under load, and starts it again after some damage to its files.
func (d *drill) loseData(server *rig.Server, damage func(), revived ...string) {
	server.Kill()
	d.awaitRefusals()
	damage()
	server.Start()
	d.allow(allowance{requests: true, journeys: names(hasty), unspent: true, until: time.Now(), lost: []store{inRedis}, revived: revived})
}

// requireRevived shows that the manual does not overstate a danger.
func (d *drill) requireRevived(kinds ...string) {
	for _, s := range d.reserve {
		require.Equal(d.row, slices.Contains(kinds, s.kind), s.wins == 2, s.kind)
	}
}

func (d *drill) redisEmptied() {
	server := rig.Redis(d.row)
	d.useRedis(server.URL)
	d.during(func() {
		require.Equal(d.row, len(secrets), d.spendReserve())
		d.loseData(server, func() { require.NoError(d.row, os.RemoveAll(filepath.Join(server.Dir, "appendonlydir"))) }, aPacket)
	})
	d.requireRevived(aPacket)
}

// redisRewound drops the end of the append-only file, as a power cut does with what was not yet synced.
func (d *drill) redisRewound() {
	server, all := rig.Redis(d.row, "--appendfsync", "always"), slices.Collect(maps.Keys(secrets))
	d.useRedis(server.URL)
	d.during(func() {
		log := filepath.Join(server.Dir, "appendonlydir", "appendonly.aof.1.incr.aof")
		synced, err := os.Stat(log)
		require.NoError(d.row, err)
		require.Equal(d.row, len(secrets), d.spendReserve())
		d.loseData(server, func() { require.NoError(d.row, os.Truncate(log, synced.Size())) }, all...)
	})
	d.requireRevived(all...)
}

// failover may lose what was issued in the last moment, but nothing that was spent.
var failover = allowance{requests: true, journeys: names(hasty), unspent: true}

// sentinelFailover breaks replication, spends on the master, and then kills that.
func (d *drill) sentinelFailover(breakLink func(*rig.Link), logged string, masterArgs ...string) {
	set := rig.RedisSentinel(d.row, masterArgs...)
	d.useRedis(set.URL)
	d.during(func() {
		d.allow(failover)
		rig.AwaitReplica(d.row, set.Master)
		breakLink(set.Replication)
		d.spendReserve()
		set.Master.Kill()
		set.Replication.Cut()
	})
	require.Contains(d.row, d.Of(topology.DataPickup)[0].Log.String()+d.Of(topology.DataPickup)[1].Log.String(), logged)
}

func (d *drill) clusterNodeRestarted() {
	cluster := rig.RedisCluster(d.row, false, "--appendfsync", "always")
	d.useRedis(cluster.URL)
	d.during(func() {
		d.awaitSuccess(names(hasty)...)
		require.Zero(d.row, d.refusals())
		d.allow(outage)
		cluster.Masters[0].Kill()
		d.awaitRefusals()
		cluster.Masters[0].Start()
	})
}

func (d *drill) clusterFailover() {
	cluster := rig.RedisCluster(d.row, true)
	d.useRedis(cluster.URL)
	d.during(func() {
		d.allow(failover)
		d.spendReserve()
		cluster.Masters[0].Kill()
		d.awaitRefusals()
		rig.AwaitAnswer(d.row, cluster.Replicas[0], "role:master", "info", "replication")
	})
}
