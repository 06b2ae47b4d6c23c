// Package paymentnotify tells a service the result of its payment until it acknowledges, and ends
// payments whose time is up. An event only makes it look sooner: the ticks alone would do it all.
package paymentnotify

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/payment"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/signing"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

const (
	parallelCalls = 32
	// claimSlack outlasts a call's own time-out by more than replicas' clocks should differ.
	claimSlack = 15 * time.Second
)

// New returns the function.
func New() *host.Function { return host.New(topology.PaymentNotify, assemble) }

type function struct {
	config *paymentconfig.Config
	now    func() time.Time
	sql    *paymentstore.Store
	signer signing.Signer
	http   *http.Client
	log    *slog.Logger
}

func assemble(app *host.App) {
	sql := paymentstore.New(host.Connect(app, topology.Database, sqlstore.Open))
	f := &function{paymentconfig.Of(app.Config), app.Now, sql, signing.New(app), app.PartnerClient(), app.Log}
	host.On(app, events.PaymentChanged, f.look)
	app.OnTick(topology.Sweep, f.sweep)
}

func (f *function) look(ctx context.Context, hint events.Payment) error {
	p, err := f.sql.Payment(ctx, hint.PaymentID)
	if errors.Is(err, payment.ErrPaymentUnknown) { // the database was restored to before it
		return nil
	} else if err != nil {
		return err
	}
	return f.attend(ctx, p)
}

func (f *function) sweep(ctx context.Context) error {
	return sweep.All(ctx, func(limit int) ([]paymentstore.Payment, error) { return f.sql.DuePayments(ctx, f.now(), limit) },
		parallelCalls, f.attend)
}

// attend does what is due: expire, claim, send, record. Dying at any point leads to a repeat.
func (f *function) attend(ctx context.Context, p paymentstore.Payment) error {
	// The call's time runs from before the claim, so that it cannot outlast the claim.
	calling, cancel := context.WithTimeout(ctx, f.config.Lifetimes.PartnerCall+claimSlack/3)
	defer cancel()
	var claimed bool
	p, err := f.sql.UpdatePayment(ctx, p, func(p *payment.Payment) error {
		now := f.now()
		p.Expire(now)
		claimed = p.Claim(now, now.Add(f.config.Lifetimes.PartnerCall+claimSlack))
		return nil
	})
	if err != nil || !claimed {
		return err
	}

	claim, failure := p.Delivery, ""
	if err := f.tell(calling, &p.Payment); err != nil {
		failure = err.Error()
		cause, _, _ := strings.Cut(failure, `"`) // net/http quotes a header that it cannot read, which may name the payer
		f.log.WarnContext(ctx, "a service has not acknowledged a payment's result",
			"payment_id", p.ID, "contract", p.Order.Contract, "cause", cause)
	}
	_, err = f.sql.UpdatePayment(ctx, p, func(p *payment.Payment) error {
		p.Tried(claim, failure, f.now(), f.config.Lifetimes.PaymentNotice)
		return nil
	})
	return err
}
