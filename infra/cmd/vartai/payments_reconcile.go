package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/reconcile"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
)

// reconcile fails if any difference is left, so that a daily job can raise it.
func (l *paymentsRun) reconcile(ctx context.Context) error {
	raw, err := check.Read(l.subject)
	if err != nil {
		return err
	}
	file, err := statement.Read(raw, statement.Options{MaxUnpacked: int(check.MaxFileSize), Columns: l.columns})
	if err != nil {
		return fmt.Errorf("%s: %w", l.subject, err)
	}
	reconciler := reconcile.Reconciler{
		SQL: l.sql.PaymentStore, Now: time.Now, Confirm: l.confirmAll, Audit: func(id string) audit.Record { return l.record(ctx, id) },
	}
	results, err := reconciler.Run(ctx, file.Statements)
	if err != nil {
		return err
	}
	t := newTable(l.out)
	for _, warning := range file.Warnings {
		t.row("warning: " + warning.EN)
	}
	var outcome error
	for _, result := range results {
		if l.printResult(t, result) > 0 {
			outcome = errReported
		}
	}
	return errors.Join(t.Flush(), outcome)
}

// printResult returns the number of differences that are left.
func (l *paymentsRun) printResult(t table, r reconcile.Result) (left int) {
	covers, differences := string(r.Account), r.Differences
	if !r.Until.IsZero() {
		covers += " from " + localTime(r.From) + " until " + localTime(r.Until)
	}
	if r.Currency != "" && r.Currency != payment.EUR {
		covers += " in " + string(r.Currency)
	}
	t.row(fmt.Sprintf("%s. Agreed: %d. Differences: %d.", covers, r.Agreed, len(differences)))
	if r.Warning.EN != "" {
		t.row("warning: " + r.Warning.EN)
	}
	if len(differences) > 0 {
		t.row("DIFFERENCE", "PAYMENT", "ENTRY", "BOOKED", "AMOUNT", "DETAIL")
	}
	for _, d := range differences {
		amount := d.Entry.Amount.String() + " " + string(d.Entry.Currency)
		switch left++; {
		case d.Kind == payment.NotCredited:
			amount, d.Detail = d.Detail, "stamp "+d.Stamp
		case d.Kind == payment.Unreadable:
			amount, d.Detail = "", d.Detail+": "+d.Entry.Text
		case d.Payment == "":
			d.Detail = d.Entry.Payer + ": " + d.Entry.Text
		case d.Kind == payment.NotConfirmed && l.confirmAll:
			left, d.Detail = left-1, "now marked as paid; the service will be told"
		}
		t.row(string(d.Kind), d.Payment, d.Entry.Reference(), localTime(d.Entry.Booked), amount, d.Detail)
	}
	return left
}

func columnsFlag(flags *flag.FlagSet, prefix string, into *statement.Columns) {
	flags.Func("columns", prefix+"a `LIST` such as date=Day,amount=4, for a CSV statement whose headings are not known",
		func(list string) (err error) {
			*into, err = statement.ParseColumns(list)
			return err
		})
}
