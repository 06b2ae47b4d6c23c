// Package host runs a function. It gives it the method set of a Knative Go function, loads its
// settings and secrets, feeds it requests and events, and renders its errors.
package host

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"sync/atomic"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Env is the world as a function sees it.
type Env struct {
	Config *config.Config
	// Vars are the environment variables.
	Vars map[string]string
	Now  func() time.Time
	Log  *slog.Logger
	// Cluster carries requests to other functions and to the broker.
	Cluster http.RoundTripper
	// Outside carries requests to partners. Nil means the default transport.
	Outside http.RoundTripper
}

// Function is one row of the function table, with its code.
type Function struct {
	topology.Function
	assemble func(*App)
	app      atomic.Pointer[App]
}

// New pairs a row with the code that connects its handlers. That code runs at Start.
func New(row topology.Function, assemble func(*App)) *Function {
	return &Function{Function: row, assemble: assemble}
}

// Start runs the function in strict mode with the given environment variables. Its error lists
// every missing or wrong setting. A store that is down is no error.
func (f *Function) Start(ctx context.Context, vars map[string]string) error {
	settings, err := config.Defaults(), fmt.Errorf("%s is not set: it names the config file", topology.ConfigVariable)
	if file := vars[topology.ConfigVariable]; file != "" {
		settings, err = config.Load(config.Strict, file), nil
	}
	env := Env{
		Config:  settings,
		Vars:    vars,
		Now:     time.Now,
		Log:     slog.New(slog.NewJSONHandler(os.Stderr, nil)),
		Cluster: clusterTransport(),
		Outside: partnerTransport(),
	}
	if err := f.start(ctx, env, err); err != nil {
		return err
	}
	if f.Name == topology.Housekeeping.Name { // which reads every section, and is always deployed
		for _, warning := range settings.Warnings(env.Now()) {
			env.Log.Warn(warning, "function", f.Name)
		}
	}
	return nil
}

// StartIn is Start for a runtime that supplies the world itself.
func (f *Function) StartIn(ctx context.Context, env Env) error { return f.start(ctx, env, nil) }

func (f *Function) start(ctx context.Context, env Env, configErr error) error {
	app := newApp(f.Function, env)
	app.Check(configErr)
	f.assemble(app)
	if err := app.finish(); err != nil {
		return errors.Join(err, app.close(ctx))
	}
	f.app.Store(app)
	return nil
}

// Handle answers a request. It is safe to call before Start has returned.
func (f *Function) Handle(w http.ResponseWriter, r *http.Request) {
	app := f.app.Load()
	switch {
	case r.URL.Path == topology.LivenessPath:
		Probe(w, "ALIVE", true)
	case r.URL.Path == topology.ReadinessPath:
		ready, _ := f.Ready(r.Context())
		Probe(w, "READY", ready)
	case app == nil:
		Probe(w, "READY", false)
	default:
		app.serve(w, r)
	}
}

// Probe answers a health check.
func Probe(w http.ResponseWriter, state string, ok bool) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	if !ok {
		w.WriteHeader(http.StatusServiceUnavailable)
		state = "NOT " + state
	}
	_, _ = w.Write([]byte(state))
}

// Ready reports whether the function should be given requests. The cause of a failure goes to
// the log, not to the error, which other hosts would print on a public port.
func (f *Function) Ready(ctx context.Context) (bool, error) {
	app := f.app.Load()
	return app != nil && app.ready(ctx), nil
}

// ReachesStores reports whether the function has started and its stores answer now.
func (f *Function) ReachesStores(ctx context.Context) bool {
	app := f.app.Load()
	return app != nil && len(app.ping(ctx)) == 0
}

// Alive does not depend on the stores: a restart would not mend them.
func (f *Function) Alive(context.Context) (bool, error) { return true, nil }

// Stop sends the last telemetry and closes the function's connections.
func (f *Function) Stop(ctx context.Context) error {
	if app := f.app.Swap(nil); app != nil {
		return app.close(ctx)
	}
	return nil
}

func clusterTransport() *http.Transport {
	return &http.Transport{
		MaxIdleConnsPerHost: 256,
		// Shorter than any server's idle time-out on the way, so that we never reuse a closing connection.
		IdleConnTimeout:    25 * time.Second,
		DisableCompression: true,
	}
}
