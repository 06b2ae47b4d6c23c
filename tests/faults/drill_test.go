//go:build full

package faults

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

const (
	// rowPatience is less than the life of a ticket and of a bank's packet, so that no second try fails for its age.
	rowPatience = 4 * time.Minute

	drillConfig = "limits: {browser_requests_per_minute: 1000000, portal_requests_per_minute: 1000000}\n"
)

// drill is the whole split deployment, with the load that keeps it busy while something fails.
type drill struct {
	*fleet.Node
	cast
	peers
	ledger
	// signing names the signing keys in the config.
	signing []string
	// row is the subtest that is running.
	row *testing.T
	// deadline ends with the row. epoch may end sooner, when the journeys under way are given up.
	deadline, epoch context.Context //nolint:containedctx // journeys start all through a row
	endEpoch        context.CancelFunc
}

func startDrill(t *testing.T) *drill {
	d := &drill{signing: []string{"platform"}}
	d.Node = fleet.StartSplit(t, fleet.Options{Functions: topology.Functions, Replicas: 2, RealClock: true}, d.meddle)
	d.Transport = watched{d.Transport, &d.ledger}
	d.Configure(drillConfig + fmt.Sprintf(feesConfig, strings.TrimPrefix(d.URL, "https://")))
	d.assemble(d.Node)
	d.restart(d.Replicas)
	return d
}

// during runs a fault under load. Once that has returned, every kind of journey must succeed again,
// with no help, and the ledger must hold.
func (d *drill) during(fault func()) {
	t := d.row
	deadline, cancel := context.WithTimeout(t.Context(), rowPatience)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()
	d.deadline = deadline
	d.newEpoch()
	d.open()
	defer d.report(t)

	for _, j := range journeys {
		workers.Go(func() { d.work(j) })
	}
	d.fillReserve()
	d.requireNothingGone()
	fault()
	d.note(func() { d.mended = time.Now() })
	workers.Wait()
	require.NoError(t, deadline.Err(), "not every kind of journey recovered")

	d.spendAllAgain()
	d.requirePromisesKept()
	d.requireNothingGone()
	d.requireSound(t)
}

// work repeats a journey until one that began after the fault has succeeded.
func (d *drill) work(j journey) {
	for d.deadline.Err() == nil {
		var epoch context.Context
		d.note(func() { epoch = d.epoch })
		began := time.Now()
		err := d.try(epoch, began, j.run)
		if epoch.Err() == nil && d.ended(j, began, err) {
			return
		}
		time.Sleep(j.pause)
	}
}

// newEpoch gives up the journeys that are under way.
func (d *drill) newEpoch() {
	d.note(func() {
		if d.endEpoch != nil {
			d.endEpoch()
		}
		d.epoch, d.endEpoch = context.WithCancel(d.deadline)
	})
}

// trip is one try at something. Its Platform's failures end the trip, and not the test.
type trip struct {
	*rig.Platform
	drill *drill
	began time.Time
}

type tripTB struct {
	testing.TB
	ctx     context.Context //nolint:containedctx // as in testing.T
	failure error
}

func (t *tripTB) Context() context.Context          { return t.ctx }
func (t *tripTB) Errorf(format string, args ...any) { t.failure = fmt.Errorf(format, args...) }
func (t *tripTB) FailNow()                          { runtime.Goexit() }

func (d *drill) try(ctx context.Context, began time.Time, do func(trip)) error {
	tb := &tripTB{TB: d.row, ctx: ctx}
	var done sync.WaitGroup
	done.Go(func() { do(trip{d.For(tb), d, began}) })
	done.Wait()
	return tb.failure
}

// insist tries until it succeeds, and returns the last failure if the row's time runs out.
func (d *drill) insist(began time.Time, do func(trip)) (failure error) {
	for ; ; time.Sleep(200 * time.Millisecond) {
		err := d.try(d.deadline, began, do)
		if err == nil {
			return nil
		} else if d.deadline.Err() != nil {
			return errors.Join(failure, err)
		}
		failure = err
	}
}

func (d *drill) await(what string, happened func() bool) {
	d.row.Helper()
	for ; !happened(); time.Sleep(20 * time.Millisecond) {
		require.NoError(d.row, d.deadline.Err(), "waited in vain for %s", what)
	}
}

// awaitSuccess waits for a journey of each of those kinds to begin and succeed.
func (d *drill) awaitSuccess(names ...string) {
	d.row.Helper()
	since := time.Now()
	for _, name := range names {
		d.await("a successful "+name, func() (yes bool) {
			d.note(func() { yes = d.succeeded[name].After(since) })
			return yes
		})
	}
}

// awaitRefusals waits until the load has felt an outage.
func (d *drill) awaitRefusals() {
	d.row.Helper()
	before := d.refusals()
	d.await("requests to be refused", func() bool { return d.refusals() >= before+2*len(journeys) })
}

// awaitLogged waits until the functions have logged some text anew.
func (d *drill) awaitLogged(text string) {
	d.row.Helper()
	logged := func() (n int) {
		time.Sleep(200 * time.Millisecond) // the logs are long
		for _, replica := range d.Replicas {
			if replica.Name() != topology.Gateway.Name {
				n += strings.Count(replica.Log.String(), text)
			}
		}
		return n
	}
	before := logged()
	d.await("a log to say "+text, func() bool { return logged() > before })
}

// roll replaces replicas one by one, as a rollout does.
func (d *drill) roll(replicas []*fleet.Replica) {
	for _, replica := range replicas {
		require.NoError(d.row, replica.Replace(), "%s did not stop cleanly", replica.Name())
	}
}

// restart leaves no old replica at work beside a new one.
func (d *drill) restart(replicas []*fleet.Replica) {
	for _, replica := range replicas {
		replica.Kill()
	}
	for _, replica := range replicas {
		replica.Start()
	}
}

// needing returns the replicas of the functions that are given a secret or an address.
func (d *drill) needing(need topology.Need) (replicas []*fleet.Replica) {
	for _, function := range d.Functions {
		if slices.Contains(function.Needs, need) {
			replicas = append(replicas, d.Of(function)...)
		}
	}
	return replicas
}

// loadHeader tells the load's own requests to the peers from the platform's.
const loadHeader = "X-Load"

// watched enters in the ledger every request of the load that fails.
type watched struct {
	http.RoundTripper
	ledger *ledger
}

func (w watched) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Header.Set(loadHeader, "yes")
	response, err := w.RoundTripper.RoundTrip(r)
	switch {
	case r.Context().Err() != nil:
	case err != nil:
		w.ledger.refused("no answer")
	case response.StatusCode > http.StatusInternalServerError || response.StatusCode == http.StatusTooManyRequests:
		w.ledger.refused(response.Status)
	case response.StatusCode == http.StatusInternalServerError && !slices.Contains(topology.SOAPPaths, r.URL.Path): // where every fault has it
		w.ledger.breach("%s answered 500 to request %s", r.URL.Path, response.Header.Get("X-Request-Id"))
	}
	return response, err
}
