package ratelimit

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// Day is the window of a daily quota. Like any other, it starts with its first use.
const Day = 24 * time.Hour

// Quota bounds something that costs money, or that troubles a person.
type Quota struct {
	// Name tells its counter from all others. It is stored as a plain hash, so blind what could be guessed.
	Name   string        `json:"name"`
	Most   int           `json:"-"`
	Within time.Duration `json:"within"`
	// Of completes the refusal: "the limit is 5 in 10m0s for one ...".
	Of string `json:"-"`
}

func (q Quota) count(ctx context.Context, counter Counter, n int) (int, error) {
	return counter.Count(ctx, fmt.Sprintf("quota %v %s", q.Within, q.Name), n, q.Within)
}

// Spend takes one from every quota, or from none. So a caller who is past their own limit
// cannot use up one that is shared with others.
func Spend(ctx context.Context, counter Counter, quotas ...Quota) error {
	for i, q := range quotas {
		used, err := q.count(ctx, counter, 1)
		if err != nil {
			return err
		}
		if used > q.Most {
			refusal := fault.TooManyAttempts.Saying(fmt.Sprintf("the limit is %d in %v for one %s", q.Most, q.Within, q.Of))
			return errors.Join(refusal, Refund(ctx, counter, quotas[:i+1]...))
		}
	}
	return nil
}

// Refund gives back what Spend took.
func Refund(ctx context.Context, counter Counter, quotas ...Quota) error {
	for _, q := range quotas {
		if _, err := q.count(ctx, counter, -1); err != nil {
			return err
		}
	}
	return nil
}
