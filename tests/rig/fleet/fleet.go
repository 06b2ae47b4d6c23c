// Package fleet runs functions as processes of their own, in strict mode and on real stores, with
// a broker that can misbehave and a clock that a test can move.
package fleet

import (
	"crypto/tls"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/shared/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/topology"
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
}

// Fleet is a running installation, and the transport that reaches it in the gateway's place.
type Fleet struct {
	*rig.Platform
	Functions []topology.Function
	Replicas  []*Replica
	Broker    *broker.Broker
	// S3 is nil if no function keeps files.
	S3 *rig.Server

	skewFile string
	routes   *http.ServeMux
	// Without keep-alives, a broken connection is a request that was under way.
	transport http.Transport
	tally     tally
}

// Replica is one process of a function.
type Replica struct {
	rig.Process
	function topology.Function
	address  string
	working  atomic.Int64
}

// Start runs a fleet until the test ends.
func Start(t testing.TB, opts Options) *Fleet {
	f := newFleet(t)
	f.start(opts)
	return f
}

func newFleet(t testing.TB) *Fleet {
	f := &Fleet{
		Platform: &rig.Platform{T: t, Database: rig.Postgres(t).URL}, skewFile: filepath.Join(t.TempDir(), "skew"),
		routes: http.NewServeMux(), transport: http.Transport{DisableKeepAlives: true},
	}
	f.Transport = f
	_, err := migrate.Up(t.Context(), f.Database)
	require.NoError(t, err)
	return f
}

func (f *Fleet) start(opts Options) {
	f.Functions = opts.Functions
	wiring, pings := local.Wiring(opts.Functions)
	wiring.Transport, wiring.Chaos = f, opts.Chaos
	f.Broker = broker.New(wiring)

	// One binary serves them all, since linking one for each would take longer than a test.
	binary, env := rig.Build(f.T, "./tests/rig/fleet/function"), f.environment(opts.Config)
	for _, function := range opts.Functions {
		for _, pattern := range function.Routes {
			f.routes.Handle(pattern, http.NotFoundHandler())
		}
		for range opts.Replicas {
			f.startReplica(function, binary, env)
		}
	}
	f.T.Cleanup(func() { _ = f.Broker.Close() })
	for _, ping := range pings {
		// Far more often than in a cluster, so that sweeps race with the events and with each other.
		ping.Schedule = "* * * * * *"
		require.NoError(f.T, f.Broker.Schedule(ping))
	}
}

// environment starts the broker's address and the stores that the functions need.
func (f *Fleet) environment(config string) []string {
	sink := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.Broker.ServeHTTP(w, r)
		if f.subscribes(events.Type(r.Header.Get("Ce-Type"))) {
			f.tally.publish(r)
		}
	}))
	f.T.Cleanup(sink.Close)
	dir := rig.DataDir(f.T, rig.Options{Files: map[string][]byte{"config.yaml": []byte(keysConfig + config), "ca.pem": rig.LoopbackTLS().Certificate}})
	env := []string{
		topology.ConfigVariable + "=" + filepath.Join(dir, "config.yaml"), "SSL_CERT_FILE=" + filepath.Join(dir, "ca.pem"),
		"PATH=" + os.Getenv("PATH"), "GOGC=" + os.Getenv("GOGC"),
		string(topology.Database) + "=" + f.Database, string(topology.Sink) + "=" + sink.URL,
	}
	if f.needs(topology.Redis) {
		env = append(env, string(topology.Redis)+"="+rig.Redis(f.T).URL)
	}
	if f.needs(topology.Files) {
		f.S3 = rig.S3(f.T)
		env = append(env, string(topology.Files)+"="+f.S3.URL)
	}
	return env
}

func (f *Fleet) needs(need topology.Need) bool {
	return slices.ContainsFunc(f.Functions, func(function topology.Function) bool { return slices.Contains(function.Needs, need) })
}

func (f *Fleet) subscribes(kind events.Type) bool {
	return slices.ContainsFunc(f.Functions, func(function topology.Function) bool { return slices.Contains(function.Events, kind) })
}

func (f *Fleet) startReplica(function topology.Function, binary string, env []string) {
	r := &Replica{function: function, address: rig.FreeAddress(f.T)}
	r.T, r.Ready = f.T, rig.Answers("http://"+r.address+topology.ReadinessPath)
	r.Command = func() *exec.Cmd {
		return &exec.Cmd{Path: binary, Args: []string{binary, function.Name, f.skewFile}, Env: append(slices.Clone(env), "LISTEN_ADDRESS="+r.address)}
	}
	r.Start()
	f.Replicas = append(f.Replicas, r)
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
	certificate, err := tls.X509KeyPair(rig.LoopbackTLS().Certificate, rig.LoopbackTLS().Key)
	require.NoError(t, err)
	server := httptest.NewUnstartedServer(handler)
	server.TLS, server.Config.ErrorLog = &tls.Config{Certificates: []tls.Certificate{certificate}}, slog.NewLogLogger(slog.DiscardHandler, 0)
	t.Cleanup(server.Close)
	return server
}
