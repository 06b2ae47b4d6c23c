package stores

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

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
