// Package local runs every function and the sandbox in one process. The functions' code is the
// same as in a cluster: only their addresses, and by default their stores, differ.
package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/inbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/peers"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Options says how to run.
type Options struct {
	// URL is where the caller will serve the runtime.
	URL string
	// Data is the folder for keys, the generated config and the stand-ins' files.
	Data string
	// Config, if set, is a file whose entries are added to the sandbox's own.
	Config string
	// Redis, Database and S3 are real stores' URLs. Empty means the embedded stand-in.
	Redis, Database, S3 string
	Log                 *slog.Logger

	// Now is the clock, by default the real one.
	Now func() time.Time
	// Sites, if set, puts the peers on other origins than URL.
	Sites sandbox.Sites
	// Subscribers receive the notices of a type, as a Trigger's would.
	Subscribers map[events.Type]http.Handler
	// Chaos makes the broker misbehave.
	Chaos broker.Chaos
	// ManualTicks leaves the jobs to be run by Tick.
	ManualTicks bool
	// EmptyCatalogue leaves out the shipped evidence types.
	EmptyCatalogue bool
	// Telemetry, if set, is an OTLP/HTTP endpoint.
	Telemetry string
}

// Runtime is a running platform. It is the handler of its public address.
type Runtime struct {
	Manifest sandbox.Manifest
	Config   *allconfig.Config
	// Env is what every function was started in.
	Env host.Env

	Broker *broker.Broker
	Peers  peers.Peers
	// S3 is the address of the file store, which for the stand-in is new at each start.
	S3 string

	functions []*host.Function
	cluster   cluster
	closers   []func() error
}

// Start prepares the data folder, migrates the database and starts every function.
func Start(ctx context.Context, opts Options) (*Runtime, error) {
	if opts.Now == nil {
		opts.Now = time.Now
	}
	r := &Runtime{functions: Functions(), cluster: cluster{}}
	if err := r.start(ctx, opts); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Runtime) start(ctx context.Context, opts Options) (err error) {
	sites := cmp.Or(opts.Sites, sandbox.Sites{Platform: opts.URL, Service: opts.URL, Bank: opts.URL})
	inbox, err := inbox.Start(ctx)
	if err != nil {
		return err
	}
	sites.Mail, r.closers = inbox.Address, append(r.closers, inbox.Close)
	if r.Manifest, err = peers.Prepare(opts.Data, sites); err != nil {
		return fmt.Errorf("preparing %s: %w", opts.Data, err)
	}
	files := []string{filepath.Join(opts.Data, sandbox.ConfigName)}
	if opts.Config != "" {
		files = append(files, opts.Config)
	}
	if r.Config, err = allconfig.Load(config.Sandbox, files...); err != nil {
		return err
	}
	for _, warning := range r.Config.Warnings(opts.Now()) {
		opts.Log.Warn(warning)
	}

	vars, err := r.stores(opts)
	if err != nil {
		return err
	}
	if _, err := migrate.Up(ctx, vars[string(topology.Database)]); err != nil {
		return err
	}
	if err := r.seedCatalogue(ctx, vars[string(topology.Database)], opts); err != nil {
		return fmt.Errorf("seeding the catalogue: %w", err)
	}
	for _, f := range r.functions {
		vars[f.URLVariable()], r.cluster[f.Name] = "http://"+f.Name, http.HandlerFunc(f.Handle)
	}
	vars[string(topology.Sink)], vars[telemetry.EndpointVariable] = "http://"+brokerHost, opts.Telemetry
	r.Env = host.Env{Config: r.Config.Config, Vars: vars, Now: opts.Now, Log: opts.Log, Cluster: r.cluster, Outside: outside{r, sites}}
	for _, f := range r.functions {
		if err := f.StartIn(ctx, r.Env); err != nil {
			return fmt.Errorf("starting %s: %w", f.Name, err)
		}
		r.closers = append(r.closers, func() error { return f.Stop(context.WithoutCancel(ctx)) })
	}
	if r.Peers, err = peers.New(r.Manifest, inbox, &http.Client{Transport: direct{r}}, opts.Now); err != nil {
		return err
	}
	err = r.startEvents(opts)
	r.closers = append(r.closers, func() error { r.Peers.Network.Close(); return nil })
	return err
}

// Function returns a function's own handler, which in a cluster only other pods can reach.
func (r *Runtime) Function(name string) http.Handler { return r.cluster[name] }

func (r *Runtime) ready(ctx context.Context) bool {
	for _, f := range r.functions {
		if !f.ReachesStores(ctx) {
			return false
		}
	}
	return true
}

func (r *Runtime) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	switch path := req.URL.Path; {
	case path == "/" || path+"/" == sandbox.StartPath:
		http.Redirect(w, req, sandbox.StartPath, http.StatusSeeOther)
	case strings.HasPrefix(path, sandbox.StartPath):
		r.Peers.ServeHTTP(w, req)
	case (strings.Contains(path, "/external/services/") || path == topology.CataloguePath) && r.isOtherNameForLoopback(req.Host):
		// Cookies set for localhost would not come back with the bank's POST to 127.0.0.1.
		http.Redirect(w, req, r.Config.PublicURL+req.URL.RequestURI(), http.StatusTemporaryRedirect) //nolint:gosec // to our own address
	case path == topology.ReadinessPath:
		host.Probe(w, "READY", r.ready(req.Context()))
	default:
		r.cluster[topology.Gateway.Name].ServeHTTP(w, req)
	}
}

func (r *Runtime) isOtherNameForLoopback(host string) bool {
	swapped := strings.NewReplacer("localhost:", "127.0.0.1:", "127.0.0.1:", "localhost:").Replace(host)
	return swapped != host && r.Config.PublicURL == "http://"+swapped
}

// Close stops the functions and then the stand-ins.
func (r *Runtime) Close() error {
	var err error
	for _, closer := range slices.Backward(r.closers) {
		err = errors.Join(err, closer())
	}
	r.closers = nil
	return err
}
