//go:build cluster

package cluster

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

// signInPath are the functions that a sign-in by either protocol may have to start.
var signInPath = []topology.Function{topology.Gateway, topology.TicketIssue, topology.SignIn, topology.ProviderCallback, topology.DataPickup, topology.OpenID}

const maxColdStartRatio = 1.5

// emptyService has the functions' probe and sizes, and none of their volumes.
const emptyService = `apiVersion: serving.knative.dev/v1
kind: Service
metadata: {name: empty-%d, namespace: %s}
spec:
  template:
    spec:
      timeoutSeconds: 60
      containers:
        - image: %s
          env: [{name: LISTEN_ADDRESS, value: ":8080"}]
          readinessProbe: {httpGet: {path: /}}
          resources: {requests: {cpu: 25m, memory: 128Mi}, limits: {memory: 128Mi}}
---
`

// measureColdStarts times one request to each function that has no pod, one at a time, with empty servers among them.
func (i *installation) measureColdStarts(t *testing.T, measured *figures) {
	const rounds, empties = 5, 3
	image := pushBinary(t, "empty", rig.Build(t, "./tests/benchmarks/testdata/empty"))
	var names []string
	for n := range empties {
		i.apply(t, fmt.Sprintf(emptyService, n, i.namespace, image))
		names = append(names, fmt.Sprint("empty-", n))
	}
	defer i.kubectl(t, "-n "+i.namespace+" delete services.serving.knative.dev "+strings.Join(names, " "))
	i.kubectl(t, "-n "+i.namespace+" wait services.serving.knative.dev --all --for=condition=Ready --timeout=2m")
	for _, f := range topology.Functions {
		names = append(names, f.Name)
	}

	times, order := map[string][]time.Duration{}, rand.New(rand.NewPCG(1, 0))
	for range rounds {
		i.awaitZero(t)
		order.Shuffle(len(names), func(a, b int) { names[a], names[b] = names[b], names[a] })
		for _, name := range names {
			await(t, 2*time.Minute, func() error { // a tick may have woken it
				if len(i.podsOf(i.namespace)[name]) > 0 {
					return fmt.Errorf("%s is running", name)
				}
				return nil
			})
			status, took := timed(t.Context(), http.DefaultTransport, inCluster(name, i.namespace)+topology.LivenessPath)
			require.Equal(t, http.StatusOK, status, name)
			if strings.HasPrefix(name, "empty-") {
				name = "empty"
			}
			times[name] = append(times[name], took)
		}
	}

	measured.EmptyColdStart, measured.ColdStartRatios = median(times["empty"]).Milliseconds(), map[string]float64{}
	for _, f := range topology.Functions {
		measured.ColdStartRatios[f.Name] = math.Round(100*float64(median(times[f.Name]))/float64(median(times["empty"]))) / 100
	}
	for _, f := range signInPath {
		measured.ColdStartRatio = max(measured.ColdStartRatio, measured.ColdStartRatios[f.Name])
	}
	t.Log(times)
	require.LessOrEqual(t, measured.ColdStartRatio, maxColdStartRatio, "%v", measured.ColdStartRatios)
}

// measureWarm plays the sign-in demo on the cluster and on bare processes, in turns.
func (i *installation) measureWarm(t *testing.T, measured *figures) {
	bare := fleet.StartSplit(t, fleet.Options{Functions: fleet.Identity, Replicas: 1, KeepAlives: true, RealClock: true, RealTicks: true}, nil)
	var onKnative, onProcesses []time.Duration
	via := newCaller()
	took := func(m sandbox.Manifest, via http.RoundTripper) time.Duration {
		started := time.Now()
		require.NoError(t, playAt(t.Context(), "sign-in", m, via))
		return time.Since(started)
	}
	for range 51 {
		onKnative, onProcesses = append(onKnative, took(i.Manifest, via)), append(onProcesses, took(bare.Manifest, bare.Transport))
	}
	measured.WarmSignIn, measured.BareSignIn = median(onKnative).Milliseconds(), median(onProcesses).Milliseconds()
}
