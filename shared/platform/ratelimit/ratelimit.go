// Package ratelimit holds callers to limits that all replicas share.
package ratelimit

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// maxCallers bounds the memory spent on a flood from many addresses.
const maxCallers = 50_000

// Counter is the count that replicas share.
type Counter interface {
	Count(ctx context.Context, name string, n int, ttl time.Duration) (int, error)
}

// Limiter allows each caller so many requests in each minute of the clock.
//
// A replica takes requests from the shared count a hundredth of the limit at a time, which saves
// most round trips. No more than the limit ever gets through. A caller may be refused early, by
// what replicas have taken and not used.
type Limiter struct {
	counter Counter
	now     func() time.Time
	kind    string
	limit   int
	// unit is what the limit counts.
	unit string

	mu     sync.Mutex
	minute int64
	shares map[string]share
}

type share struct {
	left int
	last bool // the shared count has no more
}

// New makes a limiter for one kind of caller, such as "address".
func New(counter Counter, now func() time.Time, kind string, perMinute int) *Limiter {
	return &Limiter{counter: counter, now: now, kind: kind, limit: perMinute, unit: "requests"}
}

// Counting makes the limit one of something else than requests, of which Take takes many at once.
func (l *Limiter) Counting(unit string) *Limiter {
	l.unit = unit
	return l
}

// Allow returns fault.TooMany once the caller is past the limit, or the counter's own error.
func (l *Limiter) Allow(ctx context.Context, caller string) error { return l.Take(ctx, caller, 1) }

// Take is Allow for n units.
func (l *Limiter) Take(ctx context.Context, caller string, n int) error {
	minute := l.now().Unix() / 60
	allowed, last := l.spend(minute, caller, share{}, n)
	if !allowed && !last {
		batch := max(n, l.limit/100)
		total, err := l.counter.Count(ctx, fmt.Sprintf("%s:%d:%s", l.kind, minute, caller), batch, 2*time.Minute)
		if err != nil {
			return err
		}
		granted := max(0, min(batch, l.limit-(total-batch)))
		allowed, _ = l.spend(minute, caller, share{granted, total >= l.limit}, n)
	}
	if !allowed {
		return fault.TooMany.Saying(fmt.Sprintf("the limit is %d %s a minute from one %s", l.limit, l.unit, l.kind))
	}
	return nil
}

// spend adds to the caller's share and takes n from it.
func (l *Limiter) spend(minute int64, caller string, more share, n int) (allowed, last bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if minute < l.minute { // the minute ended while this request waited
		return more.left >= n, false
	}
	if minute > l.minute || l.shares == nil || len(l.shares) >= maxCallers {
		l.minute, l.shares = minute, map[string]share{}
	}
	s := l.shares[caller]
	s.left, s.last = s.left+more.left, s.last || more.last
	if allowed = s.left >= n; allowed {
		s.left -= n
	}
	l.shares[caller] = s
	return allowed, s.last
}
