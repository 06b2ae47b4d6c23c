package fleet

import (
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"slices"
	"sync"
	"syscall"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// RoundTrip sends a request to a function. The broker names it as the host, and everyone else by a public path.
func (f *Fleet) RoundTrip(r *http.Request) (*http.Response, error) {
	i := slices.IndexFunc(f.Functions, func(function topology.Function) bool { return function.Name == r.URL.Host })
	if i >= 0 && f.BrokerDown.Load() {
		return nil, errors.New("the broker is down")
	}
	if i < 0 && f.hasGateway() {
		return f.send(topology.Gateway, r)
	}
	if i < 0 {
		_, pattern := f.routes.Handler(r)
		i = slices.IndexFunc(f.Functions, func(function topology.Function) bool { return slices.Contains(function.Routes, pattern) })
	}
	if i < 0 {
		return nil, fmt.Errorf("no function of the fleet serves %s", r.URL)
	}
	return f.send(f.Functions[i], r)
}

func (f *Fleet) hasGateway() bool {
	return slices.ContainsFunc(f.Functions, func(function topology.Function) bool { return function.Public })
}

// addServices gives the gateway an address for each function. A lone replica is reached directly,
// and several through a proxy that, like Knative's, answers 502 for one that has died.
func (f *Fleet) addServices() {
	for _, function := range topology.Functions {
		if replicas := f.Of(function); len(replicas) == 1 {
			f.Env[function.URLVariable()] = "http://" + replicas[0].address
		} else if function.BehindGateway() {
			service := httptest.NewServer(&httputil.ReverseProxy{
				Rewrite: func(r *httputil.ProxyRequest) { r.Out.URL.Scheme = "http" }, Transport: inCluster{f, function},
				ErrorLog: slog.NewLogLogger(slog.DiscardHandler, 0),
			})
			f.T.Cleanup(service.Close)
			f.Env[function.URLVariable()] = service.URL
		}
	}
}

type inCluster struct {
	fleet    *Fleet
	function topology.Function
}

func (c inCluster) RoundTrip(r *http.Request) (*http.Response, error) {
	return c.fleet.send(c.function, r)
}

// send takes any replica that has not been withdrawn, whether or not it is up.
func (f *Fleet) send(to topology.Function, r *http.Request) (*http.Response, error) {
	replicas := f.Of(to)
	rand.Shuffle(len(replicas), func(i, j int) { replicas[i], replicas[j] = replicas[j], replicas[i] })
	i := slices.IndexFunc(replicas, func(r *Replica) bool { return r.serving.TryRLock() })
	if i < 0 {
		return nil, fmt.Errorf("%s has no replica in service", to.Name)
	}
	replica, inside := replicas[i], r.Clone(r.Context())
	defer replica.serving.RUnlock()
	inside.URL.Scheme, inside.URL.Host = "http", replica.address
	if replica.isWork(r) {
		replica.working.Add(1)
		defer replica.working.Add(-1)
	}
	response, err := f.transport.RoundTrip(inside)
	f.tally.deliver(replica.function, r, response, err)
	if err == nil {
		response.Request = r
	}
	return response, err
}

// isWork leaves out the ticks of a function that has other work, since most find nothing to do.
func (r *Replica) isWork(request *http.Request) bool {
	return request.Header.Get("Ce-Type") != string(events.TickType) || len(r.function.Routes)+len(r.function.Events) == 0
}

// IsWorking reports whether a request to the replica is under way.
func (r *Replica) IsWorking() bool { return r.working.Load() > 0 }

// tally counts what became of requests and events.
type tally struct {
	mu sync.Mutex
	// cut is by function, and the others by event id. Of those accepted, the published have a subscriber.
	cut, accepted, published, offered, handled counts
}

type counts map[string]int

func (c *counts) add(key string) {
	if *c == nil {
		*c = counts{}
	}
	(*c)[key]++
}

func (t *tally) publish(r *http.Request, subscribed bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.accepted.add(r.Header.Get("Ce-Id")); subscribed {
		t.published.add(r.Header.Get("Ce-Id"))
	}
}

// Published reports whether the broker has been given an event.
func (f *Fleet) Published(id string) bool {
	f.tally.mu.Lock()
	defer f.tally.mu.Unlock()
	return f.tally.accepted[id] > 0
}

func (t *tally) deliver(to topology.Function, r *http.Request, response *http.Response, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	event := r.Header.Get("Ce-Id")
	switch t.offered.add(event); {
	case err != nil && !errors.Is(err, syscall.ECONNREFUSED) && r.Context().Err() == nil:
		t.cut.add(to.Name)
	case err == nil && response.StatusCode == http.StatusNoContent:
		t.handled.add(event)
	}
}

// Cut counts the requests to a function that a kill has broken off.
func (f *Fleet) Cut(function topology.Function) int {
	f.tally.mu.Lock()
	defer f.tally.mu.Unlock()
	return f.tally.cut[function.Name]
}

// RequireTrouble checks that events were lost and doubled, and that a kill caught every function at work but those that were spared.
func (f *Fleet) RequireTrouble(spared ...topology.Function) {
	t := &f.tally
	t.mu.Lock()
	defer t.mu.Unlock()
	var dropped, doubled int
	for id := range t.published {
		if t.offered[id] == 0 {
			dropped++
		} else if t.handled[id] > 1 {
			doubled++
		}
	}
	f.T.Logf("requests cut by a kill: %v; of %d events, %d were dropped and %d handled twice", t.cut, len(t.published), dropped, doubled)
	require.Greater(f.T, dropped, len(t.published)/10)
	require.Greater(f.T, doubled, len(t.published)/10)
	for _, function := range f.Functions {
		if !slices.ContainsFunc(spared, func(s topology.Function) bool { return s.Name == function.Name }) {
			require.Positive(f.T, t.cut[function.Name], "no kill caught %s at work", function.Name)
		}
	}
}
