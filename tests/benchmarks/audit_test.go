//go:build full && linux

package benchmarks

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/store/sql/migrate"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// auditLists are named ways to read a page of the trail.
type auditLists map[string]func()

func BenchmarkAuditQueries(b *testing.B) {
	compareAuditSizes(b, func(_ string, store *sqlstore.Store) auditLists {
		lists := auditLists{}
		for name, f := range map[string]sqlstore.AuditFilter{
			"newest":      {},
			"deep_page":   {After: "0050000", OldestFirst: true},
			"two_actions": {Actions: []events.Type{events.SignInAllowed, events.ProfileChanged}},
			"subject":     {Subject: "p7"},
			"service":     {Service: "s7"},
			"user":        {Terms: audit.Terms{User: "u3"}},
			"resource":    {Terms: audit.Terms{Resource: "portal", ActionType: "UPDATE", Institution: "i1"}},
		} {
			lists[name] = func() {
				page, err := store.AuditRecords(b.Context(), f, 50)
				require.NoError(b, err)
				require.Len(b, page, 50)
			}
		}
		return lists
	})
}

// compareAuditSizes reports what each list costs with 1,000,000 records, against 100,000. It times
// the two databases in turn, so that the machine's load falls on both.
func compareAuditSizes(b *testing.B, listsOn func(database string, store *sqlstore.Store) auditLists) {
	small, large := listsOn(filledTrail(b, 100_000)), listsOn(filledTrail(b, 1_000_000))
	for _, name := range slices.Sorted(maps.Keys(small)) {
		ratios := make([]float64, 101)
		for i := range ratios {
			ratios[i] = timeOf(large[name]) / timeOf(small[name])
		}
		slices.Sort(ratios)
		report(b, "audit_"+name+"_1m_over_100k", ratios[len(ratios)/2])
	}
}

func timeOf(work func()) float64 {
	start := time.Now()
	work()
	return milliseconds(time.Since(start))
}

// filledTrail has a record a second up to now. Every tenth is an administrator's.
func filledTrail(b *testing.B, records int) (string, *sqlstore.Store) {
	database := rig.Postgres(b).URL
	_, err := migrate.Up(b.Context(), database)
	require.NoError(b, err)
	store, err := sqlstore.Open(database)
	require.NoError(b, err)
	b.Cleanup(func() { _ = store.Close() })
	const columns, stamp = `id, at, ticket, request_id, action, actor, subject, service, details`, `lpad(n::text, 7, '0'), $2::timestamp - ($1 - n) * interval '1 second', '', '', $3::text`
	for action, statement := range map[events.Type]string{
		events.SignInAllowed: `INSERT INTO audit_records (` + columns + `) SELECT ` + stamp + `, 'person:p' || n % 997, 'p' || n % 997, 's' || n % 53, '{}'
			FROM generate_series(1, $1::int) n WHERE n % 10 <> 0`,
		events.ProfileChanged: `INSERT INTO audit_records (` + columns + `, user_name, institution, action_type, resource_type) SELECT ` + stamp + `, 'admin:' || n % 7, '', '',
			json_build_object('admin', json_build_object('username', 'u' || n % 7, 'action_type', 'UPDATE', 'resource_type', 'portal'))::text, 'u' || n % 7, 'i' || n % 3, 'UPDATE', 'portal'
			FROM generate_series(10, $1::int, 10) n`,
	} {
		_, err = store.DB.ExecContext(b.Context(), statement, records, time.Now().UTC(), string(action))
		require.NoError(b, err)
	}
	_, err = store.DB.ExecContext(b.Context(), `ANALYZE audit_records`)
	require.NoError(b, err)
	return database, store
}
