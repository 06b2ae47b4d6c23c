package main

import (
	"encoding/csv"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAnOperatorsDayWithPayments(t *testing.T) {
	t.Chdir(t.TempDir())
	p := rig.Start(t, rig.Options{})
	t.Setenv("VARTAI_DATABASE_URL", p.Database)
	sweep := func() { p.Runtime.Broker.Wait(); p.Runtime.Tick(topology.PaymentNotify, topology.Sweep) }
	pay := func(correlation, outcome string) (id, stamp string) {
		form, err := p.ClientOf(p.Payments.PID, "service").PaymentForm(client.Payment{
			SenderID: "1", ReturnURL: p.Payments.ReturnURL, WebServiceURL: p.Payments.WebServiceURL, Cents: 1250, Correlation: correlation, Message: "Už\u009bleidimą",
		})
		require.NoError(t, err)
		b := p.Browser().Submit(browse.Form(form))
		id = b.TextOf("payment-id")
		toBank := b.Press("provider", "sandbox").Form("", "")
		b.Submit(toBank).Press("outcome", outcome)
		return id, toBank.Fields.Get("VK_STAMP")
	}
	paid, stamp := pay("=1+1", "pay")
	silent, _ := pay("silent", "silent")
	_, accepted := pay("accepted", "accept")
	sweep()

	require.Regexp(t, paid+`.* 12.50 EUR +paid +told`, vartai(t, 0, "payments", "list"))
	require.NotContains(t, vartai(t, 0, "payments", "list", "--state", "Started"), paid)
	require.NotContains(t, vartai(t, 0, "payments", "list", "--to", "2001-01-01"), paid)
	require.Contains(t, vartai(t, 0, "payments", "list", "--limit", "2"), "There are more")
	shown := vartai(t, 0, "payments", "show", stamp)
	require.Regexp(t, `(?s)`+paid+`.*Už\x{FFFD}leidimą.*VK_MAC=.*requested.*bank says paid.*service acknowledged`, shown)

	rows, err := csv.NewReader(strings.NewReader(vartai(t, 0, "payments", "export", "--state", "paid"))).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 2)
	require.Equal(t, []string{"'=1+1", "paid", "", "told", "12.50", "12.50", "EUR"}, rows[1][3:10])

	require.Contains(t, vartai(t, 1, "payments", "resend", silent), "no result to send yet")
	vartai(t, 0, "payments", "resend", paid)
	sweep()
	require.Equal(t, 2, strings.Count(vartai(t, 0, "payments", "show", paid), "service acknowledged"))

	statement, err := url.Parse(p.Payments.StatementURL)
	require.NoError(t, err)
	file := string(p.Get(statement.Path).Body)
	write(t, "day.xml", file)
	require.Regexp(t, `(?s)Agreed: 1. Differences: 1.*not_confirmed +`+silent, vartai(t, 1, "payments", "reconcile", "day.xml"))
	require.Contains(t, vartai(t, 0, "payments", "reconcile", "day.xml", "--confirm"), "now marked as paid")
	require.Contains(t, vartai(t, 0, "payments", "reconcile", "day.xml"), "Agreed: 2. Differences: 0.")
	sweep()
	require.Equal(t, "paid", p.Browser().Open(p.Payments.FeeURL + "?order=silent").Items()["server"])
	require.Contains(t, vartai(t, 1, "payments", "confirm", stamp, "--note", "again"), "only an unpaid payment")
	vartai(t, 0, "payments", "confirm", accepted, "--note", "the bank wrote to us")
	confirmed := strings.Fields(vartai(t, 0, "payments", "show", accepted))[1]
	write(t, "day.xml", strings.ReplaceAll(file, stamp, "1"))
	require.Regexp(t, `(?s)unknown_credit.*not_credited +`+confirmed, vartai(t, 1, "payments", "reconcile", "day.xml"))

	store, wrong := p.SQL(), payment.Answer{Bank: "sandbox", Stamp: stamp, Outcome: payment.Paid, Amount: "1.00", Message: "m"}
	stored, err := store.Payment(t.Context(), paid)
	require.NoError(t, err)
	_, err = store.UpdatePayment(t.Context(), stored, func(p *payment.Payment) error { p.Hear(wrong, time.Now()); return nil })
	require.NoError(t, err)
	require.NoError(t, store.KeepStray(t.Context(), wrong, time.Now()))
	flagged := strings.Split(strings.TrimSpace(vartai(t, 0, "payments", "list", "--flagged")), "\n")
	require.Len(t, flagged, 5)
	require.Contains(t, vartai(t, 1, "payments", "resolve", paid), "--note")
	for _, line := range []string{flagged[1], flagged[4]} {
		vartai(t, 0, "payments", "resolve", strings.Fields(line)[0], "--note", "refunded")
	}
	require.Equal(t, 1, strings.Count(vartai(t, 0, "payments", "list", "--flagged"), "\n"))
}

func TestPaymentsUsage(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("VARTAI_DATABASE_URL", "")
	for want, args := range map[string][]string{
		"is not one of list": {"refund"}, "show needs": {"show"}, "takes only flags": {"list", "x"}, "does not take --confirm": {"list", "--confirm"},
		"give --database": {"list"}, "not a sandbox's data folder": {"list", "--data", "."},
	} {
		require.Contains(t, vartai(t, 1, append([]string{"payments"}, args...)...), want)
	}
	require.Contains(t, vartai(t, 2, "payments", "list", "--from", "1.2.2026"), "2026-12-31")
	require.Contains(t, vartai(t, 2, "payments", "show", "a", "b"), `unexpected argument "b"`)
}
