//go:build full && linux

package benchmarks

import (
	"crypto/rand"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	few, many = 10_000, 100_000
	// maxGrowth allows for a shared machine's noise. A scan of the stored rows would show as 5 or more.
	maxGrowth = 1.5
)

// BenchmarkScale runs the same journeys on two installations, in turns. One holds ten times the other's
// tickets, sessions, payments and exchanges, which are copies of real ones.
func BenchmarkScale(b *testing.B) {
	small, large := filled(b, few), filled(b, many)
	for _, kind := range []struct {
		name     string
		journeys int
		journey  func(*stocked)
	}{
		{"sign_in", 25 * clients, func(s *stocked) { s.visitor.signIn(b) }},
		{"payment", 10 * clients, func(s *stocked) { s.till.pay(b) }},
		{"exchange", 2 * clients, func(s *stocked) { provide(b, s.Platform) }},
	} {
		const turns = 4
		costs, memory := map[*stocked]usage{}, map[*stocked]float64{}
		for turn := range 1 + turns {
			for _, s := range []*stocked{small, large} {
				// Resets the peak.
				require.NoError(b, os.WriteFile(fmt.Sprintf("/proc/%d/clear_refs", s.processes[0].PID()), []byte("5"), 0o600))
				cost := s.cost(b, kind.journeys, func() { together(kind.journeys, func() { kind.journey(s) }); s.till.awaitNotices(b) })
				if turn > 0 { // the first warms up
					costs[s] = costs[s].plus(1.0/turns, cost)
					memory[s] += memoryOf(b, s.processes[0].PID(), "VmHWM")
				}
			}
		}
		name, growth, swelling := "scale_"+kind.name, costs[large].total()/costs[small].total(), memory[large]/memory[small]
		report(b, name+"_cpu_ms", costs[large].platform)
		report(b, name+"_stores_cpu_ms", costs[large].redis+costs[large].postgres)
		report(b, name+"_cpu_100k_over_10k", growth)
		report(b, name+"_memory_100k_over_10k", swelling)
		assert.Less(b, max(growth, swelling), maxGrowth, kind.name)
	}
	for name, bytes := range large.bytes {
		report(b, name+"_bytes", bytes)
	}
	reportSizing(b)
}

// stocked is an installation that has been in use.
type stocked struct {
	*installation
	visitor visitor
	till    *till
	// bytes says what one of each kind takes in its store.
	bytes map[string]float64
}

func filled(b *testing.B, n int) *stocked {
	in := oneProcess(b)
	s := &stocked{in, newVisitor(in.Platform), newTill(b, in), map[string]float64{}}
	s.fillRedis(b, n)

	s.till.pay(b)
	s.till.awaitNotices(b)
	provide(b, in.Platform)
	require.Eventually(b, func() bool {
		return in.number(b, `SELECT count(*) FROM evidence_messages WHERE wake_at IS NOT NULL`) == 0
	}, 2*time.Minute, 200*time.Millisecond)
	s.bytes["payment"] = s.copyRows(b, n, map[string]string{"payments": "id page_key fingerprint correlation"},
		map[string]string{"payment_stamps": "stamp payment_id", "payment_history": "payment_id"})
	s.bytes["exchange"] = s.copyRows(b, n, map[string]string{"exchanges": "id page_key conversation person"},
		map[string]string{"exchange_history": "exchange_id", "evidence_requests": "request_id exchange_id", "evidence_messages": "id conversation exchange_id"})
	_, err := in.store.DB.ExecContext(b.Context(), `VACUUM ANALYZE`)
	require.NoError(b, err)
	return s
}

// openRedis returns a platform's Redis, with the key that seals what is in it.
func openRedis(b *testing.B, p *rig.Platform, address string) (*redisstore.Store, keys.Sealer) {
	settings, err := allconfig.Load(config.Sandbox, filepath.Join(filepath.Dir(p.PlatformCertificate), sandbox.ConfigName))
	require.NoError(b, err)
	sealer, err := settings.Keys.ReadSealer()
	require.NoError(b, err)
	redis, err := redisstore.Open(address)
	require.NoError(b, err)
	b.Cleanup(func() { _ = redis.Close() })
	return redis, sealer
}

// fillRedis copies a ticket at its largest, which is while the person reviews the data, and its session.
func (s *stocked) fillRedis(b *testing.B, n int) {
	redis, sealer := openRedis(b, s.Platform, s.redis.URL)
	tickets, sessions, id := signinredis.NewTickets(redis, sealer, time.Now), signinredis.NewSessions(redis, sealer, time.Now), s.Ticket()
	s.AtReview(id, s.Packet())
	ticket, err := tickets.Get(b.Context(), signin.RefOf(id))
	require.NoError(b, err)
	open, err := sessions.Of(b.Context(), ticket.Person)
	require.NoError(b, err)
	later := time.Now().Add(time.Hour)
	for name, store := range map[string]func() error{
		"ticket": func() error {
			copied := ticket.Ticket
			copied.ID, copied.Expires = uuid.NewString(), later
			_, err := tickets.Create(b.Context(), copied)
			return err
		},
		"session": func() error {
			copied := open[0].Session
			copied.Identity.Person = maps.Clone(copied.Identity.Person)
			copied.Identity.Person[signin.PlatformID] = uuid.NewString()
			return sessions.Put(b.Context(), signinredis.SessionID(rand.Text()), copied, later)
		},
	} {
		before := s.redisInfo(b, "used_memory")
		together(n, func() { require.NoError(b, store()) })
		s.bytes[name] = (s.redisInfo(b, "used_memory") - before) / float64(n)
	}
}

// copyRows copies every row of the tables n times, with other values in the named columns, and
// returns the bytes that one copy takes, with its indexes.
func (s *stocked) copyRows(b *testing.B, n int, stages ...map[string]string) (bytes float64) {
	for _, tables := range stages {
		for table, varied := range tables {
			statements := `CREATE TEMP TABLE copies AS SELECT * FROM ` + table + `, generate_series(1, ` + fmt.Sprint(n) + `) n; UPDATE copies SET n = n`
			for column := range strings.FieldsSeq(varied) {
				statements += fmt.Sprintf(`, %s = md5(%[1]s || n)::uuid::text`, column)
			}
			_, err := s.store.DB.ExecContext(b.Context(), statements+`; ALTER TABLE copies DROP n; INSERT INTO `+table+` SELECT * FROM copies; DROP TABLE copies`)
			require.NoError(b, err)
			bytes += s.number(b, `SELECT pg_total_relation_size('`+table+`')`) / float64(n)
		}
	}
	return bytes
}

// provide has the sandbox's university ask for a proof of birth, which the person previews as a PDF and lets go.
// The simulated peers' share of the work is counted with the platform's.
func provide(b *testing.B, p *rig.Platform) {
	person := p.Browser().Open(p.Evidence.PortalURL+"?language=en").Press("action", "ask")
	await := func(id string) *rig.Browser {
		var err error
		person.Page, err = person.Client.Await(b.Context(), person.Page, id)
		require.NoError(b, err)
		return person
	}
	person.Open(await("preview").Link("Go to the preview")).Press("action", "start")
	await("documents").Press("decision", "allow")
	person.Open(await("return").Link("Return to the portal"))
	require.NotEmpty(b, await("answer").Link("Document 1"))
}
