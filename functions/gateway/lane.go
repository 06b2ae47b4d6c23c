package gateway

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const (
	// startShare is how much sooner a new journey is refused than a step of one under way. Past
	// saturation, the work that has been done is then finished and not wasted.
	startShare = 8
	// addressShare is into how many parts a lane is cut. It takes several addresses to stop new journeys.
	addressShare = 32
)

var errOverloaded = errors.New("shed: past limits.requests_at_once, or the memory for messages")

func overloaded(limit string) error {
	return &fault.Error{Kind: fault.Unavailable, Detail: "the limit is " + limit, Cause: errOverloaded}
}

// lane is the way to the functions of one kind of journey. It refuses at once what would only wait
// there. A queue at any step stops new journeys of that kind, and holds up no other kind.
//
// An address that has its share under way queues behind itself. A burst from a busy service is then
// served, and holds up nobody else.
type lane struct {
	limit int

	mu       sync.Mutex
	underWay int
	callers  map[string]*queue
}

// queue is one address's requests. Those that have a turn are under way.
type queue struct {
	requests int
	turns    chan struct{}
}

func newLane(limit int) *lane { return &lane{limit: limit, callers: map[string]*queue{}} }

// enter takes a slot, for a request that starts a journey or for another.
func (l *lane) enter(ctx context.Context, caller string, starts bool) (leave func(), _ error) {
	limit := l.limit
	if starts {
		limit = max(1, limit/startShare)
	}
	refusal := func() error { return overloaded(fmt.Sprintf("%d requests at once", limit)) }
	q, joined := l.join(caller, limit)
	if !joined {
		return nil, refusal()
	}
	select {
	case q.turns <- struct{}{}:
	case <-ctx.Done():
		l.quit(caller, q)
		return nil, refusal()
	}
	leave = func() {
		l.add(-1)
		<-q.turns
		l.quit(caller, q)
	}
	if l.add(1) > limit {
		leave()
		return nil, refusal()
	}
	return leave, nil
}

func (l *lane) join(caller string, limit int) (*queue, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	q := l.callers[caller]
	if q == nil {
		q = &queue{turns: make(chan struct{}, max(1, l.limit/addressShare))}
		l.callers[caller] = q
	} else if q.requests >= limit {
		return nil, false
	}
	q.requests++
	return q, true
}

func (l *lane) quit(caller string, q *queue) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if q.requests--; q.requests == 0 {
		delete(l.callers, caller)
	}
}

func (l *lane) add(n int) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.underWay += n
	return l.underWay
}
