//go:build full

package faults

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

const (
	// provisions is how many requests we answer, at least. Our own come on top.
	provisions = 200
	atOnce     = 24
	// Each fault comes in every round.
	rounds   = 2
	patience = 10 * time.Minute
)

// plot is how one exchange goes. play does the outsiders' part, and returns the check of the
// outcome, which runs once every timer has run out.
type plot struct {
	name string
	// provides and requests say on which sides it makes an exchange.
	provides, requests bool
	play               func(context.Context, *fleet.Node) (func(testing.TB), error)
}

// plots are played in turn.
var plots = slices.Concat(providing, requesting[:len(requesting)/2], providing, requesting[len(requesting)/2:])

type ending struct {
	check func(testing.TB)
	err   error
}

// ordeal keeps a node busy while things go wrong.
type ordeal struct {
	*fleet.Node
	deadline time.Time

	started, provided, requested int
	endings                      chan ending
	checks                       []func(testing.TB)

	gatewayDown, repliesLost atomic.Bool
	refused                  atomic.Int64
}

func TestEveryEvidenceRequestIsAnsweredOnce(t *testing.T) {
	o := &ordeal{endings: make(chan ending, atOnce)}
	// A Lithuanian document needs a sign-in. What a kill does to one is in the failure table.
	signIn := []topology.Function{topology.SignIn, topology.ProviderCallback}
	o.Node = fleet.StartNode(t, fleet.Options{Functions: slices.Concat(fleet.Requesters, signIn), Replicas: 2, Chaos: chaos}, o.meddle)
	began := time.Now()
	o.deadline = began.Add(patience)

	faults := []func(){o.stopGateway, o.loseReplies, o.killS3}
	for _, function := range o.Functions {
		if function.Lane != topology.SignIns {
			faults = append(faults, func() { o.killAtWork(function) })
		}
	}
	faults = slices.Repeat(faults, rounds)
	for i, fault := range faults {
		o.busyUntil("more exchanges", func() bool { return o.provided >= provisions*(i+1)/len(faults) })
		fault()
	}
	o.await("the end of every plot", func() bool { o.collect(); return len(o.checks) == o.started })

	o.await("every message to be handled or delivered", o.isQuiet)
	o.Advance(fleet.Timers)
	o.await("the abandoned exchanges to time out", func() bool { return o.count("exchanges WHERE ended_at IS NULL") == 0 && o.isQuiet() })
	for _, check := range o.checks {
		check(t)
	}
	require.Equal(t, o.provided, o.count("exchanges WHERE side = 'providing'"), "a repeated request began an exchange")
	// A portal that gets no reply orders again. Nobody has the first order's address, so it asks no country.
	require.Equal(t, o.requested, o.count("exchanges WHERE side = 'requesting' AND country <> ''"))
	require.Zero(t, o.count("evidence_messages WHERE flagged"))

	files := o.files()
	require.Greater(t, files, o.started)
	o.Advance(max(config.Defaults().Lifetimes.MessageLog, config.Defaults().Lifetimes.EvidenceIdentity) + time.Minute)
	o.await("retention", func() bool { return o.files() == 0 && o.count("exchanges WHERE NOT anonymised") == 0 })

	o.RequireTrouble(signIn...)
	t.Logf("%d provisions and %d retrievals took %v: Domibus refused %d calls and was sent %d messages again, S3 failed %d times, and retention took %d files",
		o.provided, o.requested, time.Since(began).Round(time.Second), o.refused.Load(), o.resubmitted(), o.s3Failures(), files)
}

// await polls until something has happened.
func (o *ordeal) await(what string, happened func() bool) {
	o.poll(what, 100*time.Millisecond, happened)
}

// busyUntil is await with new exchanges starting all the while, so that a fault finds one to strike.
func (o *ordeal) busyUntil(what string, happened func() bool) {
	o.poll(what, 5*time.Millisecond, func() bool {
		if o.collect(); o.started-len(o.checks) < atOnce {
			o.start(plots[o.started%len(plots)])
		}
		return happened()
	})
}

func (o *ordeal) poll(what string, every time.Duration, happened func() bool) {
	for ; !happened(); time.Sleep(every) {
		require.True(o.T, time.Now().Before(o.deadline), "waited in vain for %s", what)
	}
}

func (o *ordeal) start(p plot) {
	o.started++
	if p.provides {
		o.provided++
	}
	if p.requests {
		o.requested++
	}
	go func() {
		check, err := p.play(o.T.Context(), o.Node)
		if err != nil {
			err = fmt.Errorf("%s: %w", p.name, err)
		}
		o.endings <- ending{check, err}
	}()
}

func (o *ordeal) collect() {
	for len(o.endings) > 0 {
		end := <-o.endings
		require.NoError(o.T, end.err)
		o.checks = append(o.checks, end.check)
	}
}

// killAtWork kills replicas until two requests have been broken off. The clock then jumps past the
// dead ones' claims, which also takes theirs from the living.
func (o *ordeal) killAtWork(function topology.Function) {
	replicas, before := o.Of(function), o.Cut(function)
	o.busyUntil("a kill to catch "+function.Name+" at work", func() bool {
		if i := slices.IndexFunc(replicas, (*fleet.Replica).IsWorking); i >= 0 {
			time.Sleep(rand.N(20 * time.Millisecond)) // to vary how far it has got
			replicas[i].Kill()
			replicas[i].Start()
		}
		return o.Cut(function) >= before+2
	})
	o.Advance(exchange.Lease)
}

func (o *ordeal) killS3() {
	o.S3.Kill()
	before := o.s3Failures()
	o.busyUntil("S3 to be missed", func() bool { return o.s3Failures() >= before+atOnce })
	o.S3.Start()
	o.Advance(exchange.Lease)
}

func (o *ordeal) stopGateway() {
	before := o.refused.Load()
	o.gatewayDown.Store(true)
	o.busyUntil("Domibus to be missed", func() bool { return o.refused.Load() >= before+atOnce })
	o.gatewayDown.Store(false)
}

// loseReplies has Domibus take messages without saying so.
func (o *ordeal) loseReplies() {
	before := o.resubmitted()
	o.repliesLost.Store(true)
	o.busyUntil("a message to be submitted again", func() bool { return o.resubmitted() > before })
	o.repliesLost.Store(false)
}

// meddle stands between the functions and their peers.
func (o *ordeal) meddle(w http.ResponseWriter, r *http.Request, peers http.Handler) {
	switch ours := strings.Contains(r.URL.Path, "/domibus/LT/"); {
	case ours && o.gatewayDown.Load():
		if o.refused.Add(1)%2 == 0 {
			panic(http.ErrAbortHandler)
		}
		w.WriteHeader(http.StatusServiceUnavailable)
	case ours && o.repliesLost.Load() && isSubmission(r):
		peers.ServeHTTP(httptest.NewRecorder(), r)
		panic(http.ErrAbortHandler)
	default:
		peers.ServeHTTP(w, r)
	}
}

func isSubmission(r *http.Request) bool {
	body, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(body))
	return bytes.Contains(body, []byte("submitRequest"))
}

func (o *ordeal) resubmitted() int {
	return len(slices.DeleteFunc(o.Peers.Network.Log(), func(e accesspoint.Entry) bool { return e.Submissions == 1 }))
}

func (o *ordeal) s3Failures() (n int) {
	for _, replica := range o.Replicas {
		n += strings.Count(replica.Log.String(), "s3: ")
	}
	return n
}

// isQuiet reports whether every message that was sent to us is stored, and none needs attention.
func (o *ordeal) isQuiet() bool {
	toUs := slices.DeleteFunc(o.Peers.Network.Log(), func(e accesspoint.Entry) bool { return e.To != o.Evidence.Gateway.Party })
	return o.count("evidence_messages WHERE incoming") >= len(toUs) && o.count("evidence_messages WHERE wake_at IS NOT NULL") == 0
}

func (o *ordeal) count(rows string) (n int) {
	require.NoError(o.T, o.Store.DB.QueryRowContext(o.T.Context(), "SELECT count(*) FROM "+rows).Scan(&n))
	return n
}

// files counts what the server lists, without the platform's own store code.
func (o *ordeal) files() (n int) {
	address, err := url.Parse(o.S3.URL)
	require.NoError(o.T, err)
	for pages := s3.NewListObjectsV2Paginator(rig.S3Client(address), &s3.ListObjectsV2Input{Bucket: new(address.Path[1:])}); pages.HasMorePages(); {
		page, err := pages.NextPage(o.T.Context())
		require.NoError(o.T, err)
		n += len(page.Contents)
	}
	return n
}
