package host_test

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/topology"
)

type distantStore struct{ delay time.Duration }

func (*distantStore) Close() error { return nil }

func (s *distantStore) Ping(ctx context.Context) error {
	select {
	case <-time.After(s.delay):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func TestAStoreSlowerThanKnativesProbeIsReadyToo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := &distantStore{300 * time.Millisecond}
		f := host.New(topology.Function{Name: "f", Needs: []topology.Need{topology.Database}}, func(app *host.App) {
			host.Connect(app, topology.Database, func(string) (*distantStore, error) { return store, nil })
		})
		world := env(new(strings.Builder))
		world.Vars = map[string]string{string(topology.Database): "far away"}
		require.NoError(t, f.StartIn(t.Context(), world))
		heardReady := func() bool {
			ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
			defer cancel()
			ready, _ := f.Ready(ctx)
			return ready && ctx.Err() == nil
		}
		require.False(t, heardReady())
		require.True(t, heardReady())

		require.False(t, heardReady())
		store.delay = time.Hour
		time.Sleep(10 * time.Second)
		require.False(t, heardReady(), "an old answer does not count")
		require.False(t, heardReady())
	})
}
