package publish

import (
	"context"
	"encoding/json"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/telemetry"
)

// NewNotice returns a notice that joins the request's trace.
func NewNotice[D events.Exchange | events.Message](ctx context.Context, kind events.Type, data D, now time.Time) events.Notice {
	raw, _ := json.Marshal(data) // strings cannot fail
	return events.Notice{ID: uuid.Must(uuid.NewV7()).String(), Type: kind, Time: now, Data: raw, TraceParent: telemetry.TraceParent(ctx)}
}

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
