//go:build full

package faults

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
)

// ledger is what the load has been told, against which the platform is checked.
type ledger struct {
	mu sync.Mutex
	page
	// owners maps each id that a service was given to a personal code, and ids the other way.
	owners, ids map[string]string
	// stored names every audit record, paid payment and message that the database has held.
	stored map[string]bool
	// carried are the evidence messages that are accounted for.
	carried map[string]bool
}

// page is the part of the ledger that lasts for one fault.
type page struct {
	allowance
	mended           time.Time
	secrets, reserve []*secret
	promises         []promise
	breaches         []string

	// succeeded says when the last successful journey of each kind began.
	succeeded      map[string]time.Time
	successes      int
	failures       map[string][]error
	failedRequests map[string]int
}

// allowance is what a fault may cost. The zero value allows nothing, not even a failed request.
type allowance struct {
	// requests may fail, and with them the journeys that are named.
	requests bool
	journeys []string
	// unspent secrets may be lost.
	unspent bool
	// Of what began before until, some kinds of secret may be spent again, and some stores' promises broken.
	until   time.Time
	revived []string
	lost    []store
}

type store int

const (
	inRedis store = iota
	inSQL
)

// promise is something that must become true, since the platform has confirmed a step.
type promise struct {
	what  string
	began time.Time
	// needs are the stores that hold it on its way.
	needs []store
	check func(trip)
}

func (t trip) promise(what string, check func(trip), needs ...store) {
	t.drill.note(func() { t.drill.promises = append(t.drill.promises, promise{what, t.began, needs, check}) })
}

// secret is something that works once.
type secret struct {
	kind string
	made time.Time
	// spend is true if it worked, and false if it was refused. Otherwise it ends the trip.
	spend func(trip) bool
	// inTurn is true if two who try at the same moment may both succeed.
	inTurn bool

	wins int
	// doubtful is true once a try has had no answer.
	doubtful bool
}

func (l *ledger) note(write func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	write()
}

func (l *ledger) open() {
	l.note(func() {
		l.page = page{succeeded: map[string]time.Time{}, failures: map[string][]error{}, failedRequests: map[string]int{}}
		if l.stored == nil {
			l.owners, l.ids, l.stored, l.carried = map[string]string{}, map[string]string{}, map[string]bool{}, map[string]bool{}
		}
	})
}

func (l *ledger) allow(a allowance) { l.note(func() { l.allowance = a }) }

func (l *ledger) breach(format string, args ...any) {
	l.note(func() { l.breaches = append(l.breaches, fmt.Sprintf(format, args...)) })
}

func (l *ledger) refused(how string) { l.note(func() { l.failedRequests[how]++ }) }

func (l *ledger) refusals() (n int) {
	l.note(func() {
		for _, count := range l.failedRequests {
			n += count
		}
	})
	return n
}

func (l *ledger) failed(journey string) (n int) {
	l.note(func() { n = len(l.failures[journey]) })
	return n
}

// ended enters a journey, and reports whether it shows that the fault is over.
func (l *ledger) ended(j journey, began time.Time, err error) (recovered bool) {
	l.note(func() {
		if err != nil {
			l.failures[j.name] = append(l.failures[j.name], err)
			return
		}
		l.successes++
		l.succeeded[j.name], recovered = began, !l.mended.IsZero() && began.After(l.mended)
	})
	return recovered
}

// received checks that data is about whoever signed in.
func (l *ledger) received(what, want, got string) {
	if want != got {
		l.breach("%s of %q holds the data of %q", what, want, got)
	}
}

// identified checks that an id is one person's only, and that they keep it.
func (l *ledger) identified(service, id, code string) {
	var owner, earlier string
	l.note(func() {
		owner, earlier = l.owners[id], l.ids[service+code]
		l.owners[id], l.ids[service+code] = code, id
	})
	if id == "" || owner != "" && owner != code || earlier != "" && earlier != id {
		l.breach("%s knew %s as %q, and now as %q, which was the id of %q", service, code, earlier, id, owner)
	}
}

func (t trip) obtain(kind string, issue func(trip) secret) *secret {
	s := issue(t)
	s.kind, s.made = kind, t.began
	t.drill.note(func() { t.drill.secrets = append(t.drill.secrets, &s) })
	return &s
}

// spendOnce counts the outcome of one try, even of one that ends the trip.
func (s *secret) spendOnce(t trip) {
	var won, answered bool
	defer t.drill.note(func() {
		if s.doubtful = s.doubtful || !answered; won {
			s.wins++
		}
	})
	won = s.spend(t)
	answered = true
}

// spendTwice has two callers race for a secret.
func (s *secret) spendTwice(t trip) {
	var tries errgroup.Group
	if s.inTurn {
		tries.SetLimit(1)
	}
	for range 2 {
		tries.Go(func() error { return t.drill.try(t.T.Context(), s.made, s.spendOnce) })
	}
	require.NoError(t.T, tries.Wait())
}

// fillReserve obtains a secret of each kind, and leaves it unspent for the fault to meet.
func (d *drill) fillReserve() {
	var work errgroup.Group
	for kind, issue := range secrets {
		work.Go(func() error {
			return d.insist(time.Now(), func(t trip) {
				s := t.obtain(kind, issue)
				d.note(func() { d.reserve = append(d.reserve, s) })
			})
		})
	}
	require.NoError(d.row, work.Wait())
}

// spendReserve tries each once, and returns how many worked.
func (d *drill) spendReserve() (wins int) {
	var tries sync.WaitGroup
	for _, s := range d.reserve {
		tries.Go(func() { _ = d.try(d.deadline, s.made, s.spendOnce) })
	}
	tries.Wait()
	d.note(func() {
		for _, s := range d.reserve {
			wins += s.wins
		}
	})
	return wins
}

func (d *drill) spendAllAgain() {
	var tries errgroup.Group
	tries.SetLimit(4)
	for _, s := range d.secrets {
		tries.Go(func() error { return d.insist(s.made, s.spendOnce) })
	}
	require.NoError(d.row, tries.Wait())
	for _, s := range d.secrets {
		if s.wins > 1 && (s.made.After(d.until) || !slices.Contains(d.revived, s.kind)) {
			d.breach("a %s was spent %d times", s.kind, s.wins)
		} else if s.wins == 0 && !s.doubtful && !d.unspent {
			d.breach("a %s was lost unspent", s.kind)
		}
	}
}

func (d *drill) requirePromisesKept() {
	require.Empty(d.row, d.breaches) // sooner than by waiting for what may never come
	for _, p := range d.promises {
		if p.began.After(d.until) || !slices.ContainsFunc(p.needs, func(s store) bool { return slices.Contains(d.lost, s) }) {
			require.NoError(d.row, d.insist(p.began, p.check), p.what)
		}
	}
	for _, id := range d.newMessages() {
		d.await("the accepted message "+id+" to be stored and handled", func() bool {
			return len(d.column(`SELECT id FROM evidence_messages WHERE id = $1 AND incoming AND wake_at IS NULL`, id)) == 1
		})
	}
}

// newMessages returns the ids of those that Domibus has accepted for us since the last call.
func (d *drill) newMessages() (ids []string) {
	for _, entry := range d.Peers.Network.Log() {
		if entry.To == d.Evidence.Gateway.Party && !d.carried[entry.MessageID] {
			ids, d.carried[entry.MessageID] = append(ids, entry.MessageID), true
		}
	}
	return ids
}

// requireNothingGone checks that the database holds all that it was ever seen to hold.
func (d *drill) requireNothingGone() {
	now := map[string]bool{}
	for _, name := range d.column(`SELECT 'audit record ' || id FROM audit_records UNION ALL SELECT 'payment ' || id FROM payments WHERE state = 'paid'
		UNION ALL SELECT 'message ' || id || incoming FROM evidence_messages`) {
		now[name] = true
	}
	for name := range d.stored {
		require.True(d.row, now[name], "%s is gone", name)
	}
	d.stored = now
}

func (d *drill) column(query string, args ...any) (values []string) {
	rows, err := d.Store.DB.QueryContext(d.row.Context(), query, args...)
	require.NoError(d.row, err)
	defer rows.Close()
	for rows.Next() {
		var value string
		require.NoError(d.row, rows.Scan(&value))
		values = append(values, value)
	}
	require.NoError(d.row, rows.Err())
	return values
}

func (l *ledger) requireSound(t *testing.T) {
	assert.Empty(t, l.breaches)
	assert.True(t, l.requests || len(l.failedRequests) == 0, "requests failed: %v", l.failedRequests)
	for name, failures := range l.failures {
		assert.True(t, slices.Contains(l.journeys, name), "%s failed %d times, first with: %v", name, len(failures), failures[0])
	}
}

func (l *ledger) report(t *testing.T) {
	l.note(func() {
		failed := map[string]int{}
		for _, name := range slices.Sorted(maps.Keys(l.failures)) {
			if failed[name] = len(l.failures[name]); t.Failed() {
				t.Logf("%s last failed with: %v", name, l.failures[name][failed[name]-1])
			}
		}
		t.Logf("%d journeys succeeded, with %d secrets and %d promises; journeys that failed: %v; requests that failed: %v",
			l.successes, len(l.secrets), len(l.promises), failed, l.failedRequests)
	})
}
