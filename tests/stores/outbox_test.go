//go:build full

package stores

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// An outbox is mostly all but empty, and PostgreSQL plans for that even when a backlog has built up.
func TestARelayTakesNoMoreThanItAsksFor(t *testing.T) {
	url, ctx, at := rig.Postgres(t).URL, t.Context(), time.Now()
	_, err := migrate.Up(ctx, url)
	require.NoError(t, err)
	store, err := allstores.Open(url)
	require.NoError(t, err)
	defer store.Close()
	records := make([]audit.Record, 20)
	for i := range records {
		records[i] = audit.Record{ID: fmt.Sprintf("%02d", i), Time: at, Action: events.SignInAllowed}
	}
	require.NoError(t, store.FileAudit(ctx, records[:1]))
	_, err = store.DB.ExecContext(ctx, `ANALYZE outbox`)
	require.NoError(t, err)
	require.NoError(t, store.FileAudit(ctx, records[1:]))

	taken, err := store.TakeNotices(ctx, at, at.Add(time.Minute), 2)
	require.NoError(t, err)
	require.Len(t, taken, 2)
}
