package host_test

import (
	"context"
	"errors"
	"net"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// manner is how a store takes a ping.
type manner struct {
	delay time.Duration
	err   error
}

var (
	near      = manner{}
	distant   = manner{delay: 300 * time.Millisecond}
	silent    = manner{delay: time.Hour}
	closed    = manner{err: &net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}}
	unnamed   = manner{err: &net.OpError{Op: "dial", Err: &net.DNSError{IsNotFound: true}}}
	refusing  = manner{err: errors.New("the schema is too old")}
	untrusted = manner{err: &net.OpError{Op: "remote error", Err: errors.New("tls: bad certificate")}}
)

type moodyStore struct{ atomic.Pointer[manner] }

func (*moodyStore) Close() error { return nil }

func (s *moodyStore) Ping(ctx context.Context) error {
	m := s.Load()
	select {
	case <-time.After(m.delay):
		if m.err == nil {
			return nil
		}
		return fault.Unavailable.Because(m.err)
	case <-ctx.Done():
		return fault.Unavailable.Because(ctx.Err())
	}
}

func TestReadiness(t *testing.T) {
	type step struct {
		store manner
		lasts time.Duration
		ready bool
	}
	for name, steps := range map[string][]step{
		"a store slower than Knative's probe":  {{distant, 0, false}, {distant, time.Second, true}},
		"an outage after the start":            {{near, 0, true}, {closed, time.Minute, true}, {silent, time.Minute, true}, {refusing, time.Minute, true}},
		"a start while the port is closed":     {{closed, 3 * time.Second, false}, {closed, 3 * time.Second, true}},
		"a start while nothing answers":        {{silent, 25 * time.Second, false}, {silent, 10 * time.Second, true}},
		"a start before the migration":         {{refusing, time.Hour, false}, {silent, time.Hour, false}, {near, 3 * time.Second, true}},
		"an outage, and then no migration yet": {{closed, time.Minute, true}, {refusing, time.Second, false}},
		"a misspelt host":                      {{unnamed, time.Hour, false}},
		"a wrong certificate":                  {{untrusted, time.Hour, false}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				store := new(moodyStore)
				f := host.New(topology.Function{Name: "f", Needs: []topology.Need{topology.Database}}, func(app *host.App) {
					host.Connect(app, topology.Database, func(string) (*moodyStore, error) { return store, nil })
				})
				world := env(new(strings.Builder))
				world.Vars = map[string]string{string(topology.Database): "far away"}
				require.NoError(t, f.StartIn(t.Context(), world))
				probe := func() bool {
					ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
					defer cancel()
					ready, _ := f.Ready(ctx)
					return ready && ctx.Err() == nil
				}
				for i, s := range steps {
					store.Store(&s.store)
					probe()
					time.Sleep(s.lasts)
					require.Equal(t, s.ready, probe(), "step %d", i)
				}
				require.NoError(t, f.Stop(t.Context()))
				time.Sleep(time.Minute)
			})
		})
	}
}
