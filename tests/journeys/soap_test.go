package journeys

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func initRequest(pid, key string, hash crypto.Hash) []byte {
	return rig.Signed(viisp.AuthenticationRequest{PID: pid, Request: signin.Request{PostbackURL: "http://a.example/", CustomData: new("x")}}.Element(), key, hash)
}

func envelope(body string) []byte {
	return []byte(`<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body>` + body + `</e:Body></e:Envelope>`)
}

func TestEverySOAPPath(t *testing.T) {
	p := start(t, "")
	request := initRequest(p.Service.PID, "service", crypto.SHA1)
	tickets := map[string]bool{}
	for _, path := range []string{
		"/portal/authenticationServices/auth", "/portal/authenticationServices/auth.wsdl", "/portal/authenticationServices/auth?wsdl",
		"/services/services/auth", "/portal/services/AuthenticationServiceProxy",
		"/portal-test/services/AuthenticationServiceProxy", "/portal-test/authenticationServices/auth",
	} {
		tickets[p.Post(path, http.Header{"Upgrade": {"h2c"}, "Connection": {"Upgrade, HTTP2-Settings"}}, request).Ticket(t)] = true
		require.Contains(t, string(p.Get(path).Body), `<soap:address location="`+p.URL+regexp.MustCompile(`[.?]wsdl`).ReplaceAllString(path, "")+`"/>`)

		echo := p.Post(path, nil, envelope(`<echo xmlns="http://viisp.ivpk.lt/systemHealth"><echo>ą&lt;</echo></echo>`)).Message(t)
		require.Equal(t, "echoResponse", echo.Tag)
		require.Equal(t, "ą<", echo.SelectElement("echo").Text())
	}
	require.Len(t, tickets, 7, "a repeated request is normal, and gets a new ticket")
}

func TestFaultsNameTheCause(t *testing.T) {
	p := start(t, `services:
  - {pid: STRICT, name: {en: S}, certificates: [service.crt], refuse_sha1: true, allowed_postback_urls: ["https://a.example/"]}`)
	good := initRequest(p.Service.PID, "service", crypto.SHA256)
	swap := func(old, with string) []byte { return bytes.Replace(good, []byte(old), []byte(with), 1) }
	signature := regexp.MustCompile(`<Signature .*</Signature>`).FindString(string(good))
	long := viisp.AuthenticationRequest{PID: p.Service.PID, Request: signin.Request{CustomData: new(strings.Repeat("ž", 4001))}}
	const xml, sig = "invalidXmlException", "invalidSignatureException"

	for name, c := range map[string]struct {
		body         []byte
		detail, text string
	}{
		"unknown pid":       {initRequest("NOBODY", "service", crypto.SHA256), sig, "unknown pid"},
		"foreign key":       {initRequest(p.Service.PID, "other", crypto.SHA256), sig, "key check failed"},
		"tampered":          {swap("a.example", "b.example"), sig, "digest check failed"},
		"unsigned":          {swap(signature, ""), sig, "not signed"},
		"doubled signature": {swap(signature, signature+signature), sig, "exactly one"},
		"SHA-1 off":         {initRequest("STRICT", "service", crypto.SHA1), sig, "algorithm check failed: SHA-1 is switched off"},
		"unlisted postback": {initRequest("STRICT", "service", crypto.SHA256), xml, "allowed_postback_urls"},
		"two messages":      {swap("</soap:Body>", "<a/></soap:Body>"), xml, "must hold exactly one"},
		"DOCTYPE":           {swap("<soap:Envelope", `<!DOCTYPE a [<!ENTITY x SYSTEM "file:///etc/hostname">]><soap:Envelope`), xml, "DOCTYPE"},
		"deep":              {swap(">x<", ">"+strings.Repeat("<a>", 5000)+"<"), xml, "depth limit of 64"},
		"long customData":   {rig.Signed(long.Element(), "service", crypto.SHA256), xml, "limit of 4000 characters"},
		"schema":            {swap("</authentication:pid>", "</authentication:pid><authentication:x/>"), xml, "/authenticationRequest/x: is not expected"},
		"empty":             {nil, xml, "empty"},
		"JSON":              {[]byte(`{"pid": 1}`), xml, "not XML"},
		"SOAP 1.2":          {swap("schemas.xmlsoap.org/soap/envelope/", "www.w3.org/2003/05/soap-envelope"), xml, "not a SOAP 1.1 Envelope"},
		"unknown operation": {envelope("<hello/>"), xml, "no operation takes hello"},
	} {
		reply := p.Post("", nil, c.body)
		f, _ := reply.Fault(t)
		require.Equal(t, http.StatusInternalServerError, reply.Status, name)
		require.Equal(t, "soap:Client", f.Code, name)
		require.Equal(t, c.detail, f.Details[0].Tag, name)
		require.Contains(t, f.Text, c.text, name)
		require.Contains(t, f.Text, reply.Header.Get("X-Request-Id"), name)
	}
	ticketFor(t, p.Client(), client.Request{CustomData: strings.Repeat("ž", 4000)})
}

func TestOversizeBodies(t *testing.T) {
	p := start(t, "")
	big := bytes.Repeat([]byte("a"), 256<<10+1)
	for _, body := range []io.Reader{bytes.NewReader(big), io.MultiReader(bytes.NewReader(big))} { // with a length, and chunked
		reply := p.Do(http.MethodPost, topology.SOAPPath, nil, body)
		f, code := reply.Fault(t)
		require.Equal(t, http.StatusRequestEntityTooLarge, reply.Status)
		require.Equal(t, "too_large", code)
		require.Contains(t, f.Text, "256 KiB")
	}
	reply := p.Post("/portal/callback/sandbox", nil, big)
	require.Equal(t, http.StatusRequestEntityTooLarge, reply.Status)
	require.Contains(t, string(reply.Body), "256 KiB")
}

func TestRotationAndReplyHashes(t *testing.T) {
	p := start(t, `keys:
  signing:
    - {id: old, certificate: platform.crt, key: platform.key}
    - {id: new, certificate: other.crt, key: other.key}
services:
  - {pid: STAYED, name: {en: S}, certificates: [expired.crt, service.crt]}
  - {pid: MOVED, name: {en: M}, certificates: [service.crt], signing_key: new, reply_hash: sha512}`)
	for _, c := range []struct {
		pid, key, replyKey string
		hash, replyHash    crypto.Hash
	}{
		{"STAYED", "expired", "platform", crypto.SHA1, crypto.SHA1},
		{"STAYED", "service", "platform", crypto.SHA384, crypto.SHA384},
		{"MOVED", "service", "other", crypto.SHA1, crypto.SHA512},
	} {
		reply := p.Post("", nil, initRequest(c.pid, c.key, c.hash)).Message(t)
		verified, err := xmlsig.Verify(reply, xmlsig.Policy{Keys: []*rsa.PublicKey{&rig.Key(c.replyKey).PublicKey}})
		require.NoError(t, err, "%+v", c)
		require.Equal(t, c.replyHash, verified.Hash)
	}
	require.Regexp(t, `"level":"WARN","msg":"service STAYED: .* expired on`, p.Log.String())
	require.Equal(t, rig.Pair("platform").Certificate, p.Get("/portal/certificate.pem").Body)
	require.Equal(t, rig.Pair("other").Certificate, p.Get("/portal/certificate.pem?key=new").Body)

	_, err := p.ClientOf("MOVED", "service").Start(t.Context(), client.Request{PostbackURL: "http://a.example/"})
	require.ErrorContains(t, err, "the reply's signature", "the Go client trusts only the keys it is given")
}

func TestRateLimits(t *testing.T) {
	p := start(t, `limits: {browser_requests_per_minute: 3, service_requests_per_minute: 3}
trusted_proxies: [127.0.0.0/8]`)
	p.Advance(time.Until(time.Now().Truncate(time.Minute).Add(time.Minute))) // to the start of a minute
	from := func(address string) http.Header { return http.Header{"X-Forwarded-For": {address}} }
	page := func(address string) int {
		return p.Do(http.MethodGet, "/portal/certificate.pem", from(address), nil).Status
	}
	require.Equal(t, []int{200, 200, 200, 429, 200},
		[]int{page("192.0.2.1"), page("192.0.2.1"), page("192.0.2.1"), page("198.51.100.1, 192.0.2.1"), page("192.0.2.2")})

	for range 3 { // forgeries do not use up the service's allowance
		p.Post("", from("192.0.2.3"), initRequest(p.Service.PID, "other", crypto.SHA256))
	}
	request := initRequest(p.Service.PID, "service", crypto.SHA256)
	for range 3 {
		p.Post("", from("192.0.2.4"), request).Ticket(t)
	}
	reply := p.Post("", from("192.0.2.5"), request)
	f, _ := reply.Fault(t)
	require.Equal(t, http.StatusTooManyRequests, reply.Status)
	require.Contains(t, f.Text, "3 requests a minute from one service")
	p.Advance(time.Minute)
	p.Post("", from("192.0.2.5"), request).Ticket(t)
}

func TestAStepAnswersACloudEventInKind(t *testing.T) {
	p := start(t, "")
	header := func(kind string) http.Header {
		return http.Header{"Ce-Specversion": {"1.0"}, "Ce-Id": {"1"}, "Ce-Source": {"/test"}, "Ce-Type": {kind}, "Content-Type": {"text/xml"}}
	}
	send := func(kind string, body []byte) rig.Reply {
		request, w := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/events", bytes.NewReader(body)), httptest.NewRecorder()
		request.Header = header(kind)
		p.Runtime.Function("ticket-issue").ServeHTTP(w, request)
		return rig.Reply{Status: w.Code, Header: w.Header(), Body: w.Body.Bytes()}
	}
	const kind = "lt.vartai.viisp.authentication-request.v1"
	good := initRequest(p.Service.PID, "service", crypto.SHA256)

	reply := send(kind, good)
	require.Equal(t, "lt.vartai.viisp.authentication-response.v1", reply.Header.Get("Ce-Type"))
	require.Equal(t, "ticket_not_ready", p.Refusal(reply.Ticket(t)))

	reply = send(kind, initRequest(p.Service.PID, "other", crypto.SHA256))
	_, code := reply.Fault(t)
	require.Equal(t, "invalid_signature", code, "an event is trusted no more than a request")
	require.Equal(t, http.StatusBadRequest, reply.Status)
	require.Equal(t, http.StatusBadRequest, send("unknown", good).Status)

	require.Equal(t, http.StatusNotFound, p.Post("/events", header(kind), good).Status, "not through the gateway")
	require.Empty(t, p.Post("", header(kind), good).Header.Get("Ce-Type"))
}

func TestOtherPathsAndMethods(t *testing.T) {
	p := start(t, "")
	require.Equal(t, http.StatusOK, p.Get("/health/readiness").Status)
	require.Equal(t, http.StatusNotFound, p.Get("/portal/nothing").Status)
	require.Equal(t, http.StatusNotFound, p.Post("/portal/callback/nobody", nil, nil).Status)
	require.Equal(t, http.StatusMethodNotAllowed, p.Do(http.MethodDelete, topology.SOAPPath, nil, nil).Status)
	require.Equal(t, "text/css; charset=utf-8", p.Get("/portal/assets/vartai.css").Header.Get("Content-Type"))
}
