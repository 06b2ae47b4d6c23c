package paymentbroker_test

import (
	"encoding/base64"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const request = `<paymentRequest xmlns="http://www.epaslaugos.lt/services/payment">
<pid>P</pid><senderId>188600000</senderId><returnUrl>https://s.example/back</returnUrl><webServiceUrl>https://s.example/soap</webServiceUrl>
<amount>12.50</amount><currency>USD</currency><language>EN</language><message> Už &lt;leidimą&gt; </message><paymentCode>05740</paymentCode>
<date>2026-07-01 12:00:00</date><correlation> a&#13;b </correlation>
<thirdParty><payerCode>1</payerCode><personFirstName>2</personFirstName><personLastName>3</personLastName><companyName>4</companyName>
<companyCode>5</companyCode><vendorRegNo>6</vendorRegNo><companyVatCode>7</companyVatCode><paymentCode>8</paymentCode></thirdParty>
<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/></paymentRequest>`

func parse(t *testing.T, document string) *etree.Element {
	t.Helper()
	el, err := xmldoc.Parse([]byte(document), xmldoc.Options{})
	require.NoError(t, err)
	return el
}

// with returns the document with other text in one field.
func with(t *testing.T, document, path, text string) *etree.Element {
	el := parse(t, document)
	el.FindElement(path).SetText(text)
	return el
}

func without(t *testing.T, document string, names ...string) *etree.Element {
	el := parse(t, document)
	for _, name := range names {
		el.RemoveChild(el.SelectElement(name))
	}
	return el
}

func TestEveryFieldOfARequest(t *testing.T) {
	want := payment.Order{
		Contract: "P", SenderID: "188600000", ReturnURL: "https://s.example/back", WebServiceURL: "https://s.example/soap",
		Amount: 1250, Currency: "USD", Language: lang.English, Message: " Už <leidimą> ", PaymentCode: "05740",
		Date: "2026-07-01 12:00:00", Correlation: " a\rb ", ThirdParty: map[string]string{
			"payerCode": "1", "personFirstName": "2", "personLastName": "3", "companyName": "4",
			"companyCode": "5", "vendorRegNo": "6", "companyVatCode": "7", "paymentCode": "8",
		},
	}
	for _, document := range []string{request, string(xmldoc.Write(paymentbroker.RequestElement(want)))} {
		got, err := paymentbroker.ReadRequest(parse(t, document))
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
}

func TestWhatARequestMayLeaveOut(t *testing.T) {
	optional := []string{"webServiceUrl", "currency", "language", "message", "paymentCode", "correlation", "thirdParty"}
	blank := parse(t, request)
	for _, name := range optional {
		blank.SelectElement(name).Child = nil
	}
	for _, el := range []*etree.Element{without(t, request, optional...), blank} {
		got, err := paymentbroker.ReadRequest(el)
		require.NoError(t, err)
		require.Equal(t, payment.Order{
			Contract: "P", SenderID: "188600000", ReturnURL: "https://s.example/back", Amount: 1250, Currency: payment.EUR, Date: "2026-07-01 12:00:00",
		}, got)
	}
	for _, name := range []string{"pid", "senderId", "returnUrl", "amount", "date"} {
		_, err := paymentbroker.ReadRequest(without(t, request, name))
		require.EqualError(t, err, "/paymentRequest: "+name+" is missing")
		_, err = paymentbroker.ReadRequest(with(t, request, name, " "))
		require.ErrorContains(t, err, "/paymentRequest/"+name+": ")
	}
}

func TestARequestsLengths(t *testing.T) {
	address := "https://s.example/" + strings.Repeat("1", 256-len("https://s.example/"))
	for name, longest := range map[string]string{
		"pid": strings.Repeat("ž", 50), "senderId": strings.Repeat("ž", 100), "returnUrl": address, "webServiceUrl": address,
		"amount": "9999999.99", "message": strings.Repeat("𝄞", 140), "paymentCode": "123456789", "correlation": strings.Repeat("ž", 200),
		"date": "2026-07-01T12:00:00.123456789+03:00",
	} {
		_, err := paymentbroker.ReadRequest(with(t, request, name, longest))
		require.NoError(t, err, name)
		_, err = paymentbroker.ReadRequest(with(t, request, name, longest+"0"))
		require.ErrorContains(t, err, "/paymentRequest/"+name+": is past the limit")
	}
	for _, name := range payment.ThirdPartyFields {
		got, err := paymentbroker.ReadRequest(with(t, request, "thirdParty/"+name, strings.Repeat("ž", 5000)))
		require.NoError(t, err, "the specification sets no limit")
		require.Equal(t, strings.Repeat("ž", 5000), got.ThirdParty[name])
	}
}

func TestARequestsValues(t *testing.T) {
	for name, values := range map[string]struct{ good, bad []string }{
		"amount":        {[]string{"0.01", "12", "12.5", "9999999", "\n      12.50\n    "}, []string{"0", "0.00", "-1.00", "12,50", "12.505", "1e2", "10000000"}},
		"currency":      {[]string{"EUR", "usd", " EUR "}, []string{"LTL", "EURO", "€"}},
		"language":      {[]string{"LT", "en"}, []string{"RU", "LIT", "en-GB"}},
		"paymentCode":   {[]string{"0", "\n    123456789\n  "}, []string{"-1", "1.5", "A1", "1 2"}},
		"returnUrl":     {[]string{"http://s.example:8080/a?b=c"}, []string{"/back", "javascript:alert(1)", "https://u@s.example/", "https://"}},
		"webServiceUrl": {[]string{"https://s.example"}, []string{"ftp://s.example/", "s.example"}},
		"date": {
			[]string{"2028-02-29 23:59:59", "2026-07-01T12:00:00", "2026-07-01T12:00:00.665", "2026-07-01T12:00:00.665Z", "2026-07-01T12:00:00+03:00"},
			[]string{"2026-07-01", "2026-07-01 12:00", "2026-02-29 12:00:00", "01.07.2026 12:00:00", "2026-07-01 25:00:00", "2026-07-01 12:00:00." + strings.Repeat("0", 99)},
		},
	} {
		for _, text := range values.good {
			_, err := paymentbroker.ReadRequest(with(t, request, name, text))
			require.NoError(t, err, text)
		}
		for _, text := range values.bad {
			_, err := paymentbroker.ReadRequest(with(t, request, name, text))
			require.ErrorContains(t, err, "/paymentRequest/"+name+": ", text)
		}
	}
}

func TestARequestsShape(t *testing.T) {
	for _, row := range [][3]string{
		{"services/payment", "services/other", "expected paymentRequest in the namespace"},
		{"paymentRequest", "paymentSuccess", "expected paymentRequest"},
		{"<currency>", "<amount>1</amount><currency>", "/amount: may appear only once"},
		{"<pid>", "<amount>1</amount><pid>", "/pid: must come before amount"},
		{"returnUrl", "returnURL", "is spelt returnUrl"},
		{"<pid>", `<pid xmlns="">`, "/pid: must be in the namespace"},
		{"<date>", "<receiverAccount>LT</receiverAccount><date>", "/receiverAccount: is not expected here"},
		{"12.50", "1<b/>2.50", "/amount: holds an element"},
		{"vendorRegNo", "vendor", "/thirdParty/vendor: is not expected here"},
		{"<companyCode>", "<companyName/><companyCode>", "/thirdParty/companyName: may appear only once"},
	} {
		_, err := paymentbroker.ReadRequest(parse(t, strings.ReplaceAll(request, row[0], row[1])))
		require.ErrorContains(t, err, row[2])
	}
}

func TestAnUnsignedCommentCannotCutAnAmount(t *testing.T) {
	got, err := paymentbroker.ReadRequest(parse(t, strings.Replace(request, "12.50", "1<!-- -->2.50", 1)))
	require.NoError(t, err)
	require.EqualValues(t, 1250, got.Amount)
}

func TestForms(t *testing.T) {
	form := paymentbroker.Form(parse(t, request))
	require.Equal(t, form["DATA"], form["data"])
	require.Regexp(t, `^[A-Za-z0-9+/]+=*$`, form.Get("DATA"))
	el, err := paymentbroker.ReadForm(form, xmldoc.Options{})
	require.NoError(t, err)
	require.Equal(t, xmldoc.Write(parse(t, request)), xmldoc.Write(el))

	// The three lengths end in each kind of padding. The one with none ends in a +.
	for _, document := range []string{"<a>~~~~~</a>", "<a>~~~~~~</a>", "<a>~~~~~~~</a>"} {
		packed := base64.StdEncoding.EncodeToString([]byte(document))
		for _, body := range []string{
			"DATA=" + url.QueryEscape(packed), "data=" + url.QueryEscape(packed), "DATA=" + packed, "DATA=" + packed + "%0D%0A",
			"DATA=" + url.QueryEscape(" "+regexp.MustCompile(`.{8}`).ReplaceAllString(packed, "$0\r\n")+" "),
		} {
			form, err := url.ParseQuery(body)
			require.NoError(t, err)
			raw, err := paymentbroker.Unpack(form)
			require.NoError(t, err, body)
			require.Equal(t, document, string(raw), body)
		}
	}
	for data, want := range map[string]string{"": "has no DATA", "<a/>": "not base64", "PGEvP": "not base64", "bGFiYXM=": "not XML"} {
		_, err := paymentbroker.ReadForm(url.Values{"DATA": {data}}, xmldoc.Options{})
		require.ErrorContains(t, err, want)
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add([]byte("<a>~~~~~</a>"))
	f.Add([]byte("PGEvPg=="))
	f.Fuzz(func(t *testing.T, content []byte) {
		if raw, err := paymentbroker.Unpack(url.Values{"DATA": {string(content)}}); err == nil {
			require.Less(t, len(raw), len(content))
		}
		document := []byte("<" + string(content) + ">")
		unescaped, err := url.ParseQuery("DATA=" + base64.StdEncoding.EncodeToString(document))
		require.NoError(t, err)
		raw, err := paymentbroker.Unpack(unescaped)
		require.NoError(t, err)
		require.Equal(t, document, raw)
	})
}

func FuzzReadRequest(f *testing.F) {
	f.Add([]byte(request))
	f.Fuzz(func(t *testing.T, raw []byte) {
		el, err := xmldoc.Parse(raw, xmldoc.Options{})
		if err != nil {
			return
		}
		order, err := paymentbroker.ReadRequest(el)
		if err != nil {
			return
		}
		require.True(t, order.Amount > 0 && order.Amount <= 9999999_99)
		again, err := paymentbroker.ReadRequest(parse(t, string(xmldoc.Write(paymentbroker.RequestElement(order)))))
		require.NoError(t, err)
		require.Equal(t, order.Fingerprint(), again.Fingerprint())
	})
}
