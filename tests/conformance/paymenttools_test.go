//go:build full

package conformance

import (
	"bytes"
	"crypto"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// paymentLint returns xmllint's arguments for a document, against the schema that the platform serves.
func paymentLint(t *testing.T, p *rig.Platform, document []byte) []string {
	return []string{"--nonet", "--noout", "--schema", rig.Write(t, "payment.xsd", p.Get(topology.PaymentSchemaPath).Body), rig.Write(t, "message.xml", document)}
}

// signedPayment returns a request with every field, as a document.
func signedPayment(t *testing.T, p *rig.Platform, webService, correlation string, hash crypto.Hash) []byte {
	order := payment.Order{
		Contract: p.Payments.PID, SenderID: "188600000", ReturnURL: p.Payments.ReturnURL, WebServiceURL: webService, Amount: 1250, Currency: payment.EUR,
		Language: "en", Message: "Už <leidimą> & \"kita\"", PaymentCode: "5740", Date: "2026-07-01T12:00:00", Correlation: correlation, ThirdParty: map[string]string{},
	}
	for _, name := range payment.ThirdPartyFields {
		order.ThirdParty[name] = "ž"
	}
	el := paymentbroker.RequestElement(order)
	require.NoError(t, xmlsig.Sign(el, rig.Key("service"), hash))
	return xmldoc.Write(el)
}

func atPayment(p *rig.Platform, request []byte) *rig.Browser {
	return p.Browser().Submit(browse.Form{Action: p.URL + topology.PaymentRequestPath, Fields: url.Values{"DATA": {base64.StdEncoding.EncodeToString(request)}}})
}

func TestAPaymentSignedAsTheSpecificationSays(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	const dsig, withComments = "http://www.w3.org/2000/09/xmldsig#", inclusive + "#WithComments"
	// The specification does not say whether the canonicalisation is also a transform.
	for _, transform := range []string{"", method("Transform", withComments, "")} {
		template := `<?xml version="1.0" encoding="UTF-8"?>
<!-- before -->
<paymentRequest xmlns="` + topology.PaymentNamespace + `" xmlns:x="urn:unused">
  <pid>` + p.Payments.PID + `</pid> <senderId>188600000</senderId> <returnUrl>` + p.Payments.ReturnURL + `</returnUrl>
  <amount>1<!-- c -->2.50</amount> <message>Už leidimą</message> <date>2026-07-01 12:00:00</date>
  <Signature xmlns="` + dsig + `"><SignedInfo><!-- c -->` + method("CanonicalizationMethod", withComments, "") + method("SignatureMethod", dsig+"rsa-sha1", "") +
			`<Reference URI=""><Transforms>` + method("Transform", dsig+"enveloped-signature", "") + transform + `</Transforms>` +
			method("DigestMethod", dsig+"sha1", "") + `<DigestValue/></Reference></SignedInfo><SignatureValue/></Signature>
</paymentRequest>`
		signed := []byte(rig.Run(t, "xmlsec1", "--sign", "--privkey-pem", p.Payments.Key, rig.Write(t, "template.xml", []byte(template))))
		rig.Run(t, "xmllint", paymentLint(t, p, signed)...)
		require.Equal(t, "12.50", atPayment(p, signed).Press("provider", p.Payments.Bank.ID).Form("", "").Fields.Get("VK_AMOUNT"))
		require.Equal(t, http.StatusBadRequest, postPayment(p, "DATA", base64.StdEncoding.EncodeToString(bytes.Replace(signed, []byte("2.50<"), []byte("2.51<"), 1))).Status)
	}
}

func TestIndependentToolsAcceptOurPaymentMessages(t *testing.T) {
	t.Run("exclusive", func(t *testing.T) { checkOurPaymentMessages(t, "", "http://www.w3.org/2001/10/xml-exc-c14n#") })
	t.Run("inclusive", func(t *testing.T) {
		checkOurPaymentMessages(t, `payment_contracts:
  - {pid: PAY000000000999, name: {lt: P}, certificates: [service.crt], receiver: {name: P, iban: LT729999900000000002}, inclusive_c14n: true}`, inclusive+"#WithComments")
	})
}

func checkOurPaymentMessages(t *testing.T, config, canonicalisation string) {
	calls := make(chan []byte, 64)
	service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		calls <- body
		_, _ = w.Write(soap.Wrap(paymentbroker.Acknowledgement(true)))
	}))
	t.Cleanup(service.Close)
	p := rig.Start(t, rig.Options{Config: config})

	verify := func(root string, document []byte) {
		t.Helper()
		require.Contains(t, string(document), `<CanonicalizationMethod Algorithm="`+canonicalisation+`"`)
		require.Contains(t, string(document), `<Transform Algorithm="`+canonicalisation+`"`)
		xmlsec := func(document []byte) []string {
			return []string{"--verify", "--enabled-key-data", "key-name", "--pubkey-cert-pem", p.PlatformCertificate,
				"--id-attr:id", topology.PaymentNamespace + ":" + root, rig.Write(t, "message.xml", document)}
		}
		rig.Run(t, "xmlsec1", xmlsec(document)...)
		require.True(t, fails(t, "xmlsec1", xmlsec(bytes.Replace(document, []byte(">PAY0"), []byte(">PAY9"), 1))...), "xmlsec1 can fail")
		report, err := check.File(rig.Write(t, "message.xml", document), check.Options{Certificates: []string{p.PlatformCertificate}})
		require.NoError(t, err)
		require.Empty(t, report.Faults)
		require.Equal(t, root, report.Kind)
	}
	// verifyCall also cuts the message out of its envelope, as some clients do.
	verifyCall := func(root string, envelope []byte) {
		t.Helper()
		verify(root, envelope)
		_, rest, _ := bytes.Cut(envelope, []byte("<soap:Body>"))
		bare, _, _ := bytes.Cut(rest, []byte("</soap:Body>"))
		verify(root, bare)
		rig.Run(t, "xmllint", paymentLint(t, p, bare)...)
	}

	for _, row := range []struct {
		outcome, root string
		hash          crypto.Hash
	}{{"pay", "paymentSuccess", crypto.SHA1}, {"accept", "paymentSuccess", crypto.SHA512}, {"refuse", "paymentCanceled", crypto.SHA256}} {
		correlation := row.outcome + awkward
		request := signedPayment(t, p, service.URL, correlation, row.hash)
		rig.Run(t, "xmllint", paymentLint(t, p, request)...)
		back := atPayment(p, request).Press("provider", p.Payments.Bank.ID).Press("", "").Press("outcome", row.outcome).Press("", "").Press("action", "return").Form("", "")
		byBrowser, err := base64.StdEncoding.DecodeString(back.Fields.Get("data"))
		require.NoError(t, err)
		verify(row.root, byBrowser)
		rig.Run(t, "xmllint", paymentLint(t, p, byBrowser)...)

		select {
		case call := <-calls:
			verifyCall(row.root, call)
			result, err := paymentbroker.ReadResult(rig.Reply{Body: call}.Message(t))
			require.NoError(t, err)
			require.Equal(t, correlation, result.Correlation)
			require.Equal(t, row.outcome == "pay", result.Approved)
		case <-time.After(time.Minute):
			t.Fatalf("the service was not told\n%s", p.Log)
		}

		question := paymentbroker.StatusRequest{PID: p.Payments.PID, Correlation: correlation}.Element()
		status := p.Post("", nil, rig.Signed(question, "service", row.hash))
		rig.Run(t, "xmllint", paymentLint(t, p, xmldoc.Write(question))...)
		require.Contains(t, string(status.Body), "<payment:status>")
		verifyCall("paymentStatusResponse", status.Body)
	}
}

func TestOurPaymentSchemaAcceptsTheCapturedMessages(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	request := rig.Conformance(t, ntisPayment+"request.xml")
	rig.Run(t, "xmllint", paymentLint(t, p, request)...)
	rig.Run(t, "xmllint", paymentLint(t, p, xmldoc.Write(rig.Reply{Body: rig.Conformance(t, ntisPayment+"callbackResponse.xml")}.Message(t)))...)

	// What the schema refuses, so does the code.
	for from, to := range map[string]string{
		">12.50<": ">12.505<", ">EUR<": ">LTL<", ">LT<": ">RU<", ">5740<": ">1234567890<", "T00:08:02.665Z<": "<", ">order-1<": ">" + strings.Repeat("ž", 201) + "<",
	} {
		bad := bytes.Replace(request, []byte(from), []byte(to), 1)
		require.True(t, fails(t, "xmllint", paymentLint(t, p, bad)...), to)
		el, err := xmldoc.Parse(bad, xmldoc.Options{})
		require.NoError(t, err)
		_, err = paymentbroker.ReadRequest(el)
		require.Error(t, err, to)
	}
}

func TestOpenSSLAcceptsOurPaymentMAC(t *testing.T) {
	// The request is only read: it never goes to this bank.
	p := rig.Start(t, rig.Options{Config: `payment_banks:
  - {id: older, name: {en: B}, preset: seb, version: 008, length_unit: bytes, client_id: US, key: platform.key, url: "https://bank.example/", certificates: [bank.crt]}`})
	key := rig.Write(t, "key.pem", []byte(rig.Run(t, "openssl", "x509", "-pubkey", "-noout", "-in", p.PlatformCertificate)))
	for id, bank := range map[string]struct {
		table, hash string
		length      func(string) int
	}{
		"older":            {"seb", "-sha1", func(value string) int { return len(value) }},
		p.Payments.Bank.ID: {"standard", "-sha512", utf8.RuneCountInString},
	} {
		request, text := atPayment(p, signedPayment(t, p, "", id, crypto.SHA256)).Press("provider", id).Form("", "").Fields, ""
		for _, name := range nortalLists(t, bank.table)[banklink.Service(request.Get("VK_SERVICE"))] {
			text += fmt.Sprintf("%03d%s", bank.length(request.Get(name)), request.Get(name))
		}
		mac, err := base64.StdEncoding.DecodeString(request.Get("VK_MAC"))
		require.NoError(t, err)
		openssl := func(text string) []string {
			return []string{"dgst", bank.hash, "-verify", key, "-signature", rig.Write(t, "mac", mac), rig.Write(t, "text", []byte(text))}
		}
		rig.Run(t, "openssl", openssl(text)...)
		require.True(t, fails(t, "openssl", openssl(strings.Replace(text, "12.50", "12.51", 1))...), "openssl can fail")
	}
}
