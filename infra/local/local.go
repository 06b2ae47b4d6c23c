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

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/topology"
)

// Options says how to run.
type Options struct {
	// URL is where the caller will serve the runtime.
	URL string
	// Data is the folder for keys, the generated config and the stand-ins' files.
	Data string
	// Config, if set, is a file whose entries are added to the sandbox's own.
	Config string
	// Redis and Database are real stores' URLs. Empty means the embedded stand-in.
	Redis, Database string
	Log             *slog.Logger

	// Now is the clock, by default the real one.
	Now func() time.Time
	// Sites, if set, puts the peers on other origins than URL.
	Sites sandbox.Sites
}

// Runtime is a running platform. It is the handler of its public address.
type Runtime struct {
	Manifest sandbox.Manifest
	Config   *config.Config

	functions cluster
	peers     http.Handler
	closers   []func() error
}

// Start prepares the data folder, migrates the database and starts every function.
func Start(ctx context.Context, opts Options) (*Runtime, error) {
	if opts.Now == nil {
		opts.Now = time.Now
	}
	r := &Runtime{functions: newCluster()}
	if err := r.start(ctx, opts); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Runtime) start(ctx context.Context, opts Options) (err error) {
	sites := cmp.Or(opts.Sites, sandbox.Sites{Platform: opts.URL, Service: opts.URL, Bank: opts.URL})
	if r.Manifest, err = sandbox.Prepare(opts.Data, sites); err != nil {
		return fmt.Errorf("preparing %s: %w", opts.Data, err)
	}
	files := []string{filepath.Join(opts.Data, sandbox.ConfigName)}
	if opts.Config != "" {
		files = append(files, opts.Config)
	}
	if r.Config, err = config.Load(config.Sandbox, files...); err != nil {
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
	for _, f := range r.functions {
		vars[f.URLVariable()] = "http://" + f.Name
	}
	for _, f := range r.functions {
		if err := f.StartIn(host.Env{Config: r.Config, Vars: vars, Now: opts.Now, Log: opts.Log, Cluster: r.functions}); err != nil {
			return fmt.Errorf("starting %s: %w", f.Name, err)
		}
		r.closers = append(r.closers, func() error { return f.Stop(context.WithoutCancel(ctx)) })
	}
	r.peers, err = sandbox.New(r.Manifest, &http.Client{Transport: direct{r}}, opts.Now)
	return err
}

// Function returns a function's own handler, which in a cluster only other pods can reach.
func (r *Runtime) Function(name string) http.Handler {
	return http.HandlerFunc(r.functions[name].Handle)
}

func (r *Runtime) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	switch path := req.URL.Path; {
	case path == "/" || path+"/" == sandbox.StartPath:
		http.Redirect(w, req, sandbox.StartPath, http.StatusSeeOther)
	case strings.HasPrefix(path, sandbox.StartPath):
		r.peers.ServeHTTP(w, req)
	case path == topology.ReadinessPath:
		host.Probe(w, "READY", r.functions.ready(req.Context()))
	default:
		r.functions[topology.Gateway.Name].Handle(w, req)
	}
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
