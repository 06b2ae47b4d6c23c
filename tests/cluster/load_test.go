//go:build cluster

package cluster

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/vartai-gateway/vartai/infra/demo"
	"github.com/vartai-gateway/vartai/infra/sandbox"
)

// play takes one of the demos' journeys, as a new caller.
func (i *installation) play(ctx context.Context, journey string) error {
	via := newCaller()
	defer via.CloseIdleConnections()
	// People take turns, since a bank's packets for one person must be a second apart.
	m := i.Manifest
	m.People = m.People[int(callers.Load())%len(m.People):]
	return playAt(ctx, journey, m, via)
}

func playAt(ctx context.Context, journey string, m sandbox.Manifest, via http.RoundTripper) error {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Minute)
	defer cancel()
	if err := demo.Journeys[journey](ctx, &demo.Stage{URL: m.URL, Sandbox: m, Script: io.Discard, Transport: via}); err != nil {
		return fmt.Errorf("%s at %s: %w", journey, time.Now().Format(time.TimeOnly), err)
	}
	return nil
}

// underLoad runs a change while four clients sign in and pay, one journey after another. None may fail, and none is tried again.
func (i *installation) underLoad(t *testing.T, change func()) {
	ctx, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	var passed atomic.Int64
	for _, journey := range []string{"sign-in", "sign-in", "openid", "pay"} {
		clients.Go(func() {
			for ; ctx.Err() == nil; time.Sleep(time.Second) {
				if !assert.NoError(t, i.play(t.Context(), journey)) {
					return
				}
				passed.Add(1)
			}
		})
	}
	defer func() {
		stop()
		clients.Wait()
		t.Logf("%d journeys passed meanwhile", passed.Load())
		assert.Greater(t, passed.Load(), int64(20))
	}()
	change()
}

// timed returns a request's status, or 0 if it had none, and how long the whole reply took.
func timed(ctx context.Context, via http.RoundTripper, address string) (status int, took time.Duration) {
	started := time.Now()
	response, err := via.RoundTrip(must(http.NewRequestWithContext(ctx, http.MethodGet, address, nil)))
	if err == nil {
		defer response.Body.Close()
		if _, err = io.Copy(io.Discard, response.Body); err == nil {
			status = response.StatusCode
		}
	}
	return status, time.Since(started)
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}
