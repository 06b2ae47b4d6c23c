package host

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/cloudevents/sdk-go/v2/event"
	"go.opentelemetry.io/otel/metric"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// App is a function being assembled, and then running. While it is assembled its methods
// collect faults instead of returning them, so that Start can list them all. What they return
// may then be empty: keep it, and do not use it until a request comes.
type App struct {
	Env
	Site      web.Site
	Telemetry telemetry.Telemetry

	row       topology.Function
	mux       *http.ServeMux
	methods   map[string][]string // by path
	calls     []call
	jobs      map[string]*recordedJob
	events    map[events.Type]func(context.Context, *event.Event) error
	durations metric.Float64Histogram
	stores    []Store
	aside     []Store
	faults    []error
	health    health
}

func newApp(row topology.Function, env Env) *App {
	env.Log = env.Log.With("function", row.Name)
	a := &App{
		Env:     env,
		Site:    web.Site{URL: env.Config.PublicURL, Sandbox: env.Config.Sandbox},
		row:     row,
		mux:     http.NewServeMux(),
		methods: map[string][]string{},
		events:  map[events.Type]func(context.Context, *event.Event) error{},
		jobs:    map[string]*recordedJob{},
		health:  health{stopped: make(chan struct{})},
	}
	a.startTelemetry()
	return a
}

// Check records a fault that must stop the function from starting. It ignores nil.
func (a *App) Check(err error) {
	if err != nil {
		a.faults = append(a.faults, err)
	}
}

// Var returns an environment variable that must be set.
func (a *App) Var(name string) string {
	if a.Vars[name] == "" {
		a.Check(fmt.Errorf("%s is not set", name))
	}
	return a.Vars[name]
}

// URL returns the address in an environment variable that must be set.
func (a *App) URL(name string) *url.URL {
	address, err := partner.ParseURL(a.Var(name))
	if err == nil {
		return address
	}
	if a.Vars[name] != "" {
		a.Check(fmt.Errorf("%s: %w", name, err))
	}
	return &url.URL{}
}

// SinkURL returns the broker's address.
func (a *App) SinkURL() *url.URL {
	a.needs(topology.Sink)
	return a.URL(string(topology.Sink))
}

func (a *App) needs(need topology.Need) {
	if !slices.Contains(a.row.Needs, need) {
		a.Check(fmt.Errorf("the function table does not give %s to %s", need, a.row.Name))
	}
}

// Sealer reads the sealing keys.
func (a *App) Sealer() keys.Sealer {
	a.needs(topology.SealingKeys)
	sealer, err := a.Config.Keys.ReadSealer()
	a.Check(err)
	return sealer
}

// Signers reads the private signing keys.
func (a *App) Signers() config.Signers {
	a.needs(topology.SigningKeys)
	signers, err := a.Config.Keys.ReadSigners()
	a.Check(err)
	return signers
}

// PartnerClient returns a client for calling providers, registers and services. It follows no
// redirect, since only the configured address is trusted.
func (a *App) PartnerClient() *http.Client {
	return &http.Client{
		Transport:     a.Outside,
		Timeout:       a.Config.Lifetimes.PartnerCall,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// Store is a connection that must prove right before the function is ready.
type Store interface {
	Ping(context.Context) error
	Close() error
}

// Connect opens a store at the address in the need's variable. It is a function, and takes
// open, so that a binary links only the stores it uses.
func Connect[S Store](a *App, need topology.Need, open func(address string) (S, error)) S {
	return connect(a, need, open, &a.stores)
}

// ConnectAside is Connect for a store whose outage must not stop the function's other work.
func ConnectAside[S Store](a *App, need topology.Need, open func(address string) (S, error)) S {
	return connect(a, need, open, &a.aside)
}

func connect[S Store](a *App, need topology.Need, open func(address string) (S, error), among *[]Store) (store S) {
	a.needs(need)
	address := strings.TrimSpace(a.Var(string(need))) // a Secret made from a file ends in a line break
	if address == "" {
		return store
	}
	store, err := open(address)
	if err != nil {
		a.Check(fmt.Errorf("%s: %w", need, err))
		return store
	}
	*among = append(*among, store)
	return store
}

const flushTimeout = 5 * time.Second

func (a *App) close(ctx context.Context) error {
	close(a.health.stopped)
	ctx, cancel := context.WithTimeout(ctx, flushTimeout)
	defer cancel()
	if err := a.Telemetry.Stop(ctx); err != nil {
		a.Log.Warn("telemetry was not sent", "cause", err)
	}
	var err error
	for _, store := range slices.Concat(a.stores, a.aside) {
		err = errors.Join(err, store.Close())
	}
	return err
}
