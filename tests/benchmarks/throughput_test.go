//go:build full && linux

package benchmarks

import (
	"bytes"
	"crypto"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	rampUp, measured = 5 * time.Second, 15 * time.Second
	// flood is far more clients than two cores can serve.
	flood = 2048
)

// outcomes are of the journeys that ended while the load was being measured.
type outcomes struct {
	mu sync.Mutex
	// took has the milliseconds of each whole sign-in.
	took []float64
	// shed were refused at their first request, and brokenOff later.
	shed, brokenOff int
}

// load has clients sign in without a pause. One that is refused waits about as long as Retry-After asks.
func load(b *testing.B, v visitor, atOnce int) *outcomes {
	// Signed once, so that a refusal costs the generator as little as it does the platform.
	request := rig.Signed(viisp.AuthenticationRequest{PID: v.Service.PID, Request: signin.Request{Subject: []signin.Item{signin.LTPersonalCode}}}.Element(), "service", crypto.SHA256)
	o, from := &outcomes{}, time.Now().Add(rampUp)
	var group sync.WaitGroup
	for range atOnce {
		group.Go(func() {
			for time.Sleep(rand.N(rampUp / 2)); time.Since(from) < measured; {
				started := time.Now()
				reply := v.Do(http.MethodPost, topology.SOAPPath, nil, bytes.NewReader(request))
				var err error = &client.Fault{Status: reply.Status}
				if reply.Status == http.StatusOK {
					err = v.finish(b.Context(), reply.Ticket(b), v.next())
				}
				if since := time.Since(from); since > 0 && since < measured {
					o.add(reply.Status == http.StatusOK, err, time.Since(started))
				}
				if err != nil {
					refusal, _ := errors.AsType[*client.Fault](err)
					assert.True(b, refusal != nil && (refusal.Status == http.StatusServiceUnavailable || refusal.Status == http.StatusTooManyRequests), "%+v", err)
					time.Sleep(min(4*time.Second+rand.N(2*time.Second), measured-time.Since(from)))
				}
			}
		})
	}
	group.Wait()
	slices.Sort(o.took)
	require.NotEmpty(b, o.took)
	return o
}

func (o *outcomes) add(begun bool, err error, took time.Duration) {
	o.mu.Lock()
	defer o.mu.Unlock()
	switch {
	case err == nil:
		o.took = append(o.took, milliseconds(took))
	case begun:
		o.brokenOff++
	default:
		o.shed++
	}
}

// BenchmarkThroughput loads the split deployment. The clients and the stores share its cores.
func BenchmarkThroughput(b *testing.B) {
	in := split(b)
	v, rates := newVisitor(in.Platform), map[int]float64{}
	together(people, func() { v.signIn(b) })
	var o *outcomes
	for _, atOnce := range []int{1, 16, 256, flood} {
		in.settle(b)
		o = load(b, v, atOnce)
		name := fmt.Sprintf("clients_%04d_", atOnce)
		rates[atOnce] = float64(len(o.took)) / measured.Seconds()
		report(b, name+"sign_ins_per_second", rates[atOnce])
		report(b, name+"p50_ms", o.took[len(o.took)/2])
		report(b, name+"p99_ms", o.took[len(o.took)*99/100])
		report(b, name+"shed_per_second", float64(o.shed)/measured.Seconds())
		report(b, name+"broken_off", float64(o.brokenOff))
	}
	kept := rates[flood] / max(rates[16], rates[256])
	report(b, "flood_over_best_throughput", kept)
	assert.Positive(b, o.shed, "the flood did not saturate this machine")
	assert.Greater(b, kept, 0.5, "the platform collapsed")
}
