package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

// paymentsRun is one run of `vartai payments`.
type paymentsRun struct {
	filter     paymentstore.PaymentFilter
	limit      int
	note       string
	confirmAll bool
	columns    statement.Columns

	sql *allstores.Stores
	// subject is the action's argument.
	action, subject string
	out             io.Writer
}

var filterFlags = []string{"contract", "correlation", "state", "flagged", "from", "to"}

var paymentActions = map[string]struct {
	run     func(*paymentsRun, context.Context) error
	subject string
	flags   []string
}{
	"list":      {(*paymentsRun).list, "", append([]string{"limit"}, filterFlags...)},
	"export":    {(*paymentsRun).export, "", filterFlags},
	"show":      {(*paymentsRun).show, "a payment's id or stamp", nil},
	"resend":    {(*paymentsRun).resend, "a payment's id or stamp", nil},
	"confirm":   {(*paymentsRun).confirm, "the stamp under which the money came", []string{"note"}},
	"resolve":   {(*paymentsRun).resolve, "a payment's or a stray answer's id", []string{"note"}},
	"reconcile": {(*paymentsRun).reconcile, "a bank statement", []string{"confirm", "columns"}},
}

func definePayments(flags *flag.FlagSet) action {
	var l paymentsRun
	open := storeFlags(flags)
	l.defineFilter(flags)
	flags.IntVar(&l.limit, "limit", 50, "list: at most `N` payments")
	flags.StringVar(&l.note, "note", "", "confirm, resolve: `TEXT` that says what was done; required")
	flags.BoolVar(&l.confirmAll, "confirm", false, "reconcile: mark as paid what the statement shows and no bank message confirmed")
	columnsFlag(flags, "reconcile: ", &l.columns)

	return func(ctx context.Context, arguments []string, out io.Writer) (err error) {
		name := arguments[0]
		act, known := paymentActions[name]
		switch l.action, l.subject, l.out = name, strings.Join(arguments[1:], ""), out; {
		case !known:
			return fmt.Errorf("%q is not one of list, show, resend, confirm, resolve, export, reconcile", name)
		case act.subject != "" && l.subject == "":
			return fmt.Errorf("%s needs %s", name, act.subject)
		case act.subject == "" && l.subject != "":
			return fmt.Errorf("%s takes only flags", name)
		case slices.Contains(act.flags, "note") && strings.TrimSpace(l.note) == "":
			return errors.New("say what was done with --note")
		}
		flags.Visit(func(f *flag.Flag) {
			if f.Name != "database" && f.Name != "data" && !slices.Contains(act.flags, f.Name) {
				err = fmt.Errorf("%s does not take --%s", name, f.Name)
			}
		})
		if err != nil {
			return err
		}
		if l.sql, err = open(ctx); err != nil {
			return err
		}
		defer l.sql.Close()
		if err := l.auditLook(ctx); err != nil {
			return err
		}
		return act.run(&l, ctx)
	}
}

func (l *paymentsRun) defineFilter(flags *flag.FlagSet) {
	day := func(into *time.Time, shift int) func(string) error {
		return func(text string) error {
			start, err := time.ParseInLocation(time.DateOnly, text, vilnius.Zone())
			if err != nil {
				return errors.New("write it as 2026-12-31")
			}
			*into = start.AddDate(0, 0, shift)
			return nil
		}
	}
	flags.StringVar(&l.filter.Contract, "contract", "", "list, export: only this contract's `PID`")
	flags.StringVar(&l.filter.Correlation, "correlation", "", "list, export: only the service's order with this `ID`")
	flags.BoolVar(&l.filter.Flagged, "flagged", false, "list, export: only what waits for an operator")
	flags.Func("from", "list, export: only those requested on this `DAY` or later, in Vilnius", day(&l.filter.From, 0))
	flags.Func("to", "list, export: only those requested on this `DAY` or earlier", day(&l.filter.Until, 1))
	flags.Func("state", fmt.Sprintf("list, export: only this `STATE`, one of %v", payment.States), func(text string) error {
		if l.filter.State = payment.State(strings.ToLower(text)); !slices.Contains(payment.States, l.filter.State) {
			return fmt.Errorf("use one of %v", payment.States)
		}
		return nil
	})
}

// find takes the subject as an id, or as the stamp that a payer reads from their bank.
func (l *paymentsRun) find(ctx context.Context) (paymentstore.Payment, error) {
	find := l.sql.Payment
	if len(l.subject) == payment.StampLength {
		find = l.sql.PaymentByStamp
	}
	p, err := find(ctx, strings.ToLower(l.subject))
	if errors.Is(err, payment.ErrPaymentUnknown) {
		return p, fmt.Errorf("no payment has the id or stamp %q", l.subject)
	}
	return p, err
}

func (l *paymentsRun) record(ctx context.Context, id string) audit.Record {
	did := audit.Admin{Action: audit.Update, Resource: "PAYMENT", ResourceID: id}
	if l.action == "resend" {
		did.Action = audit.Execute
	}
	if l.note != "" {
		did.Body = map[string]string{"note": audit.Shortened(l.note)}
	}
	return recordOf(ctx, "payments "+l.action, did)
}

// auditLook files that payers' data is about to be shown. An action that changes something is filed with its change.
func (l *paymentsRun) auditLook(ctx context.Context) error {
	look, looks := map[string]audit.Action{"list": audit.View, "show": audit.View, "export": audit.Export}[l.action]
	if !looks {
		return nil
	}
	did := audit.Admin{Action: look, Resource: "PAYMENT", ResourceID: audit.Shortened(l.subject), Body: map[string]string{
		"contract": audit.Shortened(l.filter.Contract), "correlation": audit.Shortened(l.filter.Correlation), "state": string(l.filter.State),
		"from": localTime(l.filter.From), "until": localTime(l.filter.Until),
	}}
	maps.DeleteFunc(did.Body, func(_, value string) bool { return value == "" })
	return l.sql.FileAudit(ctx, []audit.Record{recordOf(ctx, "payments "+l.action, did)})
}

func (l *paymentsRun) change(ctx context.Context, change func(*payment.Payment) error, done string) error {
	p, err := l.find(ctx)
	if err == nil {
		_, err = l.sql.UpdatePayment(ctx, p, change, l.record(ctx, p.ID))
	}
	if err == nil {
		fmt.Fprintln(l.out, done)
	}
	return err
}

func (l *paymentsRun) resend(ctx context.Context) error {
	return l.change(ctx, func(p *payment.Payment) error { return p.Resend(time.Now()) }, "The service will be told the present result again.")
}

func (l *paymentsRun) confirm(ctx context.Context) error {
	return l.change(ctx, func(p *payment.Payment) error {
		return p.Confirm(payment.Proposal{Stamp: l.subject, Reason: l.note, At: time.Now()}, time.Now())
	}, "The payment is marked as paid, and the service will be told.")
}

func (l *paymentsRun) resolve(ctx context.Context) error {
	strays, err := l.sql.Strays(ctx)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(strays, func(s paymentstore.Stray) bool { return s.ID == l.subject }) {
		seen, err := l.find(ctx)
		if err != nil {
			return err
		}
		return l.change(ctx, func(p *payment.Payment) error { return p.Resolve(seen.Payment, l.note, time.Now()) },
			"The payment's flags are cleared.")
	}
	if err := l.sql.ResolveStray(ctx, l.subject, l.note, l.record(ctx, l.subject)); err != nil {
		return err
	}
	fmt.Fprintln(l.out, "The stray answer is resolved.")
	return nil
}
