package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/sheet"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

var paymentColumns = []string{
	"id", "requested", "contract", "correlation", "state", "flags", "service", "amount", "total", "currency", "receiver", "account",
	"purpose", "payment_code", "bank", "stamp", "transaction", "payer", "bank_time",
}

// cellsOf follows paymentColumns.
func cellsOf(p *payment.Payment) []string {
	var answer payment.Answer
	var total, stamp string
	if success := p.Success(); success != nil {
		// As in the bank's purpose. A spreadsheet would round the bare 16 digits.
		answer, total, stamp = *success, paymentbroker.ResultOf(p).Amount.String(), "Nr. "+success.Stamp
	}
	return []string{
		p.ID, localTime(p.Created), p.Order.Contract, p.Order.Correlation, string(p.State), flagsOf(p), string(p.Telling()),
		p.Order.Amount.String(), total, string(p.Order.Currency), p.Receiver.Name, string(p.Receiver.IBAN),
		p.Order.Message, p.Order.PaymentCode, answer.Bank, stamp, answer.Transaction, answer.Payer, localTime(answer.Time),
	}
}

func localTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(vilnius.Zone()).Format(time.DateTime)
}

func flagsOf(p *payment.Payment) string { return strings.Trim(fmt.Sprint(p.Flags), "[]") }

func (l *paymentsRun) list(ctx context.Context) error {
	t, rows := newTable(l.out), 0
	t.row("ID", "REQUESTED", "CONTRACT", "CORRELATION", "AMOUNT", "STATE", "SERVICE", "FLAGS")
	for p, err := range l.sql.Payments(ctx, l.filter) {
		if err != nil {
			return err
		}
		if rows++; rows > l.limit {
			t.row("There are more: narrow the list, or raise --limit.")
			break
		}
		t.row(p.ID, localTime(p.Created), p.Order.Contract, p.Order.Correlation, p.Order.Amount.String()+" "+string(p.Order.Currency),
			string(p.State), string(p.Telling()), flagsOf(&p.Payment))
	}
	if !l.filter.Flagged {
		return t.Flush()
	}
	strays, err := l.sql.Strays(ctx)
	if err != nil {
		return err
	}
	if len(strays) > 0 {
		t.row()
		t.row("STRAY ANSWER", "TIME", "BANK", "STAMP", "AMOUNT", "SAYS", "ACCOUNT", "PAYER")
	}
	for _, s := range strays {
		t.row(s.ID, localTime(s.Time), s.Bank, s.Stamp, s.Amount+" "+string(s.Currency), string(s.Outcome), s.Account, s.Payer)
	}
	return t.Flush()
}

func (l *paymentsRun) show(ctx context.Context) error {
	p, err := l.find(ctx)
	if err != nil {
		return err
	}
	history, err := l.sql.PaymentHistory(ctx, p.ID)
	if err != nil {
		return err
	}
	t := newTable(l.out)
	field := func(name, value string) {
		if value != "" {
			t.row(name, value)
		}
	}
	for i, cell := range cellsOf(&p.Payment) {
		field(paymentColumns[i], cell)
	}
	for _, name := range payment.ThirdPartyFields {
		field("thirdParty."+name, p.Order.ThirdParty[name])
	}
	field("next_try", localTime(p.Delivery.Due))
	for _, a := range p.Answers {
		field("answer", a.Message)
	}
	for _, a := range p.Mismatches {
		field("mismatch", a.Message)
	}
	t.row()
	for _, h := range history {
		t.row(localTime(h.Time), string(h.State), h.What, h.Detail)
	}
	return t.Flush()
}

func (l *paymentsRun) export(ctx context.Context) error {
	file, err := sheet.New(l.out, paymentColumns...)
	if err != nil {
		return err
	}
	for p, err := range l.sql.Payments(ctx, l.filter) {
		if err == nil {
			err = file.Row(cellsOf(&p.Payment)...)
		}
		if err != nil {
			return err
		}
	}
	return file.Close()
}
