package main

import (
	"encoding/csv"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAnOperatorsDayWithPayments(t *testing.T) {
	t.Chdir(t.TempDir())
	p := rig.Start(t, rig.Options{})
	t.Setenv("VARTAI_DATABASE_URL", p.Database)
	paid, stamp := p.PayFee("=1+1", "Už\u009bleidimą", "pay")
	silent, _ := p.PayFee("silent", "Už\u009bleidimą", "silent")
	_, accepted := p.PayFee("accepted", "Už\u009bleidimą", "accept")
	p.TellServices()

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
	p.TellServices()
	require.Equal(t, 2, strings.Count(vartai(t, 0, "payments", "show", paid), "service acknowledged"))

	statement, err := url.Parse(p.Payments.StatementURL)
	require.NoError(t, err)
	file := string(p.Get(statement.Path).Body)
	write(t, "day.xml", file)
	require.Regexp(t, `(?s)Agreed: 1. Differences: 1.*not_confirmed +`+silent, vartai(t, 1, "payments", "reconcile", "day.xml"))
	require.Contains(t, vartai(t, 0, "payments", "reconcile", "day.xml", "--confirm"), "now marked as paid")
	require.Contains(t, vartai(t, 0, "payments", "reconcile", "day.xml"), "Agreed: 2. Differences: 0.")
	p.TellServices()
	require.Equal(t, "paid", p.Browser().Open(p.Payments.FeeURL + "?order=silent").Items()["server"])
	require.Contains(t, vartai(t, 1, "payments", "confirm", stamp, "--note", "again"), "only an unpaid payment")
	vartai(t, 0, "payments", "confirm", accepted, "--note", "the bank wrote to us")
	confirmed := strings.Fields(vartai(t, 0, "payments", "show", accepted))[1]
	write(t, "day.xml", strings.ReplaceAll(file, stamp, "1"))
	require.Regexp(t, `(?s)unknown_credit.*not_credited +`+confirmed, vartai(t, 1, "payments", "reconcile", "day.xml"))

	require.NoError(t, p.SQL().KeepStray(t.Context(), p.Mismatch(stamp, "1.00"), p.Now()))
	flagged := strings.Split(strings.TrimSpace(vartai(t, 0, "payments", "list", "--flagged")), "\n")
	require.Len(t, flagged, 5)
	require.Contains(t, vartai(t, 1, "payments", "resolve", paid), "--note")
	for _, line := range []string{flagged[1], flagged[4]} {
		vartai(t, 0, "payments", "resolve", strings.Fields(line)[0], "--note", "refunded")
	}
	require.Equal(t, 1, strings.Count(vartai(t, 0, "payments", "list", "--flagged"), "\n"))

	for command, times := range map[string]int{"resend": 1, "confirm": 1, "resolve": 2} {
		require.Len(t, auditedAs(t, p.SQL(), "payments "+command), times, command)
	}
	require.Contains(t, auditedAs(t, p.SQL(), "payments reconcile"), "PAYMENT "+silent)
}

// auditedAs lists what the trail says that a command changed.
func auditedAs(t *testing.T, store *allstores.Stores, command string) (changed []string) {
	records, err := store.AuditRecords(t.Context(), sqlstore.AuditFilter{Terms: audit.Terms{User: "vartai " + command}}, 100)
	require.NoError(t, err)
	for _, r := range records {
		changed = append(changed, r.Details.Admin.Resource+" "+r.Details.Admin.ResourceID)
	}
	return changed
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
