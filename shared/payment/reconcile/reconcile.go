// Package reconcile compares a bank's statements with the stored payments, for the command line and the portal alike.
package reconcile

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Reconciler books statements.
type Reconciler struct {
	SQL *paymentstore.Store
	Now func() time.Time
	// Confirm marks as paid what a statement shows and no bank message confirmed.
	Confirm bool
	// Proposer, if set, is the administrator in whose name that is only proposed.
	Proposer string
	// Audit makes the record that is filed with a payment's change.
	Audit func(paymentID string) audit.Record
}

// Result is how one statement compares.
type Result struct {
	payment.Statement
	Agreed      int
	Differences []payment.Difference
	// Warning is set for a page whose statement has not been read whole.
	Warning lang.Text

	claims map[string][]payment.Claim
}

// Run compares the statements of one file. Running it again does no harm.
func (r Reconciler) Run(ctx context.Context, statements []payment.Statement) ([]Result, error) {
	owners, err := r.owners(ctx, statements)
	if err != nil {
		return nil, err
	}
	// All are booked before any is judged, since a later one may hold what an earlier one lacks.
	results := make([]Result, len(statements))
	for i, s := range statements {
		results[i].Statement = s
		results[i].claims, results[i].Differences = s.Match(owners)
		if err := r.book(ctx, results[i]); err != nil {
			return nil, err
		}
	}
	// A payment that a credit or a reversal names in any way has its own line, and is not called missing too.
	reported := map[string]bool{}
	for _, s := range statements {
		for _, entry := range s.Entries {
			for _, stamp := range entry.Stamps() {
				reported[owners[stamp]] = reported[owners[stamp]] || !entry.Unexplained
			}
		}
	}
	for i := range results {
		if err := errors.Join(r.judge(ctx, &results[i]), r.findMissing(ctx, &results[i], reported)); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// owners finds the payment of each stamp in the statements.
func (r Reconciler) owners(ctx context.Context, statements []payment.Statement) (map[string]string, error) {
	owners := map[string]string{}
	for _, s := range statements {
		for _, entry := range s.Entries {
			for _, stamp := range entry.Stamps() {
				if p, err := r.SQL.PaymentByStamp(ctx, stamp); err == nil {
					owners[stamp] = p.ID
				} else if !errors.Is(err, payment.ErrPaymentUnknown) {
					return nil, err
				}
			}
		}
	}
	return owners, nil
}

func (r Reconciler) book(ctx context.Context, result Result) error {
	err := r.each(ctx, result, func(p *payment.Payment) error {
		p.Book(result.Statement, result.claims[p.ID], r.Now())
		return nil
	})
	if err != nil || result.Page.Number == 0 {
		return err
	}
	// Only now, so that a page whose booking broke off does not count as read.
	return r.SQL.KeepPage(ctx, result.Page)
}

func (r Reconciler) judge(ctx context.Context, result *Result) error {
	agreed, found := map[string]int{}, map[string][]payment.Difference{}
	err := r.each(ctx, *result, func(p *payment.Payment) error {
		agreed[p.ID], found[p.ID] = p.Judge(result.Statement, result.claims[p.ID])
		for _, d := range found[p.ID] {
			if d.Kind == payment.NotConfirmed && r.Confirm {
				word := payment.Proposal{
					Stamp: d.Stamp, Payer: d.Entry.Payer, Reason: "statement entry " + d.Entry.Reference(), At: d.Entry.Booked, By: r.Proposer,
				}
				if word.At.IsZero() {
					word.At = r.Now()
				}
				return p.Confirm(word, r.Now())
			}
		}
		return nil
	})
	for _, id := range slices.Sorted(maps.Keys(found)) {
		result.Agreed, result.Differences = result.Agreed+agreed[id], append(result.Differences, found[id]...)
	}
	return err
}

// each updates the payments that a statement names. change may run more than once for one.
func (r Reconciler) each(ctx context.Context, result Result, change func(*payment.Payment) error) error {
	for _, id := range slices.Sorted(maps.Keys(result.claims)) {
		stored, err := r.SQL.Payment(ctx, id)
		if err == nil {
			_, err = r.SQL.UpdatePayment(ctx, stored, change, r.Audit(id))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r Reconciler) findMissing(ctx context.Context, result *Result, reported map[string]bool) error {
	if result.Until.IsZero() {
		return nil
	}
	if result.Page.Number > 0 {
		if unread, err := r.SQL.UnreadPage(ctx, result.Page.Set); err != nil || unread > 0 {
			result.Warning = lang.Text{
				LT: fmt.Sprintf("Šio išrašo %d puslapis dar neperskaitytas, todėl neįskaitytų mokėjimų neieškota.", unread),
				EN: fmt.Sprintf("Page %d of this statement has not been read yet, so no payment is called missing.", unread),
			}
			return err
		}
	}
	for p, err := range r.SQL.Payments(ctx, paymentstore.PaymentFilter{PaidFrom: result.From, PaidUntil: result.Until}) {
		if err != nil {
			return err
		}
		if d, lacks := result.Lacks(p.Payment); lacks && !reported[p.ID] {
			reported[p.ID], result.Differences = true, append(result.Differences, d)
		}
	}
	return nil
}
