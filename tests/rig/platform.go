// Package rig sets up what the black-box suites need: a platform, its peers and real servers,
// all on loopback.
package rig

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/infra/sandbox"
)

// Platform is a running installation, seen from outside.
type Platform struct {
	sandbox.Manifest
	T testing.TB
	// Transport reaches the platform. Nil means the default one.
	Transport http.RoundTripper
	Log       *Log

	// Runtime is nil if the platform runs in other processes.
	Runtime *local.Runtime
	// Database is the SQL store's address.
	Database string

	skew     atomic.Int64
	settings local.Options
	serving  atomic.Pointer[local.Runtime]
}

// Options vary a platform.
type Options struct {
	// Config is added to the sandbox's. It may name Files, and NAME.crt or NAME.key for any Key.
	Config string
	Files  map[string][]byte
	// Redis, Database and S3 are real stores' URLs.
	Redis, Database, S3 string
	// Sites gives the peers other origins, from the server's port. TLS serves them over HTTPS.
	Sites func(port string) sandbox.Sites
	TLS   bool
	// Subscribers and Chaos set up the broker. Jobs run only when a test calls Runtime.Tick.
	Subscribers map[events.Type]http.Handler
	Chaos       broker.Chaos
	// EmptyCatalogue leaves out the shipped evidence types.
	EmptyCatalogue bool
	// Telemetry is an OTLP/HTTP endpoint.
	Telemetry string
}

// Start runs a platform in this process until the test ends.
func Start(t testing.TB, opts Options) *Platform {
	t.Helper()
	p := &Platform{T: t, Log: &Log{}}
	server := httptest.NewUnstartedServer(nil)
	t.Cleanup(server.Close)
	dir := DataDir(t, opts)
	settings := local.Options{
		URL: "http://" + server.Listener.Addr().String(), Data: dir, Redis: opts.Redis, Database: opts.Database, S3: opts.S3,
		Log: slog.New(slog.NewJSONHandler(p.Log, nil)), Now: p.Now,
		Subscribers: opts.Subscribers, Chaos: opts.Chaos, ManualTicks: true, EmptyCatalogue: opts.EmptyCatalogue, Telemetry: opts.Telemetry,
	}
	if opts.Config != "" {
		settings.Config = filepath.Join(dir, addedConfig)
	}
	if opts.Sites != nil {
		settings.Sites, p.Transport = opts.Sites(Port(server.Listener.Addr().String())), DialOnly(server)
	}
	p.settings, p.Database = settings, cmp.Or(opts.Database, local.Database(dir))
	if opts.Database == "" {
		seedDatabase(t, p.Database)
	}
	p.run()
	t.Cleanup(func() { require.NoError(t, p.Runtime.Close()) })
	server.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { p.serving.Load().ServeHTTP(w, r) })
	if opts.TLS {
		server.Config.ErrorLog = slog.NewLogLogger(slog.DiscardHandler, 0)
		server.StartTLS()
	} else {
		server.Start()
	}
	return p
}

func (p *Platform) run() {
	runtime, err := local.Start(p.T.Context(), p.settings)
	require.NoError(p.T, err)
	p.Runtime, p.Manifest = runtime, runtime.Manifest
	p.serving.Store(runtime)
}

// Restart runs the platform again at the same address, with another added config. The stand-in
// for Redis forgets everything.
func (p *Platform) Restart(config string) {
	p.T.Helper()
	require.NoError(p.T, p.Runtime.Close())
	p.settings.Config = filepath.Join(p.settings.Data, addedConfig)
	require.NoError(p.T, os.WriteFile(p.settings.Config, []byte(config), 0o600))
	p.run()
}

// DialOnly reaches the server whatever host a request names.
func DialOnly(server *httptest.Server) http.RoundTripper {
	return &http.Transport{
		TLSClientConfig: &tls.Config{InsecureSkipVerify: true},
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, server.Listener.Addr().String())
		},
	}
}

const addedConfig = "added.yaml"

// DataDir makes a sandbox's data folder. Its keys are those of Key, so platforms share them.
func DataDir(t testing.TB, opts Options) string {
	t.Helper()
	dir := t.TempDir()
	files := maps.Clone(sandboxKeys())
	files[addedConfig] = []byte(cmp.Or(opts.Config, "{}"))
	// Sandboxes that share a database must agree on these.
	for _, name := range []string{"example-portal.apikey", "other-portal.apikey", "example-portal.ser"} {
		files[name] = []byte("test-" + name)
	}
	for name, pair := range pairs {
		if strings.Contains(opts.Config, name+".crt") {
			files[name+".key"], files[name+".crt"] = pair().Key, pair().Certificate
		}
	}
	for _, set := range []map[string][]byte{files, opts.Files} {
		for name, content := range set {
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
		}
	}
	return dir
}

// Now is the platform's clock.
func (p *Platform) Now() time.Time { return time.Now().Add(time.Duration(p.skew.Load())) }

// Advance moves the clock of a platform in this process. The stores' own clocks stay.
func (p *Platform) Advance(by time.Duration) { p.skew.Add(int64(by)) }

// For returns the same platform for a subtest.
func (p *Platform) For(t testing.TB) *Platform {
	sub := &Platform{Manifest: p.Manifest, T: t, Transport: p.Transport, Log: p.Log, Runtime: p.Runtime, Database: p.Database}
	sub.skew.Store(p.skew.Load())
	return sub
}

// SQL opens the platform's database, to see what it has filed.
func (p *Platform) SQL() *allstores.Stores {
	store := must(allstores.Open(p.Database))
	p.T.Cleanup(func() { _ = store.Close() })
	return store
}

// Trouble tells a sandbox peer how to fail. The empty trouble mends it.
func (p *Platform) Trouble(peer string, trouble sandbox.Trouble) {
	p.T.Helper()
	form := url.Values{"peer": {peer}, "trouble": {string(trouble)}}
	reply := p.Post(sandbox.TroublePath, http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, []byte(form.Encode()))
	require.Equal(p.T, http.StatusSeeOther, reply.Status, "%s", reply.Body)
}

// Log collects what a platform writes.
type Log struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *Log) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(line)
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}
