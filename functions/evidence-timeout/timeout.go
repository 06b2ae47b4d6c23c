// Package evidencetimeout ends the exchanges whose time is up. It also asks again for any work
// that nobody has taken, so that a lost event or a killed function costs only time.
package evidencetimeout

import (
	"context"
	"errors"

	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

const parallelReminders = 8

// New returns the function.
func New() *host.Function { return host.New(topology.EvidenceTimeout, assemble) }

type function struct{ *exchange.Manager }

func assemble(app *host.App) {
	f := function{exchange.New(app)}
	app.OnTick(topology.Expire, func(ctx context.Context) error {
		return errors.Join(f.Provisions.Wake(ctx), f.Retrievals.Wake(ctx), f.remindOfMessages(ctx))
	})
}

func (f function) remindOfMessages(ctx context.Context) error {
	waiting, err := f.SQL.DueMessages(ctx, true, f.Now(), sweep.Batch)
	return errors.Join(err, sweep.Each(ctx, waiting, parallelReminders, func(ctx context.Context, m evidencestore.Message) error {
		// Or messages that always fail would keep the rest from being asked for.
		return errors.Join(f.SQL.Requeue(ctx, m.MessageID, f.Now()), f.Remind(ctx, f.Notice(ctx, m.Message)))
	}))
}
