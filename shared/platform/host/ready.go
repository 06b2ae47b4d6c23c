package host

import (
	"context"
	"errors"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Knative holds the requests for a function that has no ready replica. So a replica stays ready
// through an outage: it refuses quickly what needs the store, and serves the rest.
//
// A new replica is ready once its stores have accepted it, which keeps a revision with a wrong
// password, or ahead of its migration, from taking over. It is also ready if they have never
// answered it at all, or no function could start from zero during an outage.

const (
	pingTimeout = 2 * time.Second
	pingPause   = 500 * time.Millisecond
	// A port is closed for an outage once a new pod's network has had time to open.
	closedFor = 5 * time.Second
	// Silence must last longer, since a busy node can starve a new pod until its pings time out.
	silentFor = 30 * time.Second
)

type health struct {
	ready, watching atomic.Bool
	// accepted is set for good. Only the one watcher uses it.
	accepted bool
	stopped  chan struct{}
}

// ready answers a probe, and has the stores looked at. That outlasts the probe, for which Knative waits only 100 ms.
func (a *App) ready(probe context.Context) bool {
	if a.health.watching.CompareAndSwap(false, true) {
		looked := make(chan struct{})
		go a.watch(context.WithoutCancel(probe), sync.OnceFunc(func() { close(looked) }))
		if !a.health.ready.Load() {
			select {
			case <-looked:
			case <-probe.Done():
			}
		}
	}
	return a.health.ready.Load()
}

// watch pings the stores until all answer, and logs each change.
func (a *App) watch(ctx context.Context, looked func()) {
	h := &a.health
	defer looked()
	defer h.watching.Store(false)
	for logged, refused, since := "", false, time.Now(); ; {
		failures := a.ping(ctx)
		h.accepted, refused = h.accepted || len(failures) == 0, refused || slices.ContainsFunc(failures, isRefusal)
		isOutage := time.Since(since) >= silentFor || time.Since(since) >= closedFor && !slices.ContainsFunc(failures, isSilence)
		h.ready.Store(h.accepted || isOutage && !refused)
		if len(failures) == 0 {
			if logged != "" {
				a.Log.InfoContext(ctx, "the stores answer")
			}
			return
		}
		if state := map[bool]string{false: "not ready", true: "a store is down"}[h.ready.Load()]; state != logged {
			logged = state
			a.Log.ErrorContext(ctx, state, "cause", errors.Join(failures...))
		}
		looked()
		select {
		case <-h.stopped:
			return
		case <-time.After(pingPause):
		}
	}
}

// ping asks the stores side by side, so that one that hangs takes no time from another.
func (a *App) ping(ctx context.Context) (failures []error) {
	ctx, cancel := context.WithTimeout(ctx, pingTimeout)
	defer cancel()
	failures = make([]error, len(a.stores))
	var pings sync.WaitGroup
	for i, store := range a.stores {
		pings.Go(func() { failures[i] = store.Ping(ctx) })
	}
	pings.Wait()
	return slices.DeleteFunc(failures, func(err error) bool { return err == nil })
}

// isRefusal tells an answer, of the store or of DNS, from silence and from a closed port.
func isRefusal(err error) bool {
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return lookup.IsNotFound
	}
	op, ok := errors.AsType[*net.OpError](err)
	return !isSilence(err) && (!ok || op.Op != "dial")
}

func isSilence(err error) bool {
	late, ok := errors.AsType[net.Error](err)
	return ok && late.Timeout() || errors.Is(err, context.DeadlineExceeded)
}
