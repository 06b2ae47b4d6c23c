package exchange

import (
	"context"
	"encoding/json"
	"errors"
	"iter"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/store"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
)

const (
	format = 1
	// Each lost race means that another change got through.
	maxRaces       = 50
	parallelSweeps = 4
	discardTimeout = 2 * time.Second
)

// Exchange is the state machine of one side.
type Exchange[T any] interface {
	*T
	Common() *evidence.Core
	Summary() evidence.Summary
	Expire(now time.Time)
	Anonymise(now time.Time)
}

// Repository holds one side's exchanges. An unknown one is sqlstore.ErrMissing.
type Repository[T any, E Exchange[T]] struct {
	manager *Manager
	side    evidence.Side
}

type document[E any] struct {
	Format   int `json:"format"`
	Exchange E   `json:"exchange"`
}

func (Repository[T, E]) decode(row evidencestore.Exchange, err error) (E, error) {
	if err != nil {
		return nil, err
	}
	stored, err := store.Read[document[E]]("exchange "+row.ID, []byte(row.Document), format)
	if err != nil {
		return nil, err
	}
	return stored.Exchange, nil
}

// Get finds an exchange by its id.
func (b Repository[T, E]) Get(ctx context.Context, id string) (E, error) {
	return b.decode(b.manager.SQL.Exchange(ctx, b.side, id))
}

// Find finds an exchange by the secret in its pages' address.
func (b Repository[T, E]) Find(ctx context.Context, secret string) (E, error) {
	return b.decode(b.manager.SQL.ExchangeByKey(ctx, b.side, evidence.Hash(secret)))
}

// List yields the exchanges that match, in the filter's order. It reads them a page at a time.
func (b Repository[T, E]) List(ctx context.Context, f evidencestore.ExchangeFilter) iter.Seq2[E, error] {
	return func(yield func(E, error) bool) {
		for row, err := range b.manager.SQL.Exchanges(ctx, b.side, f) {
			if !yield(b.decode(row, err)) {
				return
			}
		}
	}
}

// Create stores a new exchange, and settles the message that began it, if one did.
func (b Repository[T, E]) Create(ctx context.Context, e E, receipt *evidencestore.Receipt) error {
	return b.write(ctx, evidencestore.Exchange{}, evidence.Work{}, e, receipt)
}

// Update applies change to an exchange. If another request gets in first, change runs again on
// what is there then. If it returns an error, nothing is stored.
func (b Repository[T, E]) Update(ctx context.Context, id string, change func(E) error) (E, error) {
	return b.Receive(ctx, id, nil, change)
}

// Act is Update for a change that must not be made late: it first ends whatever has run out of time.
func (b Repository[T, E]) Act(ctx context.Context, id string, change func(E) error) (E, error) {
	return b.Update(ctx, id, func(e E) error {
		e.Expire(b.manager.Now())
		return change(e)
	})
}

// Receive is Update for a change that a message causes. It settles the message with the change.
func (b Repository[T, E]) Receive(ctx context.Context, id string, receipt *evidencestore.Receipt, change func(E) error) (E, error) {
	for range maxRaces {
		row, err := b.manager.SQL.Exchange(ctx, b.side, id)
		e, err := b.decode(row, err)
		if err != nil {
			return nil, err
		}
		before := e.Common().Work
		if err := change(e); err != nil {
			return e, err
		}
		if err := b.write(ctx, row, before, e, receipt); !errors.Is(err, sqlstore.ErrChanged) {
			return e, err
		}
	}
	return nil, fault.TooMany.Saying("too many requests at once for one exchange")
}

func (b Repository[T, E]) write(
	ctx context.Context, stored evidencestore.Exchange, before evidence.Work, e E, receipt *evidencestore.Receipt,
) error {
	o, core := b.manager, e.Common()
	text, err := json.Marshal(document[E]{format, e})
	if err != nil {
		return err
	}
	change := evidencestore.ExchangeChange{
		Exchange: evidencestore.Exchange{ID: core.ID, Version: stored.Version + 1, Document: string(text)},
		Core:     core, Summary: e.Summary(), Receipt: receipt,
	}
	if change.Document != stored.Document || len(core.History) > 0 || receipt != nil {
		if err := o.prepare(ctx, &change, before); err != nil {
			return err
		}
		if err := o.SQL.WriteExchange(ctx, change); err != nil {
			return err
		}
	}
	o.follow(ctx, change)
	return nil
}

func (mgr *Manager) prepare(ctx context.Context, c *evidencestore.ExchangeChange, before evidence.Work) error {
	for _, out := range c.Core.Send {
		m, err := mgr.queue(ctx, c.ID, out)
		if err != nil {
			return err
		}
		c.Messages, c.Notices = append(c.Messages, m), append(c.Notices, mgr.Notice(ctx, m))
	}
	if work := c.Core.Work; work.Task != "" && !before.Is(work) {
		c.Notices = append(c.Notices, mgr.taskNotice(ctx, c.Core))
	}
	for i, record := range c.Core.Audit {
		record.Subject, record.Details.Exchange = c.Core.Person, c.ID
		c.Core.Audit[i] = record.Stamped(ctx, mgr.Now())
	}
	return nil
}

func (mgr *Manager) taskNotice(ctx context.Context, c *evidence.Core) events.Notice {
	return events.NewNotice(c.Work.Task, events.Exchange{ExchangeID: c.ID}, mgr.Now(), telemetry.TraceParent(ctx))
}

// follow does what may fail without harm: the outbox has the notices, and files and requests expire.
func (mgr *Manager) follow(ctx context.Context, c evidencestore.ExchangeChange) {
	for _, entry := range c.Core.History {
		mgr.Log(c.Summary.Header).InfoContext(ctx, "evidence exchange", "exchange_id", c.ID, "step", entry.What, "detail", entry.Detail)
	}
	mgr.broker.Announce(ctx, mgr.SQL, c.Notices...)
	ctx, cancel := context.WithTimeout(ctx, discardTimeout)
	defer cancel()
	for _, id := range c.Core.Withdraw {
		m, err := mgr.SQL.Message(ctx, id, false)
		if err == nil {
			_, err = mgr.UpdateMessage(ctx, m, (*evidence.Message).Withdraw)
		}
		_ = mgr.Blame(ctx, c.Summary.Header, err)
	}
	if len(c.Core.Discard) > 0 {
		_ = mgr.Blame(ctx, c.Summary.Header, mgr.Files.Delete(ctx, c.Core.Discard...))
	}
	c.Core.Effects = evidence.Effects{}
}

// Work does the task that an event asks for, unless it is done or another has taken it. do
// returns the change that records its result.
func (b Repository[T, E]) Work(
	ctx context.Context, task events.Type, id string, do func(context.Context, E) (func(E, time.Time), error),
) error {
	var claimed bool
	e, err := b.Act(ctx, id, func(e E) error {
		now := b.manager.Now()
		claimed = e.Common().Work.Claim(task, now, now.Add(Lease))
		return nil
	})
	if errors.Is(err, sqlstore.ErrMissing) { // the database was restored to before it
		return nil
	} else if err != nil || !claimed {
		return err
	}
	record, err := do(ctx, e)
	if err == nil {
		_, err = b.Update(ctx, id, func(e E) error { record(e, b.manager.Now()); return nil })
	}
	return b.manager.Blame(ctx, e.Summary().Header, err)
}

// Wake ends the exchanges whose time is up, and asks again for tasks that nobody has taken.
func (b Repository[T, E]) Wake(ctx context.Context) error {
	due, err := b.manager.SQL.DueExchanges(ctx, b.side, b.manager.Now(), sweep.Batch)
	return errors.Join(err, sweep.Each(ctx, due, parallelSweeps, func(ctx context.Context, row evidencestore.Exchange) error {
		e, err := b.Update(ctx, row.ID, func(e E) error { e.Expire(b.manager.Now()); return nil })
		if err != nil || !e.Common().Work.IsDue(b.manager.Now()) {
			return err
		}
		// Or a batch of tasks that nobody takes would keep all later exchanges from ending.
		return errors.Join(b.manager.SQL.RequeueExchange(ctx, row.ID, b.manager.Now()),
			b.manager.Remind(ctx, b.manager.taskNotice(ctx, e.Common())))
	}))
}

// Anonymise removes the people from the exchanges that ended long enough ago.
func (b Repository[T, E]) Anonymise(ctx context.Context) error {
	o := b.manager
	current, err := o.Settings.Current(ctx)
	if err != nil {
		return err
	}
	due := func(limit int) ([]evidencestore.Exchange, error) {
		return o.SQL.ExchangesToAnonymise(ctx, b.side, o.Now().Add(-current.EvidenceIdentity), limit)
	}
	return sweep.All(ctx, due, parallelSweeps, func(ctx context.Context, row evidencestore.Exchange) error {
		_, err := b.Update(ctx, row.ID, func(e E) error { e.Anonymise(o.Now()); return nil })
		return err
	})
}
