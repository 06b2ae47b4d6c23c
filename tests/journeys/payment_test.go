package journeys

import (
	"crypto"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const moreBanks = `
payment_banks:
  - {id: dear, name: {lt: Brangus}, url: "https://dear.example/", code: SANDBOX, client_id: VARTAI, key: platform.key,
     certificates: [bank.crt], commission: "0.29", purpose_length: 30, currencies: [EUR, USD]}
payment_contracts:
  - {pid: PAY2, name: {lt: Kita}, certificates: [other.crt], receiver: {name: Kita, iban: lt72 9999 9000 0000 0002},
     allowed_hosts: [results.example], banks: [sandbox]}
`

func TestEachWayOfTheSandboxBank(t *testing.T) {
	k := newTill(t, rig.Options{})
	for outcome, want := range map[string]client.PaymentState{"pay": client.Paid, "repeat": client.Paid, "accept": client.Accepted, "refuse": client.Cancelled} {
		y := k.open(k.order()).choose("sandbox")
		y.Submit(y.asked).Press("outcome", outcome).Press("", "").Press("action", "return").Press("", "")
		require.Equal(t, string(want), y.Items()["browser"], outcome)
		y.is(payment.State(want), want)
		require.Empty(t, y.stored().Flags)
	}
	y := k.open(k.order()).choose("sandbox")
	y.Submit(y.asked).Press("outcome", "silent")
	y.is(payment.Started)
	require.Contains(t, y.Open(y.page).Text(), "do not pay again")
}

func TestThePageAndTheCommission(t *testing.T) {
	k := newTill(t, rig.Options{Config: moreBanks})
	order := k.order()
	order.Language, order.Message = "lt", "<b>Už</b> \"leidimą\""
	y := k.open(order)
	require.Equal(t, map[string]string{"receiver": "Pavyzdžių ministerija", "account": k.Payments.IBAN, "purpose": order.Message, "amount": "12,50 EUR"}, y.Items())
	require.Equal(t, []string{"sandbox", "dear"}, y.Buttons("provider"))
	require.Contains(t, y.Text(), "0,29 EUR, iš viso 12,79 EUR")

	order.Currency = "USD"
	y = k.open(order)
	require.Equal(t, []string{"dear"}, y.Buttons("provider"))
	require.Equal(t, "bank_refused", y.Submit(browse.Form{Action: y.page, Fields: url.Values{"provider": {"sandbox"}}}).Problem())
	require.Equal(t, "12.79", y.choose("dear").asked.Fields.Get("VK_AMOUNT"))
	require.Equal(t, "<b>Už</b> Nr. "+y.asked.Fields.Get("VK_STAMP"), y.asked.Fields.Get("VK_MSG"))
	k.call(y.reply("1111", nil))
	told := y.results()[0]
	require.Equal(t, client.PaymentResult{
		State: client.Paid, Correlation: order.Correlation, Cents: 1279, Currency: "USD", BankCode: "SANDBOX", Payer: "Ūla Bandymaitė", Date: told.Date,
	}, told)
}

func TestABadRequestNamesItsFieldAndCreatesNothing(t *testing.T) {
	k := newTill(t, rig.Options{Config: moreBanks})
	signed := func(key string, change func(*payment.Order)) url.Values {
		o := payment.Order{Contract: k.Payments.PID, SenderID: "1", ReturnURL: "https://results.example/", Amount: 100, Date: "2026-01-02 03:04:05"}
		change(&o)
		el := paymentbroker.RequestElement(o)
		require.NoError(t, xmlsig.Sign(el, rig.Key(key), crypto.SHA256))
		return paymentbroker.Form(el)
	}
	for want, form := range map[string]url.Values{
		"has no DATA":                     {},
		"DATA is not base64":              {"DATA": {"<paymentRequest/>"}},
		"amount: must be from":            signed("service", func(o *payment.Order) { o.Amount = 0 }),
		"message: is past the limit":      signed("service", func(o *payment.Order) { o.Message = strings.Repeat("ž", 141) }),
		"returnUrl: ":                     signed("service", func(o *payment.Order) { o.ReturnURL = "javascript:alert(1)" }),
		"Signature could not be verified": signed("other", func(*payment.Order) {}),
		"verified for this pid":           signed("service", func(o *payment.Order) { o.Contract = "PAY3" }),
		"currency, amount: no bank":       signed("other", func(o *payment.Order) { o.Contract, o.Currency = "PAY2", "USD" }),
		"webServiceUrl is not on one of":  signed("other", func(o *payment.Order) { o.Contract, o.WebServiceURL = "PAY2", k.server.URL }),
	} {
		b := k.Browser().Submit(browse.Form{Action: k.URL + topology.PaymentRequestPath, Fields: form})
		require.Equal(t, http.StatusBadRequest, b.Status, want)
		require.Contains(t, b.Text(), want)
	}
	for p, err := range k.SQL().Payments(t.Context(), paymentstore.PaymentFilter{}) {
		require.Fail(t, "a payment was made", "%+v, %v", p, err)
	}
	b := k.Browser().Submit(browse.Form{Action: k.URL + topology.PaymentRequestPath, Fields: url.Values{"data": signed("other", func(o *payment.Order) { o.Contract = "PAY2" })["data"]}})
	require.Equal(t, "LT729999900000000002", b.Items()["account"])
}

func TestTheSameRequestIsTheSamePayment(t *testing.T) {
	k := newTill(t, rig.Options{})
	order := k.order()
	first := k.open(order).choose("sandbox")
	again := k.open(order).choose("sandbox")
	require.Equal(t, first.id, again.id)
	require.Equal(t, first.asked.Fields.Get("VK_STAMP"), again.asked.Fields.Get("VK_STAMP"))
	k.call(first.reply("1111", nil))
	require.Equal(t, "Paid", k.open(order).TextOf("state"))

	order.Date = order.Date.Add(time.Second)
	retry := k.open(order)
	statuses, err := k.service.PaymentStatuses(t.Context(), order.Correlation)
	require.NoError(t, err)
	require.Equal(t, []client.PaymentStatus{
		{ID: retry.id, State: client.Created, Cents: 1250, Currency: "EUR"}, {ID: first.id, State: client.Paid, Cents: 1250, Currency: "EUR"},
	}, statuses)
}

func TestAStatusQuerySeesOnlyItsContract(t *testing.T) {
	k := newTill(t, rig.Options{Config: moreBanks})
	y := k.open(k.order())
	statuses, err := k.ClientOf("PAY2", "other").PaymentStatuses(t.Context(), y.order.Correlation)
	require.NoError(t, err)
	require.Empty(t, statuses)
	_, err = k.ClientOf(k.Payments.PID, "other").PaymentStatuses(t.Context(), y.order.Correlation)
	require.Equal(t, "invalid_signature", rig.Code(err))
}

func TestEveryReplyByGetOrPost(t *testing.T) {
	k := newTill(t, rig.Options{})
	for service, state := range merchant.PaymentReplies {
		y := k.open(k.order()).choose("sandbox")
		reply := y.reply(service, nil)
		require.Equal(t, y.page, y.Open(reply.Action+"?"+reply.Fields.Encode()).URL.String())
		require.Equal(t, http.StatusOK, k.call(reply))
		require.Equal(t, y.page, y.Submit(reply).URL.String())
		y.is(state, client.PaymentState(state))
	}
}

func TestMoneyThatComesLateIsStillReceived(t *testing.T) {
	k := newTill(t, rig.Options{})
	cancelled, expired, accepted := k.open(k.order()).choose("sandbox"), k.open(k.order()).choose("sandbox"), k.open(k.order()).choose("sandbox")
	cancelled.Open(cancelled.page).Press("decision", "deny")
	k.call(accepted.reply("1201", nil))
	expired.is(payment.Started)
	k.Advance(2 * time.Hour)
	cancelled.is(payment.Cancelled, client.Cancelled)
	expired.is(payment.Expired, client.Cancelled)
	accepted.is(payment.Accepted, client.Accepted)
	require.Empty(t, expired.Open(expired.page).Buttons("provider"))

	for _, y := range []*payer{cancelled, expired, accepted} {
		k.call(y.reply("1111", nil))
	}
	cancelled.is(payment.Paid, client.Cancelled, client.Paid)
	expired.is(payment.Paid, client.Cancelled, client.Paid)
	accepted.is(payment.Paid, client.Accepted, client.Paid)
}

func TestWhatDoesNotMatchIsKeptAndFlagged(t *testing.T) {
	k := newTill(t, rig.Options{Config: moreBanks})
	for name, value := range map[string]string{"VK_AMOUNT": "0.01", "VK_CURR": "USD", "VK_REC_ACC": "LT729999900000000002", "VK_REC_ID": "SHOP", "VK_SND_ID": "OTHER"} {
		y := k.open(k.order()).choose("sandbox")
		require.Equal(t, http.StatusOK, k.call(y.reply("1111", banklink.Fields{name: value})))
		y.is(payment.Started)
		require.Equal(t, []payment.Flag{payment.Mismatch}, y.stored().Flags, name)
		require.NotEmpty(t, y.Open(y.page).TextOf("mismatch"))
	}

	y := k.open(k.order()).choose("sandbox")
	elsewhere := y.reply("1111", nil)
	elsewhere.Action = strings.TrimSuffix(elsewhere.Action, "sandbox") + "dear"
	require.Equal(t, "payment_unknown", y.Submit(elsewhere).Problem(), "another bank's word does not open the page")
	forged := y.reply("1201", nil)
	forged.Fields.Set("VK_STAMP", "1")
	require.Equal(t, http.StatusForbidden, k.call(forged))
	y.is(payment.Started)

	y = k.open(k.order()).choose("sandbox")
	first := y.reply("1111", nil)
	k.call(y.choose("dear").reply("1111", nil))
	k.call(first)
	y.is(payment.Paid, client.Paid)
	require.Equal(t, []payment.Flag{payment.PaidTwice}, y.stored().Flags)

	require.Equal(t, http.StatusOK, k.call(y.reply("1111", banklink.Fields{"VK_STAMP": "42"})))
	require.Equal(t, http.StatusNotFound, k.call(y.reply("1111", banklink.Fields{"VK_STAMP": "43", "VK_REC_ID": "SHOP"})))
	strays, err := k.SQL().Strays(t.Context())
	require.NoError(t, err)
	require.Len(t, strays, 1)
	require.Equal(t, "42", strays[0].Stamp)
	require.NotContains(t, k.Log.String(), "Bandymait")
}
