package payment

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestBackOffUntilPatienceEnds(t *testing.T) {
	p := started(t)
	require.Error(t, p.Resend(noon))
	p.Hear(fromB(Paid), noon)
	var waits []time.Duration
	now := noon
	for p.Claim(now, now.Add(time.Minute)) {
		if p.Tried(p.Delivery, "down", now, patience); p.Wake().IsZero() {
			break
		}
		require.False(t, p.Claim(p.Wake().Add(-time.Second), now))
		waits, now = append(waits, p.Wake().Sub(now)), p.Wake()
	}
	require.Equal(t, []time.Duration{10 * time.Second, 20 * time.Second, 40 * time.Second}, waits[:3])
	require.Equal(t, time.Hour, waits[len(waits)-1])
	require.WithinRange(t, now, noon.Add(patience), noon.Add(patience+time.Hour))
	require.Equal(t, []Flag{Undelivered}, p.Flags)

	require.NoError(t, p.Resend(now))
	require.True(t, p.Claim(now, now.Add(time.Minute)))
	p.Tried(p.Delivery, "", now, patience)
	require.True(t, p.Delivery.Acknowledged)
	require.Empty(t, p.Flags)
	require.Zero(t, p.Wake())
}

func TestANewerResultWaitsForTheSenderOfAnOlder(t *testing.T) {
	p, minute := started(t), noon.Add(time.Minute)
	p.Hear(fromB(Accepted), noon)
	require.True(t, p.Claim(noon, minute))
	older := p.Delivery
	p.Hear(fromB(Paid), noon)
	require.False(t, p.Claim(noon, minute))

	died := p
	require.True(t, died.Claim(minute, minute.Add(time.Minute)), "a claim runs out")

	p.Tried(older, "", noon, patience)
	require.False(t, p.Delivery.Acknowledged, "that was for the older result")
	require.True(t, p.Claim(noon, minute))
}
