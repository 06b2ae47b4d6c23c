package admin

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestPaymentsAreFollowedAndMended(t *testing.T) {
	p := start(t)
	sweep := func() { p.Runtime.Settle(); p.Runtime.Tick(topology.PaymentNotify, topology.Sweep) }
	pay := func(order, outcome string) (id, stamp string) {
		form, err := p.ClientOf(p.Payments.PID, "service").PaymentForm(client.Payment{
			SenderID: "1", ReturnURL: p.Payments.ReturnURL, WebServiceURL: p.Payments.WebServiceURL, Cents: 1250, Correlation: order, Message: "Už leidimą",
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
	accepted, acceptedStamp := pay("taken", "accept")
	sweep()

	a := p.SignedIn("").Follow("Payments")
	require.Regexp(t, `'=1\+1,12.50 EUR,Paid,Told,.*Už leidimą`, a.Fetch(a.Link("Export CSV")).Source)
	require.NotRegexp(t, "silent|taken", a.Do("search", url.Values{"stamp": {stamp}}).TextOf("rows"))
	require.Regexp(t, `Flags [-\d :]+\w+ =1\+1`, a.Go("/admin/payments?after="+silent).TextOf("rows"))

	here := "/admin/payments/" + paid
	require.Empty(t, p.SignedIn("", staff.IntPaymentView).Go(here).Buttons("do")[1:])
	a.Go(here).Do(here+"/resend", nil).Saved()
	require.Equal(t, paid, a.LastAudited().ResourceID)
	sweep()
	require.Equal(t, 2, strings.Count(a.Go(here).TextOf("history"), "service acknowledged"))

	wrong := payment.Answer{Bank: "sandbox", Stamp: stamp, Outcome: payment.Paid, Amount: "1.00", Message: "m"}
	stored, err := p.SQL().Payment(t.Context(), paid)
	require.NoError(t, err)
	_, err = p.SQL().UpdatePayment(t.Context(), stored, func(y *payment.Payment) error { y.Hear(wrong, p.Now()); return nil })
	require.NoError(t, err)
	require.Contains(t, a.Go("/admin/payments?flagged=yes").TextOf("rows"), "Mismatch")
	a.Go(here).Follow("Mark as resolved").Save(url.Values{"note": {"Grąžinta"}}).Saved()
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
