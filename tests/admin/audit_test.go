package admin

import (
	"encoding/csv"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/carlos7ags/folio/reader"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
)

func printedText(t *testing.T, file string) (text string) {
	document, err := reader.Parse([]byte(file))
	require.NoError(t, err)
	for i := range document.PageCount() {
		page, err := document.Page(i)
		require.NoError(t, err)
		spans, err := page.TextSpans()
		require.NoError(t, err)
		for _, span := range spans {
			text += span.Text
		}
	}
	return text
}

// UC-ADM-AUDIT-01, UC-ADM-AUDIT-02
func TestTheAuditTrailIsSearchedAndExported(t *testing.T) {
	p := start(t)
	file := func(n int, age time.Duration, address string) {
		records := make([]audit.Record, n)
		for i := range records {
			records[i] = audit.Record{Action: events.AdminActed, Actor: "admin:ula", Details: audit.Details{Admin: &audit.Admin{
				Action: audit.Update, Resource: "USER", ResourceID: fmt.Sprintf("=Ąžuolėlis%04d", i), Status: audit.Succeeded, IP: address, Body: map[string]string{"city": "<b>Šiauliai"},
			}}}.Stamped(t.Context(), p.Now().Add(-age))
		}
		require.NoError(t, p.SQL().FileAudit(t.Context(), records))
	}
	file(51, 48*time.Hour, "10.0.0.1")
	file(1001, 96*time.Hour, "10.0.0.2")
	a := p.SignedIn("")
	require.NotContains(t, a.Follow("Administrators' actions").TextOf("rows"), "10.0.0.", "it opens at today")

	a.Do("search", url.Values{"from": {""}, "address": {"10.0.0.1"}, "action": {"UPDATE"}, "resource": {"USER"}, "status": {"SUCCESS"}, "user": {"admin:ula"}})
	require.NotRegexp(t, "lis0000|10.0.0.2", a.TextOf("rows"))
	require.Equal(t, 1, strings.Count(a.Fetch(a.Link("Next page")).TextOf("rows"), "Ąžuolėlis"))
	require.Contains(t, a.Fetch(a.Link("Date and time")).TextOf("rows"), "lis0000")
	require.Contains(t, a.Fetch(a.Link(":")).TextOf("body"), "city <b>Šiauliai")

	exported, marked := strings.CutPrefix(a.Fetch(a.Link("Export CSV")).Source, "\uFEFF")
	require.True(t, marked)
	rows, err := csv.NewReader(strings.NewReader(exported)).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 52)
	require.Equal(t, "'=Ąžuolėlis0050", rows[1][4])
	require.Equal(t, 51, strings.Count(printedText(t, a.Fetch(a.Link("Export PDF")).Source), "=Ąžuolėlis"))
	require.Equal(t, "pdf", a.LastAudited().Body["export"])

	require.Contains(t, a.Do("search", url.Values{"address": {"10.0.0.2"}}).Follow("Export PDF").Text(), "up to 1000 rows")
	require.NotContains(t, a.Do("search", url.Values{"to": {p.Now().AddDate(0, 0, -6).Format(time.DateOnly)}}).TextOf("rows"), "10.0.0.")
}

func TestSignInsAreAuditedAndCounted(t *testing.T) {
	p := start(t)
	ticket, _ := p.Allowed()
	p.Collect(ticket)
	p.Runtime.Tick(topology.Housekeeping, topology.Relay)
	p.Runtime.Tick(topology.Housekeeping, topology.Tally)
	a := p.SignedIn("")
	require.Contains(t, a.Go("/admin/").TextOf("sign-ins"), "Allowed 1 Denied 0")
	require.Contains(t, a.Follow("30 days").TextOf("sign-ins"), "Allowed 1 Denied 0")
	require.Empty(t, p.SignedIn("", staff.IntPaymentView).TextOf("sign-ins"))
	require.Empty(t, p.SignedIn("nsa").TextOf("failures"))

	require.Regexp(t, "Collected.*Allowed.*Identified", a.Go("/admin/identity-audit?from=&service="+p.Service.PID).TextOf("rows"))
	require.NotContains(t, a.Do("search", url.Values{"event": {string(events.SignInAllowed)}}).TextOf("rows"), "Collected")
	records, err := p.SQL().AuditRecords(t.Context(), sqlstore.AuditFilter{Service: p.Service.PID}, 1)
	require.NoError(t, err)
	require.Equal(t, "not_found", a.Go("/admin/action-audit/"+records[0].ID).Problem())
}
