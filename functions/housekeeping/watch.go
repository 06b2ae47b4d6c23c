package housekeeping

import (
	"context"
	"errors"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
)

// gauges describe stored state, so they are right whichever replica reports them.
type gauges struct {
	outboxAge, certificateExpiry, deadLetters, flagged, flaggedMessages, redisLacks, lastWatch metric.Float64Gauge
}

func newGauges(app *host.App) gauges {
	gauge := func(name, unit string) metric.Float64Gauge {
		g, err := app.Telemetry.Meter.Float64Gauge(name, metric.WithUnit(unit))
		app.Check(err)
		return g
	}
	return gauges{
		outboxAge:         gauge("vartai.outbox.age", "s"),
		certificateExpiry: gauge("vartai.certificate.expiry", "s"),
		deadLetters:       gauge("vartai.dead_letters.last_hour", "{event}"),
		flagged:           gauge("vartai.payments.flagged", "{payment}"),
		flaggedMessages:   gauge("vartai.evidence.flagged.last_day", "{message}"),
		redisLacks:        gauge("vartai.redis.guarantee.off", "{guarantee}"),
		lastWatch:         gauge("vartai.watch.time", "s"),
	}
}

func (f *function) watch(ctx context.Context) error {
	payments, exchanges := paymentstore.New(f.sql), evidencestore.New(f.sql)
	now := f.now()
	for owner, c := range f.config.AllCertificates() {
		if c.Certificate != nil {
			f.gauges.certificateExpiry.Record(ctx, float64(c.Certificate.NotAfter.Unix()), metric.WithAttributes(
				attribute.String("kind", owner.Kind), attribute.String("owner", owner.ID), attribute.String("key", keys.Fingerprint(c.Key))))
		}
	}
	dead, deadErr := f.sql.DeadLettersSince(ctx, now.Add(-time.Hour))
	flagged, flaggedErr := payments.PaymentsFlagged(ctx)
	messages, messagesErr := exchanges.FlaggedMessages(ctx, now.Add(-24*time.Hour), sweep.Batch)
	if err := errors.Join(deadErr, flaggedErr, messagesErr, f.watchRedis(ctx),
		f.watchOutbox(ctx, "audit", f.audit.Oldest), f.watchOutbox(ctx, "evidence", exchanges.OldestOpenMessage),
		f.watchOutbox(ctx, "notices", f.sql.OldestNotice), f.watchOutbox(ctx, "payments", payments.OldestDuePayment)); err != nil {
		return err
	}
	f.gauges.deadLetters.Record(ctx, float64(dead))
	f.gauges.flagged.Record(ctx, float64(flagged))
	f.gauges.flaggedMessages.Record(ctx, float64(len(messages)))
	// A gauge goes on showing its last value. This one tells whether the others are current.
	f.gauges.lastWatch.Record(ctx, float64(now.Unix()))
	return nil
}

func (f *function) watchRedis(ctx context.Context) error {
	if f.config.Sandbox { // its stand-in gives none
		return nil
	}
	guarantees, err := f.redis.Guarantees(ctx)
	for _, g := range guarantees {
		off := 0.0
		if said, _ := f.redisLacks.Swap(g.Name, g.Lack); g.Lack != "" {
			if off = 1; said != g.Lack {
				f.log.WarnContext(ctx, "Redis lacks a guarantee", "guarantee", g.Name, "cause", g.Lack)
			}
		}
		f.gauges.redisLacks.Record(ctx, off, metric.WithAttributes(attribute.String("guarantee", g.Name)))
	}
	return err
}

func (f *function) watchOutbox(ctx context.Context, name string, oldest func(context.Context) (time.Time, error)) error {
	since, err := oldest(ctx)
	if err != nil {
		return err
	}
	var age time.Duration
	if !since.IsZero() {
		age = max(0, f.now().Sub(since))
	}
	f.gauges.outboxAge.Record(ctx, age.Seconds(), metric.WithAttributes(attribute.String("outbox", name)))
	return f.volumes.RaiseVolume(ctx, staffstore.Backlog, f.now(), int64(age.Seconds()))
}
