package evidence_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence"
)

func TestAMessageIsTriedLessAndLessOftenAndThenGivenUp(t *testing.T) {
	m, now := evidence.Message{State: evidence.Queued, Stored: noon, Due: noon}, noon
	var pauses []time.Duration
	for m.Claim(now, now.Add(time.Minute)) {
		require.False(t, m.Claim(now, now), "one claim at a time")
		if m.Postpone("refused", now, 4*time.Minute); !m.Due.IsZero() {
			pauses, now = append(pauses, m.Due.Sub(now)/time.Second), m.Due
		}
	}
	require.Equal(t, []time.Duration{2, 4, 8, 16, 32, 60, 60, 60}, pauses)
	require.True(t, m.IsFlagged())
	require.Contains(t, m.Problem, "refused")
}

func TestADeliveredMessageStaysDelivered(t *testing.T) {
	m := evidence.Message{State: evidence.Queued}
	m.Submitted()
	m.Lost()
	require.Equal(t, evidence.Queued, m.State)
	m.Arrived()
	m.Submitted()
	m.Lost()
	m.Hurry(noon)
	m.Fail("late")
	m.Postpone("late", noon, 0)
	require.Equal(t, evidence.Message{State: evidence.Delivered}, m)
}
