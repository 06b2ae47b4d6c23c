package fleet

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"syscall"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/topology"
)

// RoundTrip sends a request to any replica of its function, whether or not that is up. The broker
// names the function as the host, and everyone else by a public path.
func (f *Fleet) RoundTrip(r *http.Request) (*http.Response, error) {
	_, pattern := f.routes.Handler(r)
	i := slices.IndexFunc(f.Functions, func(function topology.Function) bool {
		return function.Name == r.URL.Host || slices.Contains(function.Routes, pattern)
	})
	if i < 0 {
		return nil, fmt.Errorf("no function of the fleet serves %s", r.URL)
	}
	replicas := f.Of(f.Functions[i])
	replica, inside := replicas[rand.N(len(replicas))], r.Clone(r.Context())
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
	// cut is by function, and the others by event id.
	cut, published, offered, handled counts
}

type counts map[string]int

func (c *counts) add(key string) {
	if *c == nil {
		*c = counts{}
	}
	(*c)[key]++
}

func (t *tally) publish(r *http.Request) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.published.add(r.Header.Get("Ce-Id"))
}

func (t *tally) deliver(to topology.Function, r *http.Request, response *http.Response, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	event := r.Header.Get("Ce-Id")
	switch t.offered.add(event); {
	case err != nil && !errors.Is(err, syscall.ECONNREFUSED):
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

// RequireTrouble checks that events were lost and doubled, and that a kill caught every function at work.
func (f *Fleet) RequireTrouble() {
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
		require.Positive(f.T, t.cut[function.Name], "no kill caught %s at work", function.Name)
	}
}
