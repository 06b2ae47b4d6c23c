//go:build cluster

package cluster

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/demo"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

// scaling installs the test example from nothing, and watches its functions come and go.
func scaling(t *testing.T, c *cluster, measured *figures) {
	// The example stops at one replica, and takes no pull Secret.
	today := newRelease(t, rig.Root(), "test", "public/vartai", `scale = { default = { min = 0, max = 2 } }
evidence_resources = { default = { memory = "256Mi", concurrency = 1 } }`)
	i := newInstallation(t, c, "vartai-test")

	require.True(t, c.step(t, "install from nothing", func(t *testing.T) {
		i.tofu(t, today, "apply", "-auto-approve")
		i.makeSecrets(t, redisURL("test:test", 1))
		i.awaitRollout(t)
		fleet.Seed(t, i.platform(t).SQL(), i.Manifest)
	}))
	c.step(t, "an idle installation holds no pod, and every journey starts from none", func(t *testing.T) {
		i.awaitZero(t)
		started := time.Now()
		require.NoError(t, i.play(t.Context(), "sign-in"))
		measured.FirstSignIn = time.Since(started).Milliseconds()
		for journey := range demo.Journeys {
			require.NoError(t, i.play(t.Context(), journey))
		}
	})
	c.step(t, "each function scales up under load, and back to zero", func(t *testing.T) {
		i.awaitZero(t)
		for group := range slices.Chunk(topology.Functions, 5) {
			i.scaleUp(t, group)
		}
		i.awaitZero(t)
	})
	c.step(t, "cold starts", func(t *testing.T) { i.measureColdStarts(t, measured) })
	c.step(t, "destroy", func(t *testing.T) { i.destroy(t, today) })
}

func (i *installation) awaitZero(t *testing.T) {
	t.Helper()
	await(t, 4*time.Minute, func() error {
		if running := i.podsOf(i.namespace); len(running) > 0 {
			return fmt.Errorf("still running: %v", slices.Sorted(maps.Keys(running)))
		}
		return nil
	})
}

// scaleUp holds more requests open than one replica should have. They send slowly, which is load to
// the autoscaler and none to the node's two cores.
func (i *installation) scaleUp(t *testing.T, functions []topology.Function) {
	ctx, stop := context.WithCancel(t.Context())
	var senders sync.WaitGroup
	defer senders.Wait()
	defer stop()
	for _, f := range functions {
		address, open := inCluster(f.Name, i.namespace)+topology.EventsPath, 100
		if f.Public {
			address = publicURL + topology.SOAPPath
		} else if f.Evidence || f.Admin {
			open = 3
		}
		for range open {
			via := http.DefaultTransport
			if f.Public {
				via = newCaller()
			}
			senders.Go(func() {
				for ; ctx.Err() == nil; time.Sleep(100 * time.Millisecond) {
					sendSlowly(ctx, via, address)
				}
			})
		}
	}
	await(t, 2*time.Minute, func() error {
		pods := i.podsOf(i.namespace)
		for _, f := range functions {
			if len(slices.DeleteFunc(pods[f.Name], func(p object[none, podStatus]) bool { return !isReady(p.Status.Conditions) })) < 2 {
				return fmt.Errorf("%s has no second replica", f.Name)
			}
		}
		return nil
	})
}

func sendSlowly(ctx context.Context, via http.RoundTripper, address string) {
	body, sender := io.Pipe()
	defer context.AfterFunc(ctx, func() { _ = sender.Close() })()
	defer time.AfterFunc(15*time.Second, func() { _ = sender.Close() }).Stop()
	go sender.Write([]byte(" ")) //nolint:errcheck // the request may have failed already
	if response, err := via.RoundTrip(must(http.NewRequestWithContext(ctx, http.MethodPost, address, body))); err == nil {
		_ = response.Body.Close()
	}
}
