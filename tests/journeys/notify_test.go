package journeys

import (
	"io"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestWhatCountsAsAnAcknowledgement(t *testing.T) {
	k := newTill(t, rig.Options{})
	success, failure := string(soap.Wrap(paymentbroker.Acknowledgement(true))), string(soap.Wrap(paymentbroker.Acknowledgement(false)))
	for _, c := range []struct {
		status           int
		body             string
		bySOAP, byReturn bool
	}{
		{200, success, true, true}, {200, failure, false, false}, {200, "FAILURE", false, false}, {200, "<html>Ačiū</html>", false, true},
		{500, success, false, false}, {303, "", false, false}, {302, "", false, false}, {301, "", false, false}, {307, "", false, false},
	} {
		var calls atomic.Int64
		k.answerWith(func(w http.ResponseWriter, r *http.Request) {
			if _, err := k.service.ReadPaymentResult(r); err == nil || r.URL.Path == "/moved" {
				calls.Add(1)
			}
			w.Header().Set("Location", "/moved")
			w.WriteHeader(c.status)
			_, _ = io.WriteString(w, c.body)
		})
		viaSOAP, viaReturn := k.order(), k.order()
		viaReturn.ReturnURL, viaReturn.WebServiceURL = k.server.URL, ""
		for i, order := range []client.Payment{viaSOAP, viaReturn} {
			y := k.open(order)
			y.Press("decision", "deny")
			require.Equal(t, []bool{c.bySOAP, c.byReturn}[i], y.stored().Delivery.Acknowledged, "%+v", c)
		}
		require.EqualValues(t, 2, calls.Load(), "no redirect is followed")
	}
}

func TestAServicesBrokenRedirectStaysOutOfTheLog(t *testing.T) {
	k := newTill(t, rig.Options{})
	k.answerWith(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Location", "/done%zz?name=Pavardenis")
		w.WriteHeader(http.StatusSeeOther)
	})
	y := k.open(k.order())
	y.Press("decision", "deny")
	require.False(t, y.stored().Delivery.Acknowledged)
	require.Contains(t, k.Log.String(), "failed to parse Location")
	require.NotContains(t, k.Log.String(), "Pavardenis")
}

func TestAContractCanLetARedirectAcknowledge(t *testing.T) {
	k := newTill(t, rig.Options{Config: `payment_contracts: [{pid: PAY2, name: {lt: Kita}, certificates: [service.crt],
  receiver: {name: Kita, iban: LT729999900000000002}, redirect_acknowledges: true}]`})
	k.service = k.ClientOf("PAY2", "service")
	for status, want := range map[int]bool{301: true, 302: true, 303: true, 307: false, 308: false} {
		k.answerWith(http.RedirectHandler("/thanks", status).ServeHTTP)
		order := k.order()
		order.ReturnURL, order.WebServiceURL = k.server.URL, ""
		y := k.open(order)
		y.Press("decision", "deny")
		require.Equal(t, want, y.stored().Delivery.Acknowledged, status)
	}
}

func TestAServiceThatWasDownHearsOnlyTheNewestResult(t *testing.T) {
	k := newTill(t, rig.Options{})
	k.answerWith(http.NotFound)
	y := k.open(k.order()).choose("sandbox")
	k.call(y.reply("1201", nil))
	y.is(payment.Accepted)
	k.call(y.reply("1111", nil))
	y.is(payment.Paid)
	k.Advance(71 * time.Hour)
	y.is(payment.Paid)

	k.answerWith(nil)
	y.is(payment.Paid) // the next try is not yet due
	k.Advance(time.Minute)
	y.is(payment.Paid, client.Paid)
	k.Advance(2 * time.Hour)
	y.is(payment.Paid, client.Paid)
}

func TestAServiceThatNeverAnswersIsLeftToAnOperator(t *testing.T) {
	k := newTill(t, rig.Options{Config: "lifetimes: {partner_call: 1s}"})
	k.answerWith(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	})
	y := k.open(k.order()).choose("sandbox")
	k.call(y.reply("1111", nil))
	y.is(payment.Paid)
	require.Empty(t, y.stored().Flags)
	k.Advance(72 * time.Hour)
	y.is(payment.Paid)
	require.Equal(t, []payment.Flag{payment.Undelivered}, y.stored().Flags)
}
