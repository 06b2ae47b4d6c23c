package main

import (
	"context"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/reconcile"
	"github.com/vartai-gateway/vartai/shared/wire/camt053"
)

// reconcile fails if any difference is left, so that a daily job can raise it.
func (l *ledger) reconcile(ctx context.Context) error {
	raw, err := check.Read(l.subject)
	if err != nil {
		return err
	}
	statements, err := camt053.Read(raw)
	if err != nil {
		return fmt.Errorf("%s: %w", l.subject, err)
	}
	var outcome error
	for _, s := range statements {
		left, err := l.reconcileOne(ctx, s)
		if err != nil {
			return err
		}
		if left > 0 {
			outcome = errReported
		}
	}
	return outcome
}

func (l *ledger) reconcileOne(ctx context.Context, s payment.Statement) (left int, err error) {
	books := reconcile.Reconciler{SQL: l.sql, Now: time.Now, Confirm: l.confirmAll, Audit: func(id string) audit.Record { return l.record(ctx, id) }}
	agreed, differences, err := books.Run(ctx, s)
	if err != nil {
		return 0, err
	}

	t := newTable(l.out)
	t.row(fmt.Sprintf("%s from %s until %s. Agreed: %d. Differences: %d.", s.Account, localTime(s.From), localTime(s.Until), agreed, len(differences)))
	if len(differences) > 0 {
		t.row("DIFFERENCE", "PAYMENT", "ENTRY", "BOOKED", "AMOUNT", "DETAIL")
	}
	for _, d := range differences {
		amount := d.Entry.Amount.String() + " " + string(d.Entry.Currency)
		switch left++; {
		case d.Kind == payment.NotCredited:
			amount, d.Detail = d.Detail, "stamp "+d.Stamp
		case d.Payment == "":
			d.Detail = d.Entry.Payer + ": " + d.Entry.Text
		case d.Kind == payment.NotConfirmed && l.confirmAll:
			left, d.Detail = left-1, "now marked as paid; the service will be told"
		}
		t.row(string(d.Kind), d.Payment, d.Entry.Reference, localTime(d.Entry.Booked), amount, d.Detail)
	}
	return left, t.Flush()
}
