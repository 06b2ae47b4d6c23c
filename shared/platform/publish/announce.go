package publish

import (
	"context"
	"time"

	"github.com/vartai-gateway/vartai/events"
)

// Outbox holds notices until the broker has them.
type Outbox interface {
	RemoveNotices(ctx context.Context, ids []string) error
}

// announceTimeout is all that a caller waits for the broker.
const announceTimeout = time.Second

// Announce tries to publish notices at once, so that nobody need wait for the relay's tick.
// Failing does no harm, since they are in the outbox.
func (p *Publisher) Announce(ctx context.Context, outbox Outbox, notices ...events.Notice) {
	ctx, cancel := context.WithTimeout(ctx, announceTimeout)
	defer cancel()
	var accepted []string
	for _, n := range notices {
		if p.Publish(ctx, n) == nil {
			accepted = append(accepted, n.ID)
		}
	}
	_ = outbox.RemoveNotices(ctx, accepted)
}
