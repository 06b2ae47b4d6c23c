// Package evidencesend submits messages to Domibus and follows them until the other gateway's
// receipt. It sends at least once, always under the same id, which the gateway takes only once.
package evidencesend

import (
	"cmp"
	"context"
	"errors"

	"golang.org/x/sync/semaphore"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

const parallelCalls = 8

// New returns the function.
func New() *host.Function { return host.New(topology.EvidenceSend, assemble) }

type function struct {
	*exchange.Manager
	gateway domibus.Client
	// memory bounds the bytes of the messages that are being submitted.
	memory *semaphore.Weighted
}

func assemble(app *host.App) {
	f := &function{Manager: exchange.New(app), memory: semaphore.NewWeighted(2 * int64(app.Config.Limits.EvidenceMessage))}
	f.gateway = f.Gateway(app)
	host.On(app, events.EvidenceMessageDue, f.look)
	app.OnTick(topology.Deliver, f.sweep)
}

func (f *function) look(ctx context.Context, hint events.Message) error {
	m, err := f.SQL.Message(ctx, hint.MessageID, false)
	if errors.Is(err, sqlstore.ErrMissing) { // the database was restored to before it
		return nil
	} else if err != nil {
		return err
	}
	return f.attend(ctx, m)
}

func (f *function) sweep(ctx context.Context) error {
	return sweep.All(ctx, func(limit int) ([]evidencestore.Message, error) { return f.SQL.DueMessages(ctx, false, f.Now(), limit) },
		parallelCalls, f.attend)
}

// attend does what is due: claim, submit, ask, record. Dying at any point leads to a repeat.
func (f *function) attend(ctx context.Context, m evidencestore.Message) error {
	var claimed bool
	m, err := f.UpdateMessage(ctx, m, func(m *evidence.Message) { claimed = m.Claim(f.Now(), f.Now().Add(exchange.Lease)) })
	if err != nil || !claimed {
		return err
	}
	var failure error
	if m.State == evidence.Queued {
		if failure = f.submit(ctx, m.Message); failure == nil {
			if m, err = f.UpdateMessage(ctx, m, (*evidence.Message).Submitted); err != nil {
				return err
			}
		}
	}
	record := func(*evidence.Message) {}
	if failure == nil {
		record, failure = f.follow(ctx, m.MessageID)
	}
	var problem string
	if f.Blame(ctx, m.Header, failure) != nil {
		problem = failure.Error()
	}
	if isFinal(failure) && m.State == evidence.Queued && m.Action == ebms.Response {
		// Before the message is given up, so that dying here leads to a repeat.
		_, err := f.Provisions.Update(ctx, m.Exchange, func(p *provide.Provision) error { p.Unsendable(m.MessageID, f.Now()); return nil })
		if err != nil && !errors.Is(err, sqlstore.ErrMissing) {
			return err
		}
	}
	current, err := f.Settings.Current(ctx)
	if err != nil {
		return err
	}
	_, err = f.UpdateMessage(ctx, m, func(m *evidence.Message) {
		if record(m); isFinal(failure) && m.State == evidence.Queued {
			m.Fail(problem)
		}
		m.Postpone(problem, f.Now(), current.EvidenceDelivery)
	})
	return err
}

func (f *function) submit(ctx context.Context, m evidence.Message) error {
	size := min(m.Size(), int64(f.Config.Limits.EvidenceMessage))
	if err := f.memory.Acquire(ctx, size); err != nil {
		return err
	}
	defer f.memory.Release(size)
	whole, err := f.Load(ctx, m)
	if err != nil {
		return err
	}
	return f.gateway.Submit(ctx, whole)
}

// follow asks the gateway what has become of a message, and returns the change that records it.
func (f *function) follow(ctx context.Context, id string) (func(*evidence.Message), error) {
	nothing := func(*evidence.Message) {}
	switch status, err := f.gateway.Status(ctx, id); {
	case err != nil:
		return nothing, err
	case status.Delivered():
		return (*evidence.Message).Arrived, nil
	case status.Unknown():
		return (*evidence.Message).Lost, nil
	case status.Deleted():
		return func(m *evidence.Message) { m.Fail("the gateway has deleted it, and no longer says whether it arrived") }, nil
	case status.Failed():
		cause, err := f.gateway.Cause(ctx, id)
		if err != nil {
			return nothing, err
		}
		return func(m *evidence.Message) { m.Fail(cmp.Or(cause, string(status))) }, nil
	}
	return nothing, nil
}

// isFinal reports whether submitting again could not help.
func isFinal(err error) bool {
	refusal, refused := errors.AsType[*domibus.Fault](err)
	_, tooLarge := errors.AsType[*domibus.TooLarge](err)
	return refused && refusal.Permanent() || tooLarge || errors.Is(err, s3store.ErrGone)
}
