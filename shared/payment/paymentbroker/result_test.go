package paymentbroker_test

import (
	"crypto"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	rootAttributes = ` xmlns:payment="http://www.epaslaugos.lt/services/payment" id="uniqueId">`
	account        = "LT121000011101001000"
)

var (
	noon = time.Date(2026, 7, 1, 9, 0, 0, 0, time.UTC)

	success = message("paymentSuccess", "pid", "P", "bankCode", "HP", "amount", "12.79", "currency", "EUR", "receiverAccount", account,
		"receiverName", "Iždas", "senderName", "Ūla", "message", "Už leidimą", "date", "2026-07-01T12:00:00", "correlation", " c ", "approved", "true")
	canceled       = message("paymentCanceled", "pid", "P", "correlation", " c ")
	statusRequest  = message("paymentStatusRequest", "pid", "P", "correlation", " c ")
	statusResponse = message("paymentStatusResponse", "pid", "P", "correlation", " c ", "date", "2026-07-01T09:00:00Z",
		"payment", children("id", "2", "status", "paid", "amount", "12.79", "currency", "EUR"),
		"payment", children("id", "1", "status", "expired", "amount", "12.50", "currency", "USD"))
)

// children writes names and their content, given in turn.
func children(pairs ...string) (text string) {
	for i := 0; i < len(pairs); i += 2 {
		text += "<payment:" + pairs[i] + ">" + pairs[i+1] + "</payment:" + pairs[i] + ">"
	}
	return text
}

func message(name string, pairs ...string) string {
	return "<payment:" + name + rootAttributes + children(pairs...) + "</payment:" + name + ">"
}

// answered returns a payment of 12.50 and a commission, of which a bank has said one thing.
func answered(t *testing.T, outcome payment.Outcome, bankCode, payer string) *payment.Payment {
	order := payment.Order{Contract: "P", Amount: 1250, Currency: payment.EUR, Message: "Už leidimą", Correlation: " c "}
	p := payment.New("2", "key", order, payment.Receiver{Name: "Iždas", IBAN: account}, crypto.SHA256, noon, time.Hour)
	_, err := p.Choose(payment.Attempt{Bank: "b", Stamp: "1", Total: 1279}, noon)
	require.NoError(t, err)
	p.Hear(payment.Answer{
		Bank: "b", Stamp: "1", Outcome: outcome, Amount: "12.79", Currency: payment.EUR, Account: account, BankCode: bankCode, Payer: payer, Time: noon,
	}, noon)
	require.Equal(t, outcome, p.State)
	return &p
}

func TestWhatTheServiceIsTold(t *testing.T) {
	for outcome, want := range map[payment.Outcome]string{
		payment.Paid: success, payment.Accepted: strings.Replace(success, ">true<", ">false<", 1), payment.Cancelled: canceled,
	} {
		result := paymentbroker.ResultOf(answered(t, outcome, "HP", "Ūla"))
		require.Equal(t, want, string(xmldoc.Write(result.Element())))
		read, err := paymentbroker.ReadResult(parse(t, want))
		require.NoError(t, err)
		read.Date = read.Date.UTC()
		require.Equal(t, result, read)
	}
}

func TestABanksTextIsMadeToFit(t *testing.T) {
	p := answered(t, payment.Paid, strings.Repeat("9", 16), "A\x00\n"+strings.Repeat("ž", 300))
	got, err := paymentbroker.ReadResult(parse(t, string(xmldoc.Write(paymentbroker.ResultOf(p).Element()))))
	require.NoError(t, err)
	require.Equal(t, strings.Repeat("9", 15), got.BankCode)
	require.Equal(t, "A  "+strings.Repeat("ž", 197), got.SenderName)
}

func TestAResultsFields(t *testing.T) {
	for name, limit := range map[string]int{
		"pid": 50, "bankCode": 15, "receiverAccount": 35, "receiverName": 200, "senderName": 200, "message": 140, "correlation": 2000,
	} {
		_, err := paymentbroker.ReadResult(with(t, success, name, strings.Repeat("ž", limit)))
		require.NoError(t, err, name)
		_, err = paymentbroker.ReadResult(with(t, success, name, strings.Repeat("ž", limit+1)))
		require.ErrorContains(t, err, "/"+name+": is past the limit")
	}
	for name, bad := range map[string]string{"pid": "", "amount": "0.00", "currency": "XXX", "date": "2026-07-01", "approved": "yes"} {
		_, err := paymentbroker.ReadResult(with(t, success, name, bad))
		require.ErrorContains(t, err, "/paymentSuccess/"+name+": ")
		_, err = paymentbroker.ReadResult(without(t, success, name))
		require.EqualError(t, err, "/paymentSuccess: "+name+" is missing")
	}
	for text, want := range map[string]bool{"1": true, "0": false} {
		got, err := paymentbroker.ReadResult(with(t, success, "approved", text))
		require.NoError(t, err)
		require.Equal(t, want, got.Approved)
	}
	got, err := paymentbroker.ReadResult(with(t, success, "date", "2026-07-01T11:00:00.000+02:00"))
	require.NoError(t, err)
	require.Equal(t, noon, got.Date.UTC())

	for _, other := range []string{request, strings.Replace(canceled, "services/payment", "services/other", 1)} {
		_, err = paymentbroker.ReadResult(parse(t, other))
		require.ErrorContains(t, err, "expected payment")
	}
}

func TestAcknowledgements(t *testing.T) {
	for body, want := range map[string]struct{ success, found bool }{
		string(soap.Wrap(paymentbroker.Acknowledgement(true))):        {true, true},
		string(xmldoc.Write(paymentbroker.Acknowledgement(true))):     {true, true},
		string(soap.Wrap(paymentbroker.Acknowledgement(false))):       {false, true},
		"\ufeff<callbackResponse>\r\n SUCCESS\r\n</callbackResponse>": {true, true},
		"<callbackResponse>success</callbackResponse>":                {false, true},
		"<callbackResponse/>":       {false, true},
		"<callbackResponse>SUCCESS": {},
		"<html>SUCCESS</html>":      {},
		"SUCCESS":                   {},
		"":                          {},
	} {
		success, found := paymentbroker.ReadAcknowledgement([]byte(body), xmldoc.Options{})
		require.Equal(t, want.success, success, body)
		require.Equal(t, want.found, found, body)
	}
}

func TestTheStatusQuery(t *testing.T) {
	question, err := paymentbroker.ReadStatusRequest(parse(t, statusRequest))
	require.NoError(t, err)
	require.Equal(t, paymentbroker.StatusRequest{PID: "P", Correlation: " c "}, question)
	require.Equal(t, statusRequest, string(xmldoc.Write(question.Element())))
	_, err = paymentbroker.ReadStatusRequest(with(t, statusRequest, "correlation", strings.Repeat("ž", 200)))
	require.NoError(t, err)
	for text, want := range map[string]string{"": "/correlation: is empty", strings.Repeat("ž", 201): "/correlation: is past the limit"} {
		_, err = paymentbroker.ReadStatusRequest(with(t, statusRequest, "correlation", text))
		require.ErrorContains(t, err, want)
	}

	want := paymentbroker.StatusResponse{StatusRequest: question, Date: noon, Payments: []paymentbroker.Status{
		paymentbroker.StatusOf(answered(t, payment.Paid, "", "")), {ID: "1", State: payment.Expired, Amount: 1250, Currency: "USD"},
	}}
	require.Equal(t, statusResponse, string(xmldoc.Write(want.Element())))
	got, err := paymentbroker.ReadStatusResponse(parse(t, statusResponse))
	require.NoError(t, err)
	require.Equal(t, want, got)
	for _, name := range []string{"status", "amount", "currency"} {
		_, err = paymentbroker.ReadStatusResponse(with(t, statusResponse, "payment/"+name, "odd"))
		require.ErrorContains(t, err, "/payment/"+name+": ")
	}
	require.EqualValues(t, 1250, paymentbroker.StatusOf(answered(t, payment.Cancelled, "", "")).Amount, "no commission was taken")
}

// FuzzReadReplies gives each document to every reader: no document is two messages.
func FuzzReadReplies(f *testing.F) {
	for _, seed := range []string{success, canceled, statusRequest, statusResponse, string(soap.Wrap(paymentbroker.Acknowledgement(true)))} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		acknowledged, found := paymentbroker.ReadAcknowledgement(raw, xmldoc.Options{})
		require.True(t, found || !acknowledged)
		el, err := xmldoc.Parse(raw, xmldoc.Options{})
		if err != nil {
			require.False(t, found)
			return
		}
		readers := 0
		if result, err := paymentbroker.ReadResult(el); err == nil {
			readers++
			// A date at the calendar's edge may leave it in another zone.
			result.Date = noon
			again, err := paymentbroker.ReadResult(parse(t, string(xmldoc.Write(result.Element()))))
			require.NoError(t, err)
			again.Date = noon
			require.Equal(t, result, again)
		}
		if question, err := paymentbroker.ReadStatusRequest(el); err == nil {
			readers++
			again, err := paymentbroker.ReadStatusRequest(parse(t, string(xmldoc.Write(question.Element()))))
			require.NoError(t, err)
			require.Equal(t, question, again)
		}
		if reply, err := paymentbroker.ReadStatusResponse(el); err == nil {
			readers++
			reply.Date = noon
			again, err := paymentbroker.ReadStatusResponse(parse(t, string(xmldoc.Write(reply.Element()))))
			require.NoError(t, err)
			require.Equal(t, reply, again)
		}
		require.LessOrEqual(t, readers, 1)
	})
}
