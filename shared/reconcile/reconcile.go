// Package reconcile compares a bank's statement with the stored payments, for the command line and the portal alike.
package reconcile

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/payment"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
)

// Reconciler books statements.
type Reconciler struct {
	SQL *sqlstore.Store
	Now func() time.Time
	// Confirm marks as paid what a statement shows and no bank message confirmed.
	Confirm bool
	// Proposer, if set, is the administrator in whose name that is only proposed.
	Proposer string
	// Audit makes the record that is filed with a payment's change.
	Audit func(paymentID string) audit.Record
}

// Run returns how many of a statement's entries agree, and all that differs. Running it again does no harm.
func (r Reconciler) Run(ctx context.Context, s payment.Statement) (agreed int, _ []payment.Difference, _ error) {
	payments, err := r.concerning(ctx, s)
	if err != nil {
		return 0, nil, err
	}
	claims, differences := s.Match(payments)
	for _, id := range slices.Sorted(maps.Keys(claims)) {
		found, err := r.book(ctx, id, s.Account, claims[id])
		if err != nil {
			return 0, nil, err
		}
		agreed, differences = agreed+len(claims[id])-len(found), append(differences, found...)
	}
	return agreed, differences, nil
}

// concerning returns the payments that a statement names, and those that it should.
func (r Reconciler) concerning(ctx context.Context, s payment.Statement) ([]payment.Payment, error) {
	var payments []payment.Payment
	for _, entry := range s.Entries {
		for _, stamp := range entry.Stamps() {
			if p, err := r.SQL.PaymentByStamp(ctx, stamp); err == nil {
				payments = append(payments, p.Payment)
			} else if !errors.Is(err, fault.PaymentUnknown) {
				return nil, err
			}
		}
	}
	if s.Until.IsZero() {
		return payments, nil
	}
	for p, err := range r.SQL.Payments(ctx, sqlstore.PaymentFilter{PaidFrom: s.From, PaidUntil: s.Until}) {
		if err != nil {
			return nil, err
		}
		payments = append(payments, p.Payment)
	}
	return payments, nil
}

func (r Reconciler) book(ctx context.Context, id string, account payment.IBAN, claims []payment.Claim) (differences []payment.Difference, err error) {
	stored, err := r.SQL.Payment(ctx, id)
	if err != nil {
		return nil, err
	}
	_, err = r.SQL.UpdatePayment(ctx, stored, func(p *payment.Payment) error {
		differences = p.Book(account, claims, r.Now())
		for _, d := range differences {
			if d.Kind == payment.NotConfirmed && r.Confirm {
				return p.Confirm(payment.Proposal{Stamp: d.Stamp, Payer: d.Entry.Payer, Reason: "statement entry " + d.Entry.Reference, At: d.Entry.Booked, By: r.Proposer}, r.Now())
			}
		}
		return nil
	}, r.Audit(id))
	return differences, err
}
