//go:build full && linux

package benchmarks

import (
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// turn passes bytes on, and counts each time that a client speaks after its server did.
type turn struct {
	to       io.Writer
	byClient bool
	asking   *atomic.Bool
	trips    *atomic.Int64
}

func (t turn) Write(data []byte) (int, error) {
	if was := t.asking.Swap(t.byClient); t.byClient && !was {
		t.trips.Add(1)
	}
	return t.to.Write(data)
}

// counted returns another URL of the server, and the round trips made through that.
func counted(b *testing.B, server *rig.Server) (string, *atomic.Int64) {
	listener, err := new(net.ListenConfig).Listen(b.Context(), "tcp", rig.FreeAddress(b))
	require.NoError(b, err)
	b.Cleanup(func() { _ = listener.Close() })
	trips := new(atomic.Int64)
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			store, err := new(net.Dialer).DialContext(b.Context(), "tcp", server.Address)
			if err != nil {
				return
			}
			asking := new(atomic.Bool)
			go func() { _, _ = io.Copy(turn{store, true, asking, trips}, client); _ = store.Close() }()
			go func() { _, _ = io.Copy(turn{client, false, asking, trips}, store); _ = client.Close() }()
		}
	}()
	return strings.Replace(server.URL, server.Address, listener.Addr().String(), 1), trips
}

// BenchmarkRoundTrips counts on the wire, for returning people's sign-ins and the jobs that follow.
func BenchmarkRoundTrips(b *testing.B) {
	redis, redisTrips := counted(b, rig.Redis(b))
	postgres, postgresTrips := counted(b, rig.Postgres(b))
	p := rig.Start(b, rig.Options{Redis: redis, Database: postgres, Config: noRateLimits})
	v := newVisitor(p)
	round := func() {
		redisTrips.Store(0)
		postgresTrips.Store(0)
		together(people, func() { v.signIn(b) })
		p.Runtime.Tick(topology.Housekeeping, topology.Relay)
		p.Runtime.Tick(topology.Housekeeping, topology.Chain)
	}
	round()
	round()
	report(b, "sign_in_redis_round_trips", float64(redisTrips.Load())/people)
	report(b, "sign_in_postgres_round_trips", float64(postgresTrips.Load())/people)
}
