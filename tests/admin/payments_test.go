package admin

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestPaymentsAreFollowedAndMended(t *testing.T) {
	p := start(t)
	paid, stamp := p.PayFee("=1+1", "Už leidimą", "pay")
	silent, _ := p.PayFee("silent", "Už leidimą", "silent")
	accepted, acceptedStamp := p.PayFee("taken", "Už leidimą", "accept")
	p.TellServices()

	a := p.SignedIn("").Follow("Payments")
	require.Regexp(t, `'=1\+1,12.50 EUR,Paid,Told,.*Už leidimą`, a.Fetch(a.Link("Export CSV")).Source)
	require.NotRegexp(t, "silent|taken", a.Do("search", url.Values{"stamp": {stamp}}).TextOf("rows"))
	require.Regexp(t, `Flags [-\d :]+\w+ =1\+1`, a.Go("/admin/payments?after="+silent).TextOf("rows"))

	here := "/admin/payments/" + paid
	require.Empty(t, p.SignedIn("", staff.IntPaymentView).Go(here).Buttons("do")[1:])
	a.Go(here).Do(here+"/resend", nil).Saved()
	require.Equal(t, paid, a.LastAudited().ResourceID)
	p.TellServices()
	require.Equal(t, 2, strings.Count(a.Go(here).TextOf("history"), "service acknowledged"))

	wrong := p.Mismatch(stamp, "1.00")
	require.Contains(t, a.Go("/admin/payments?flagged=yes").TextOf("rows"), "Mismatch")
	a.Go(here).Follow("Mark as resolved")
	p.Mismatch(stamp, "2.00")
	require.Equal(t, http.StatusConflict, a.Save(url.Values{"note": {"Grąžinta"}}).Status, "a second mismatch came while the form was open")
	require.Contains(t, a.Go(here).TextOf("summary"), "Mismatch")
	a.Follow("Mark as resolved").Save(url.Values{"note": {"Grąžinta"}}).Saved()
	require.NotContains(t, a.TextOf("summary"), "Mismatch")
	require.NoError(t, p.SQL().KeepStray(t.Context(), wrong, p.Now()))
	require.NotContains(t, a.Go("/admin/payments/strays").Follow("Mark as resolved").Save(url.Values{"note": {"Ne mūsų"}}).Saved().TextOf("rows"), stamp)
	require.Equal(t, "Ne mūsų", a.LastAudited().Body["note"])

	upload := func(file string) *rig.Admin {
		return a.Upload("save", nil, map[string][]byte{"statement": []byte(file)})
	}
	require.Contains(t, a.Follow("Reconciliation").Text(), "camt.053")
	require.Contains(t, upload("a;b").TextOf("statement-error"), "cannot be read")
	require.Regexp(t, "Agreed 1 Differences 1.*Not confirmed", upload(a.Fetch(p.Payments.StatementURL).Source).TextOf("statement-1"))
	require.Contains(t, a.Save(url.Values{"confirm": {"yes"}}).TextOf("statement-1"), "Now marked as paid")
	require.Equal(t, "Paid", a.Go("/admin/payments/"+silent).TextOf("state"))
	require.Contains(t, a.Go("/admin/action-audit?from=&id="+silent).TextOf("rows"), "Update PAYMENT")

	a.Go("/admin/payments/" + accepted).Follow("Mark as paid").Save(url.Values{"note": {"Banko laiškas"}, "stamp": {acceptedStamp}}).Saved()
	require.Equal(t, "Paid", a.TextOf("state"))
}
