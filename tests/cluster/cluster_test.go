//go:build cluster

// Package cluster deploys Vartai on a real Kubernetes with Knative Serving, as docs/deploy.md says,
// and takes it through its life there. `make cluster-check` runs it inside ./isolate.
package cluster

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// figures is cluster.json. Times are medians, in milliseconds.
type figures struct {
	// ColdStartRatio is the worst of ColdStartRatios on the sign-in path.
	ColdStartRatio  float64            `json:"cold_start_ratio"`
	ColdStartRatios map[string]float64 `json:"cold_start_ratios"`
	EmptyColdStart  int64              `json:"empty_server_cold_start_ms"`
	FirstSignIn     int64              `json:"first_sign_in_ms"`
	WarmSignIn      int64              `json:"warm_sign_in_p50_ms"`
	BareSignIn      int64              `json:"bare_sign_in_p50_ms"`
	SlowestRefusal  int64              `json:"slowest_503_ms"`
}

func TestCluster(t *testing.T) {
	require.NoError(t, os.RemoveAll(rig.Root("cluster.json")))
	c := startCluster(t)
	s, measured := startStores(t, c.network), new(figures)
	t.Run("production", func(t *testing.T) { production(t, c, s, measured) })
	t.Run("test", func(t *testing.T) { scaling(t, c, measured) })
	text := append(must(json.MarshalIndent(measured, "", "  ")), '\n')
	if t.Logf("%s", text); !t.Failed() {
		require.NoError(t, os.WriteFile(rig.Root("cluster.json"), text, 0o644))
	}
}

// step runs a subtest, and describes the cluster if that fails.
func (c *cluster) step(t *testing.T, name string, run func(*testing.T)) bool {
	passed := t.Run(name, run)
	if !passed {
		c.describe(t)
	}
	return passed
}
