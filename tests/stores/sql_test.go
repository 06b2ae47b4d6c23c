package stores

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/store/sql/migrate"
)

func sqlSuite(t *testing.T, url string) {
	store, err := sqlstore.Open(url)
	require.NoError(t, err)
	defer store.Close()
	ctx := t.Context()

	t.Run("the store is ready once migrated", func(t *testing.T) {
		require.ErrorIs(t, store.Ping(ctx), fault.Unavailable)
		applied, err := migrate.Up(ctx, url)
		require.NoError(t, err)
		require.Len(t, applied, sqlstore.SchemaVersion)
		require.NoError(t, store.Ping(ctx))
		applied, err = migrate.Up(ctx, url)
		require.NoError(t, err)
		require.Empty(t, applied)
	})

	t.Run("audit records are filed once, and each notice goes to one relay", func(t *testing.T) {
		at := time.Date(2026, 1, 2, 3, 4, 5, 6000, time.UTC)
		records := make([]audit.Record, 500)
		for i := range records {
			records[i] = audit.Record{
				ID: fmt.Sprintf("%04d", i), Time: at, Action: events.SignInAllowed, Actor: audit.Person("p"), Subject: "p", Service: "ž'",
				Details: audit.Details{Items: []identity.Item{"id"}}, RequestID: "r",
			}
		}
		race(t, 3, func() (bool, error) { return true, store.FileAudit(ctx, records) })
		filed, err := store.AuditOf(ctx, "p", 1000)
		require.NoError(t, err)
		slices.Reverse(filed)
		require.Equal(t, records, filed)
		oldest, err := store.OldestNotice(ctx)
		require.NoError(t, err)
		require.Equal(t, at, oldest)

		take := func(now time.Time) (ids []string) {
			for _, n := range slices.Concat(race(t, 8, func() ([]events.Notice, error) { return store.TakeNotices(ctx, now, now.Add(time.Minute), 100) })...) {
				require.JSONEq(t, `{"audit_id": "`+n.ID+`", "service": "ž'"}`, string(n.Data))
				ids = append(ids, n.ID)
			}
			return ids
		}
		taken := take(at)
		require.Len(t, taken, 500)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(taken))), 500)
		require.Empty(t, take(at.Add(59*time.Second)))
		require.NoError(t, store.RemoveNotices(ctx, taken[2:]))
		require.ElementsMatch(t, taken[:2], take(at.Add(time.Minute)), "what was not removed comes again")
	})

	t.Run("a dead letter is kept once", func(t *testing.T) {
		letter := sqlstore.DeadLetter{Source: "s", ID: "1", Time: time.Now()}
		race(t, 3, func() (bool, error) { return true, store.AddDeadLetter(ctx, letter) })
		for since, want := range map[time.Duration]int{-time.Minute: 1, time.Minute: 0} {
			n, err := store.DeadLettersSince(ctx, time.Now().Add(since))
			require.NoError(t, err)
			require.Equal(t, want, n)
		}
	})

	t.Run("racers give a person one id", func(t *testing.T) {
		var all []string
		for _, code := range []string{"1", "2", "'; DROP TABLE parties; --"} {
			ids := slices.Compact(race(t, 16, func() (string, error) { return store.PlatformID(ctx, identity.LTPersonalCode, code, time.Now()) }))
			require.Len(t, ids, 1)
			require.NotContains(t, all, ids[0])
			all = append(all, ids[0])
		}
		other, err := store.PlatformID(ctx, identity.CompanyCode, "1", time.Now())
		require.NoError(t, err)
		require.NotContains(t, all, other)

		var parties int
		require.NoError(t, store.DB.QueryRowContext(ctx, `SELECT count(*) FROM parties`).Scan(&parties))
		require.Equal(t, 4, parties, "a lost race leaves nothing behind")
	})
}
