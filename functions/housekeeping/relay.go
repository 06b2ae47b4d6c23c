package housekeeping

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
)

const (
	// Each half of a relay starts no new batch after this long. The next tick takes the rest.
	relayBudget = 4 * time.Second

	noticeBatch    = 500
	parallelSends  = 64
	publishTimeout = 5 * time.Second
	retryAfter     = 30 * time.Second
)

// relay moves audit records from Redis into SQL, and then notices from SQL to the broker. So a
// broker that is down holds up no audit record, and fills no Redis.
func (f *function) relay(ctx context.Context) error {
	return errors.Join(f.audit.Drain(ctx, sweep.Within(relayBudget), f.sql.FileAudit), f.publishNotices(ctx, sweep.Within(relayBudget)))
}

func (f *function) publishNotices(ctx context.Context, more func() bool) error {
	for more() {
		notices, err := f.sql.TakeNotices(ctx, f.now(), f.now().Add(retryAfter), noticeBatch)
		if err != nil {
			return err
		}
		accepted, refusal := f.publishAll(ctx, notices)
		if err := f.sql.RemoveNotices(ctx, accepted); err != nil {
			return err
		}
		if refusal != nil {
			return fault.Unavailable.Because(refusal)
		}
		if len(notices) < noticeBatch {
			break
		}
	}
	return nil
}

// publishAll returns the ids that the broker accepted, and the first refusal.
func (f *function) publishAll(ctx context.Context, notices []events.Notice) (accepted []string, refusal error) {
	ctx, cancel := context.WithTimeout(ctx, publishTimeout)
	defer cancel()
	done := make(chan string, len(notices))
	var sends errgroup.Group
	sends.SetLimit(parallelSends)
	for _, notice := range notices {
		sends.Go(func() error {
			err := f.broker.Publish(ctx, notice)
			if err == nil {
				done <- notice.ID
			}
			return err
		})
	}
	refusal = sends.Wait()
	close(done)
	for id := range done {
		accepted = append(accepted, id)
	}
	return accepted, refusal
}
