package conformance

import (
	"bytes"
	"crypto/rsa"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const ntisPayment = "viisp/clients/java-ntis/payment."

func postPayment(p *rig.Platform, field, data string) rig.Reply {
	p.T.Helper()
	return p.Post(topology.PaymentRequestPath, http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, []byte(url.Values{field: {data}}.Encode()))
}

func TestTheCapturedPaymentRequest(t *testing.T) {
	p := rig.Start(t, rig.Options{
		Config: `payment_contracts: [{pid: PAY000000000001, name: {lt: Paslauga}, certificates: [client.crt], receiver: {name: Iždas, iban: LT121000011101001000}}]`,
		Files:  map[string][]byte{"client.crt": rig.Conformance(t, "viisp/clients/client.crt")},
	})
	captured := string(rig.Conformance(t, ntisPayment+"request.b64"))
	first := postPayment(p, "DATA", captured)
	require.Equal(t, http.StatusSeeOther, first.Status, "%s", first.Body)
	require.NotEmpty(t, first.Header.Get("Location"))
	require.Equal(t, first.Header.Get("Location"), postPayment(p, "data", captured).Header.Get("Location"), "it is the same payment")

	toBank := p.Browser().Submit(browse.Form{Action: p.URL + topology.PaymentRequestPath, Fields: url.Values{"DATA": {captured}}}).
		Press("provider", p.Payments.Bank.ID).Form("", "").Fields
	for name, want := range map[string]string{
		"VK_AMOUNT": "12.50", "VK_CURR": "EUR", "VK_REF": "5740", "VK_ACC": "LT121000011101001000", "VK_LANG": "LIT",
		"VK_MSG": "Rinkliava už pažymą Nr. " + toBank.Get("VK_STAMP"),
	} {
		require.Equal(t, want, toBank.Get(name))
	}

	cheaper := bytes.Replace(rig.Conformance(t, ntisPayment+"request.xml"), []byte(">12.50<"), []byte(">0.50<"), 1)
	refusal := postPayment(p, "DATA", base64.StdEncoding.EncodeToString(cheaper))
	require.Equal(t, http.StatusBadRequest, refusal.Status)
	require.Contains(t, string(refusal.Body), "digest check failed")
}

func TestTheCapturedCallbackResponse(t *testing.T) {
	captured := rig.Conformance(t, ntisPayment+"callbackResponse.xml")
	for word, want := range map[string]bool{"SUCCESS": true, "FAILURE": false} {
		success, found := paymentbroker.ReadAcknowledgement(bytes.Replace(captured, []byte("SUCCESS"), []byte(word), 1), xmldoc.Options{})
		require.True(t, found)
		require.Equal(t, want, success)
	}
}

func TestCheckPassesTheCapturedPaymentMessages(t *testing.T) {
	for file, kind := range map[string]string{"request.xml": "paymentRequest", "request.b64": "paymentRequest", "callbackResponse.xml": "callbackResponse"} {
		report, err := check.File(rig.ConformancePath(t, ntisPayment+file), check.Options{Certificates: []string{rig.ConformancePath(t, "viisp/clients/client.crt")}})
		require.NoError(t, err)
		require.Empty(t, report.Faults)
		require.Equal(t, kind, report.Kind)
	}
}

func TestOurPaymentListsAreNortals(t *testing.T) {
	for table, services := range map[string][]banklink.Service{
		"standard": {"1011", "1012", "1111", "1911"}, "seb": {"1001", "1002", "1101", "1901", "1902"}, "swedbank": {"1001", "1002", "1101", "1901"},
	} {
		lists := nortalLists(t, table)
		for _, service := range services {
			require.NotEmpty(t, lists[service])
			require.Equal(t, lists[service], merchant.Presets[table].List(service), "%s in %s", service, table)
		}
	}
}

func TestInoryysVectorsAsPaymentReplies(t *testing.T) {
	var vectors []struct {
		Fields map[string]string `json:"fields"`
	}
	require.NoError(t, json.Unmarshal(rig.Conformance(t, "banks/inoryy-vectors.json"), &vectors))
	bank, err := keys.ParsePinned(rig.Conformance(t, "banks/inoryy-bank-public.pem"))
	require.NoError(t, err)
	m := merchant.Presets["swedbank"]
	m.BankID, m.ClientID = "GENIPIZZA", "uid258629"

	// The first and the last were altered after signing.
	answers := []payment.Answer{{}, {
		Stamp: "1", Outcome: payment.Paid, Amount: "100", Currency: "EUR", Account: "119933113300", Transaction: "17947", BankCode: "GENIPIZZA", Payer: "Test Account Owner",
	}, {Stamp: "1", Outcome: payment.Cancelled, BankCode: "GENIPIZZA"}, {}}
	require.Len(t, vectors, len(answers))
	for i, want := range answers {
		form := url.Values{}
		for name, value := range vectors[i].Fields {
			form.Set(name, value)
		}
		got, err := m.VerifyPayment(form, []*rsa.PublicKey{bank.Key}, time.Time{})
		require.Equal(t, want.Outcome == "", err != nil, "%d: %v", i, err)
		got.Message = ""
		require.Equal(t, want, got)
	}
}
