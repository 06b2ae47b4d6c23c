package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/payment"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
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
	payments, err := l.concerning(ctx, s)
	if err != nil {
		return 0, err
	}
	claims, differences := s.Match(payments)
	agreed := 0
	for _, id := range slices.Sorted(maps.Keys(claims)) {
		found, err := l.book(ctx, id, s.Account, claims[id])
		if err != nil {
			return 0, err
		}
		agreed, differences = agreed+len(claims[id])-len(found), append(differences, found...)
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

// concerning returns the payments that a statement names, and those that it should.
func (l *ledger) concerning(ctx context.Context, s payment.Statement) ([]payment.Payment, error) {
	var payments []payment.Payment
	for _, entry := range s.Entries {
		for _, stamp := range entry.Stamps() {
			if p, err := l.sql.PaymentByStamp(ctx, stamp); err == nil {
				payments = append(payments, p.Payment)
			} else if !errors.Is(err, fault.PaymentUnknown) {
				return nil, err
			}
		}
	}
	if s.Until.IsZero() {
		return payments, nil
	}
	for p, err := range l.sql.Payments(ctx, sqlstore.PaymentFilter{PaidFrom: s.From, PaidUntil: s.Until}) {
		if err != nil {
			return nil, err
		}
		payments = append(payments, p.Payment)
	}
	return payments, nil
}

func (l *ledger) book(ctx context.Context, id string, account payment.IBAN, claims []payment.Claim) (differences []payment.Difference, err error) {
	stored, err := l.sql.Payment(ctx, id)
	if err != nil {
		return nil, err
	}
	_, err = l.sql.UpdatePayment(ctx, stored, func(p *payment.Payment) error {
		differences = p.Book(account, claims, time.Now())
		for _, d := range differences {
			if d.Kind == payment.NotConfirmed && l.confirmAll {
				return p.Confirm(d.Stamp, d.Entry.Payer, "statement entry "+d.Entry.Reference, d.Entry.Booked, time.Now())
			}
		}
		return nil
	})
	return differences, err
}
