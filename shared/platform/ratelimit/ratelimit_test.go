package ratelimit_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
)

type counter map[string]int

func (c counter) Count(_ context.Context, name string, n int, _ time.Duration) (int, error) {
	c[name] += n
	return c[name], nil
}

func TestReplicasShareOneLimit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limit, shared, now := rapid.IntRange(1, 700).Draw(t, "limit"), counter{}, time.Unix(0, 0)
		replicas := make([]*ratelimit.Limiter, rapid.IntRange(1, 5).Draw(t, "replicas"))
		for i := range replicas {
			replicas[i] = ratelimit.New(shared, func() time.Time { return now }, "address", limit)
		}
		allowed := 0
		for i := range 2*limit + 5 {
			if err := replicas[i%len(replicas)].Allow(t.Context(), "a"); err == nil {
				allowed++
			} else {
				require.ErrorIs(t, err, fault.TooMany)
			}
		}
		require.Equal(t, limit, allowed)
		require.NoError(t, replicas[0].Allow(t.Context(), "b"), "another caller")
		now = now.Add(time.Minute)
		require.NoError(t, replicas[0].Allow(t.Context(), "a"), "the next minute")
	})
}
