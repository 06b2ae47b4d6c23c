//go:build full && linux

package benchmarks

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// auditLists are named ways to read a page of the trail.
type auditLists map[string]func()

func BenchmarkAuditPages(b *testing.B) {
	compareAuditSizes(b, func(database string) auditLists {
		p := rig.Start(b, rig.Options{Database: database, Config: "limits: {browser_requests_per_minute: 100000}"})
		a, lists := p.SignedIn(""), auditLists{}
		for name, path := range map[string]string{
			"newest":    "action-audit?from=",
			"deep_page": "action-audit?from=&sort=time&after=0050000",
			"address":   "action-audit?from=&address=10.0.0.3",
			"resource":  "action-audit?from=&resource=USER&action=UPDATE",
			"sign_ins":  "identity-audit?from=",
			"subject":   "identity-audit?from=&subject=p7",
			"service":   "identity-audit?from=&service=" + p.Service.PID,
		} {
			lists[name] = func() { require.NotEmpty(b, a.Go("/admin/"+path).Link("Next page"), name) }
		}
		_, err := p.SQL().DB.ExecContext(b.Context(), `UPDATE audit_records SET service = $1 WHERE service = 's7'`, p.Service.PID)
		require.NoError(b, err)
		_, err = p.SQL().DB.ExecContext(b.Context(), `ANALYZE audit_records`)
		require.NoError(b, err)
		return lists
	})
}

// compareAuditSizes reports what each list costs with 1,000,000 records, against 100,000. It times
// the two databases in turn, so that the machine's load falls on both.
func compareAuditSizes(b *testing.B, listsOn func(database string) auditLists) {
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
func filledTrail(b *testing.B, records int) string {
	database := rig.Postgres(b).URL
	_, err := migrate.Up(b.Context(), database)
	require.NoError(b, err)
	store, err := allstores.Open(database)
	require.NoError(b, err)
	b.Cleanup(func() { _ = store.Close() })
	const columns, stamp = `id, at, ticket, request_id, action, actor, subject, service, details`, `lpad(n::text, 7, '0'), $2::timestamp - ($1 - n) * interval '1 second', '', '', $3::text`
	for action, statement := range map[events.Type]string{
		events.SignInAllowed: `INSERT INTO audit_records (` + columns + `) SELECT ` + stamp + `, 'person:p' || n % 997, 'p' || n % 997, 's' || n % 53, '{}'
			FROM generate_series(1, $1::int) n WHERE n % 10 <> 0`,
		events.AdminActed: `INSERT INTO audit_records (` + columns + `, user_name, address, action_type, resource_type) SELECT ` + stamp + `, 'admin:' || n % 7, '', '',
			json_build_object('admin', json_build_object('username', 'u' || n % 7, 'action_type', 'UPDATE', 'resource_type', 'USER'))::text, 'u' || n % 7, '10.0.0.' || n % 7, 'UPDATE', 'USER'
			FROM generate_series(10, $1::int, 10) n`,
	} {
		_, err = store.DB.ExecContext(b.Context(), statement, records, time.Now().UTC(), string(action))
		require.NoError(b, err)
	}
	return database
}

// BenchmarkAuditRate measures how fast one tick files, announces and links. Each tick runs in one
// replica, so these bound the sign-ins a second that leave no backlog.
func BenchmarkAuditRate(b *testing.B) {
	const records = 30_000
	address := rig.Redis(b).URL
	p := rig.Start(b, rig.Options{Redis: address, Database: rig.Postgres(b).URL})
	store := p.SQL()
	redis, sealer := openRedis(b, p, address)
	queueAudit(b, p, signinredis.NewTickets(redis, sealer, p.Now), records)
	filing := timeOf(func() {
		require.NoError(b, redis.Outbox(sealer).Drain(b.Context(), func() bool { return true }, store.FileAudit))
	})
	var filed int
	require.NoError(b, store.DB.QueryRowContext(b.Context(), `SELECT count(*) FROM audit_records`).Scan(&filed))
	require.GreaterOrEqual(b, filed, records)
	until := func(job topology.Job, rest string) float64 {
		return timeOf(func() {
			for left := records; left > 0; {
				p.Runtime.Tick(topology.Housekeeping, job)
				require.NoError(b, store.DB.QueryRowContext(b.Context(), `SELECT count(*) FROM `+rest).Scan(&left))
			}
		})
	}
	report(b, "audit_filed_per_second", records/filing*1000)
	report(b, "audit_announced_per_second", records/until(topology.Relay, `outbox`)*1000)
	report(b, "audit_linked_per_second", records/until(topology.Chain, `audit_records WHERE position IS NULL`)*1000)
}

// queueAudit leaves n records in Redis, by allowing copies of a real sign-in, each of another person.
func queueAudit(b *testing.B, p *rig.Platform, tickets *signinredis.Tickets, n int) {
	id, _ := p.Allowed()
	allowed, err := tickets.Get(b.Context(), signin.RefOf(id))
	require.NoError(b, err)
	together(n, func() {
		copied, person := allowed.Ticket, uuid.NewString()
		copied.ID, copied.Person, copied.Subject, copied.State = uuid.NewString(), person, person, ""
		stored, err := tickets.Create(b.Context(), copied)
		require.NoError(b, err)
		_, err = tickets.UpdateFrom(b.Context(), stored, func(t *signin.Ticket) error { t.State = allowed.State; return nil })
		require.NoError(b, err)
	})
}
