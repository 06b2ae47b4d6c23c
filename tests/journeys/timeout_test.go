package journeys

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestTasksThatNobodyTakesKeepNoOtherExchangeFromEnding(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	store := p.SQL()
	put := func(idle time.Duration, work evidence.Work) string {
		r := retrieve.Start(evidence.Terms{Idle: idle}, retrieve.Order{}, p.Now())
		r.Work = work
		document, err := json.Marshal(r)
		require.NoError(t, err)
		require.NoError(t, store.WriteExchange(t.Context(), evidencestore.ExchangeChange{
			Exchange: evidencestore.Exchange{ID: r.ID, Version: 1, Document: fmt.Sprintf(`{"format":1,"exchange":%s}`, document)}, Core: &r.Core, Summary: r.Summary(),
		}))
		return r.ID
	}
	for range sweep.Batch {
		put(24*time.Hour, evidence.Work{Task: "lt.vartai.unheard.v1", Due: p.Now()})
	}
	left := put(time.Minute, evidence.Work{})

	p.Advance(time.Hour)
	// A tick has a budget of time, so a busy machine needs more than two.
	for tick := 0; ; tick++ {
		require.Less(t, tick, 10)
		p.Runtime.Tick(topology.EvidenceTimeout, topology.Expire)
		stored, err := store.Exchange(t.Context(), evidence.Requesting, left)
		require.NoError(t, err)
		if stored.Version > 1 {
			require.Contains(t, stored.Document, string(retrieve.Abandoned))
			return
		}
	}
}
