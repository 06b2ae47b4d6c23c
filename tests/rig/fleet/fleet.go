// Package fleet runs functions as processes of their own, in strict mode and on real stores, with
// a broker that can misbehave and a clock that a test can move.
package fleet

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const keysConfig = "keys: {signing: [{id: a, certificate: platform.crt, key: platform.key}], sealing: [{id: a, key: sealing.key}]}\n"

// Options describe a fleet.
type Options struct {
	Functions []topology.Function
	// Replicas is how many processes each function has.
	Replicas int
	// Config is the config file, without the keys. It may name the files of a rig.DataDir.
	Config string
	Chaos  broker.Chaos
	// KeepAlives reuses connections to the replicas. Cut then also counts idle ones that a kill broke.
	KeepAlives bool
	// RealClock runs each function's own main, whose clock Advance cannot move.
	RealClock bool
	// RealTicks runs the jobs on their own schedules, and not every second.
	RealTicks bool
}

// Fleet is a running installation, and the transport that reaches it: through the gateway if it
// has one, and otherwise in the gateway's place.
type Fleet struct {
	*rig.Platform
	Functions []topology.Function
	Replicas  []*Replica
	Broker    *broker.Broker
	Postgres  *rig.Server
	// Redis and S3 are nil if no function needs them.
	Redis, S3 *rig.Server
	// Sink is the way from the functions to the broker.
	Sink *rig.Link
	// BrokerDown stops every event and tick on its way to the functions.
	BrokerDown atomic.Bool
	// Dir holds the config file and the keys.
	Dir string
	// Env is the environment of every replica that starts from now on.
	Env map[string]string

	skewFile string
	routes   *http.ServeMux
	// Without keep-alives, a broken connection is a request that was under way.
	transport http.Transport
	tally     tally
}

// Start runs a fleet until the test ends.
func Start(t testing.TB, opts Options) *Fleet {
	f := newFleet(t)
	f.writeConfig([]byte(keysConfig + opts.Config))
	f.start(opts)
	return f
}

func newFleet(t testing.TB) *Fleet {
	f := &Fleet{
		Postgres: rig.Postgres(t), Dir: rig.DataDir(t, rig.Options{Files: map[string][]byte{"ca.pem": rig.LoopbackTLS().Certificate}}),
		skewFile: filepath.Join(t.TempDir(), "skew"), routes: http.NewServeMux(),
	}
	f.Platform = &rig.Platform{T: t, Database: f.Postgres.URL, Transport: f}
	_, err := migrate.Up(t.Context(), f.Database)
	require.NoError(t, err)
	return f
}

// ConfigFile is the path of the config that replicas read as they start.
func (f *Fleet) ConfigFile() string { return filepath.Join(f.Dir, "config.yaml") }

func (f *Fleet) writeConfig(text []byte) {
	require.NoError(f.T, os.WriteFile(f.ConfigFile(), text, 0o600))
}

func (f *Fleet) start(opts Options) {
	f.Functions = opts.Functions
	f.transport.DisableKeepAlives, f.transport.MaxIdleConnsPerHost, f.transport.DisableCompression = !opts.KeepAlives, 1024, true
	f.T.Cleanup(f.transport.CloseIdleConnections)
	wiring, pings := local.Wiring(opts.Functions)
	wiring.Transport, wiring.Chaos = f, opts.Chaos
	f.Broker = broker.New(wiring)
	f.startServers()

	// One binary serves them all, since linking one for each would take longer than a test.
	binary := rig.Build(f.T, "./tests/rig/fleet/function")
	for _, function := range opts.Functions {
		for _, pattern := range function.Routes {
			f.routes.Handle(pattern, http.NotFoundHandler())
		}
		for range opts.Replicas {
			f.addReplica(function, binary, opts.RealClock)
		}
	}
	if f.hasGateway() {
		f.addServices()
	}
	for _, r := range f.Replicas {
		r.Start()
	}
	f.T.Cleanup(func() { _ = f.Broker.Close() })
	for _, ping := range pings {
		// Retention lists the whole bucket, which every second would swamp S3. By the real clock it finds nothing.
		if idle := opts.RealClock && strings.HasSuffix(ping.Name, topology.Retention.Name); !opts.RealTicks && !idle {
			// Far more often than in a cluster, so that sweeps race with the events and with each other.
			ping.Schedule = "* * * * * *"
		}
		require.NoError(f.T, f.Broker.Schedule(ping))
	}
}

// startServers starts the broker's address and the stores that the functions need.
func (f *Fleet) startServers() {
	sink := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.Broker.ServeHTTP(w, r)
		f.tally.publish(r, f.subscribes(events.Type(r.Header.Get("Ce-Type"))))
	}))
	f.T.Cleanup(sink.Close)
	f.Sink = rig.NewLink(f.T, sink.Listener.Addr().String())
	f.Env = map[string]string{
		topology.ConfigVariable: f.ConfigFile(), "SSL_CERT_FILE": filepath.Join(f.Dir, "ca.pem"), "PATH": os.Getenv("PATH"), "GOGC": os.Getenv("GOGC"),
		string(topology.Database): f.Database, string(topology.Sink): "http://" + f.Sink.Address,
	}
	if f.needs(topology.Redis) {
		f.Redis = rig.Redis(f.T)
		f.Env[string(topology.Redis)] = f.Redis.URL
	}
	if f.needs(topology.Files) {
		f.S3 = rig.S3(f.T)
		f.Env[string(topology.Files)] = f.S3.URL
	}
}

func (f *Fleet) needs(need topology.Need) bool {
	return slices.ContainsFunc(f.Functions, func(function topology.Function) bool { return slices.Contains(function.Needs, need) })
}

func (f *Fleet) subscribes(kind events.Type) bool {
	return slices.ContainsFunc(f.Functions, func(function topology.Function) bool { return slices.Contains(function.Events, kind) })
}

// Of returns the replicas of a function.
func (f *Fleet) Of(function topology.Function) []*Replica {
	return slices.DeleteFunc(slices.Clone(f.Replicas), func(r *Replica) bool { return r.function.Name != function.Name })
}

// Advance moves the clock of the functions and of their peers. The stores' own clocks stay.
func (f *Fleet) Advance(by time.Duration) {
	f.Platform.Advance(by)
	require.NoError(f.T, os.WriteFile(f.skewFile+".new", []byte(time.Until(f.Now()).String()), 0o600))
	require.NoError(f.T, os.Rename(f.skewFile+".new", f.skewFile))
}

// NewServer returns a peer's server, yet to be started with StartTLS, that the functions will trust.
func NewServer(t testing.TB, handler http.Handler) *httptest.Server {
	server := httptest.NewUnstartedServer(handler)
	server.TLS, server.Config.ErrorLog = loopbackTLS(t), slog.NewLogLogger(slog.DiscardHandler, 0)
	t.Cleanup(server.Close)
	return server
}
