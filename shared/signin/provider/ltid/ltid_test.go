package ltid

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	crand "crypto/rand"
	"crypto/rsa"
	"fmt"
	"math/rand"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/quick"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

var testKey = sync.OnceValue(func() *rsa.PrivateKey {
	key, err := rsa.GenerateKey(crand.Reader, 1024)
	if err != nil {
		panic(err)
	}
	return key
})

var (
	testSOAP = SOAP{Namespace: "urn:t"}
	testTask = Task{Person{"1", "2"}, SHA512, [][]byte{{1, 2, 3}}, "a\r\nb\rč", 100}
	twoItems = Task{Person{"1", ""}, SHA512, [][]byte{{1}, {255}}, "", 100}
)

const (
	restSP = `{"SPInfo":{"LicenseNumber":"L","MAC":[7,200]}`
	soapSP = `<SP><LicenseNumber>L</LicenseNumber><MAC>B8g=</MAC></SP>`
)

var requests = []struct {
	Request
	text             Text
	path, rest, soap string
}{
	{Request{Method: Init, PublicKey: "K"}, "LK", "init", restSP + `,"PublicKey":"K"}`, `<Init>` + soapSP + `<PublicKey>K</PublicKey></Init>`},
	{Request{Method: GetLicenseDates}, "L", "licensedates", `{"LicenseNumber":"L","MAC":[7,200]}`, `<GetLicenseDates>` + soapSP + `</GetLicenseDates>`},
	{Request{Method: Test}, "L", "test", restSP + `}`, `<Test>` + soapSP + `</Test>`},
	{Request{Method: GetStatus, Session: 9}, "L9", "status", restSP + `,"SessionID":"9"}`, `<Status>` + soapSP + `<SessionNumber>9</SessionNumber></Status>`},
	{Request{Method: Cancel, Session: 9}, "L9", "cancel", restSP + `,"SessionID":"9"}`, `<Cancel>` + soapSP + `<SessionNumber>9</SessionNumber></Cancel>`},
	{
		Request{Method: CancelPerson, Task: Task{Person: Person{"1", ""}}}, "L1_", "cancelltid", restSP + `,"PersonInfo":{"PersonCode":"1","CompanyCode":""}}`,
		`<CancelLTID>` + soapSP + `<Person><PersonCode>1</PersonCode><CompanyCode/></Person></CancelLTID>`,
	},
	{
		Request{Method: GetCertificates, Task: Task{Person: Person{"1", "2"}}}, "L1_2", "certificatesltid", restSP + `,"PersonInfo":{"PersonCode":"1","CompanyCode":"2"}}`,
		`<GetCertificatesLTID>` + soapSP + `<Person><PersonCode>1</PersonCode><CompanyCode>2</CompanyCode></Person></GetCertificatesLTID>`,
	},
	{
		Request{Method: Login, Task: testTask}, "L1_2SHA512AQIDa\nb\nč100", "loginltid",
		restSP + `,"PersonInfo":{"PersonCode":"1","CompanyCode":"2"},"DTBS":[1,2,3],"DTBD":"a\r\nb\rč","HashType":"SHA512","Timeout":100}`,
		`<LoginLTID>` + soapSP + `<Person><PersonCode>1</PersonCode><CompanyCode>2</CompanyCode></Person>` +
			`<HashUsage>SHA512</HashUsage><DTBS>AQID</DTBS><DTBD>a&#xD;&#xA;b&#xD;č</DTBD><Timeout>100</Timeout></LoginLTID>`,
	},
	{
		Request{Method: Sign, Task: twoItems}, "L1_SHA512AQ==/w==100", "signltid",
		restSP + `,"PersonInfo":{"PersonCode":"1","CompanyCode":""},"DTBS":[[1],[255]],"DTBD":"","HashType":"SHA512","Timeout":100}`,
		`<SignLTID>` + soapSP + `<Person><PersonCode>1</PersonCode><CompanyCode/></Person><HashUsage>SHA512</HashUsage>` +
			`<DTBS xmlns:arr="` + arraysNamespace + `"><arr:base64Binary>AQ==</arr:base64Binary><arr:base64Binary>/w==</arr:base64Binary></DTBS>` +
			`<DTBD/><Timeout>100</Timeout></SignLTID>`,
	},
}

func TestEveryRequestInBothBindings(t *testing.T) {
	require.Len(t, requests, len(methods))
	for _, c := range requests {
		c.License, c.MAC = "L", []byte{7, 200}
		require.Equal(t, c.text, c.Text())

		address, _ := REST{}.Route("https://h/api/", c.Method)
		require.Equal(t, "https://h/api/"+c.path, address)
		body, err := REST{}.WriteRequest(c.Request)
		require.NoError(t, err)
		require.JSONEq(t, c.rest, string(body))
		read, err := REST{}.ReadRequest(c.path, body)
		require.NoError(t, err)
		require.Equal(t, c.Request, read)

		body, err = testSOAP.WriteRequest(c.Request)
		require.NoError(t, err)
		require.Contains(t, strings.NewReplacer(` xmlns:tsp="urn:t"`, "", "tsp:", "").Replace(string(body)), c.soap)
		read, err = testSOAP.ReadRequest(body)
		require.NoError(t, err)
		require.Equal(t, c.Request, read)
	}
}

func TestSOAPAction(t *testing.T) {
	_, header := testSOAP.Route("", Login)
	require.Equal(t, `"urn:tLoginLTID"`, header.Get("SOAPAction"))
	_, header = SOAP{Namespace: "urn:t", ActionPrefix: "urn:t/IService/"}.Route("", Test)
	require.Equal(t, `"urn:t/IService/Test"`, header.Get("SOAPAction"))
}

const (
	restOK = `"Error":{"ErrorNumber":0,"ErrorMessage":null,"HasError":false,"MAC":"B8g="}`
	soapOK = "<Error><ErrorNumber>0</ErrorNumber><ErrorMessage i:nil='true'/><MAC>B8\n g=</MAC></Error>"
)

func soapReply(to Method, result string) []byte {
	return fmt.Appendf(nil, `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><%[1]sResponse xmlns="urn:t">
		<%[1]sResult xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:a="urn:a">%[2]s</%[1]sResult></%[1]sResponse></s:Body></s:Envelope>`,
		methods[to].element, result)
}

var replies = []struct {
	to         Method
	text       Text
	rest, soap string
}{
	{Init, "0K\nK", `{"PublicKey":"K\r\nK",` + restOK + `}`, soapOK + "<PublicKey>K&#xD;\nK</PublicKey>"},
	{
		GetLicenseDates, "02023.08.03 00:00:002030.07.31 10:20:30", `{"DateFrom":"2023-08-03T00:00:00","DateTill":"2030-07-31T10:20:30.5+01:00",` + restOK + `}`,
		soapOK + `<DateFrom>2023-08-03T00:00:00</DateFrom><DateTill>2030-07-31T10:20:30</DateTill>`,
	},
	{GetLicenseDates, "0", `{"DateFrom":null,` + restOK + `}`, soapOK + `<DateFrom i:nil="true"/>`},
	{Test, "0SYSTEMOK", `{"ErrorNumber":0,"ErrorMessage":"SYSTEMOK","MAC":[7,200]}`, `<ErrorNumber>0</ErrorNumber><ErrorMessage>SYSTEMOK</ErrorMessage><MAC>B8g=</MAC>`},
	{Cancel, "0", `{"ErrorNumber":0,"MAC":"B8g="}`, `<ErrorNumber>0</ErrorNumber><MAC>B8g=</MAC>`},
	{Login, "0123", `{"SessionID":123,` + restOK + `}`, soapOK + `<SessionNumber>123</SessionNumber>`},
	{
		GetStatus, "0Timeout", `{"Status":3,"Signature":null,` + restOK + `}`,
		soapOK + `<Status>Timeout</Status><Signature i:nil="true"/><Certificate i:nil="true"/><OCSPResponse i:nil="true"/><OCSPCertificate i:nil="true"/>`,
	},
	{
		GetStatus, "0OkS1S2C", `{"Status":0,"Signature":["S1","S2"],"Certificate":"C","OCSPResponse":null,"OCSPCertificate":"",` + restOK + `}`,
		soapOK + `<Status>Ok</Status><Signature><a:string>S1</a:string><a:ArrayOfstring><a:string>S2</a:string></a:ArrayOfstring></Signature><Certificate>C</Certificate>`,
	},
	{GetCertificates, "0C", `{"Certificate":"C",` + restOK + `}`, soapOK + `<CertificateAUT i:nil="true"/><CertificateSIG>C</CertificateSIG>`},
}

func TestEveryReplyInBothBindings(t *testing.T) {
	for _, c := range replies {
		for binding, body := range map[Binding][]byte{REST{}: []byte(c.rest), testSOAP: soapReply(c.to, c.soap)} {
			reply, err := binding.ReadReply(c.to, body)
			require.NoError(t, err, "%s", body)
			require.Equal(t, c.text, reply.Text(c.to), "%s", body)
			require.Equal(t, []byte{7, 200}, reply.MAC)
		}
	}
	from, err := readDate("2023-08-03T00:00:00")
	require.NoError(t, err)
	require.Equal(t, time.Date(2023, 8, 3, 0, 0, 0, 0, vilnius.Zone()), from)
}

func TestATaskSurvivesEitherBinding(t *testing.T) {
	require.NoError(t, quick.Check(func(first []byte, more [][]byte, letters []uint8, seconds int) bool {
		r := Request{Method: Sign, License: "L", Task: Task{Hash: SHA256, Data: append(more, first), Seconds: seconds}}
		alphabet := []rune("aŽ <&>\"\r\n\t")
		for _, i := range letters {
			r.Display += string(alphabet[int(i)%len(alphabet)])
		}
		asJSON, _ := REST{}.WriteRequest(r)
		asXML, _ := testSOAP.WriteRequest(r)
		fromJSON, errJSON := REST{}.ReadRequest("signltid", asJSON)
		fromXML, errXML := testSOAP.ReadRequest(asXML)
		return errJSON == nil && errXML == nil && fromJSON.Text() == r.Text() && fromXML.Text() == r.Text() && len(fromXML.Data) == len(r.Data)
	}, &quick.Config{Rand: rand.New(rand.NewSource(1))}))
}

// answering returns a client whose every call gets that reply.
func answering(t *testing.T, binding Binding, status int, body []byte) *Client {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = w.Write(body)
	}))
	t.Cleanup(server.Close)
	return &Client{URL: server.URL, Binding: binding, HTTP: server.Client(), Key: testKey(), ServiceKeys: []*rsa.PublicKey{&testKey().PublicKey}}
}

func signedReply(t *testing.T, to Method, r Reply) []byte {
	var err error
	r.MAC, err = r.Text(to).Sign(testKey())
	require.NoError(t, err)
	body, err := REST{}.WriteReply(to, r)
	require.NoError(t, err)
	return body
}

func TestRepliesThatAreRefused(t *testing.T) {
	changed := strings.Replace(string(signedReply(t, GetStatus, Reply{Status: Waiting})), `"Status":1`, `"Status":2`, 1)
	for _, c := range []struct {
		binding Binding
		body    []byte
		want    string
	}{
		{REST{}, []byte(`{"Error":{"ErrorNumber":0,"MAC":null},"Status":1}`), ErrMAC.Error()},
		{REST{}, []byte(changed), ErrMAC.Error()},
		{REST{}, []byte(`{"Status":0}`), "no ErrorNumber"},
		{REST{}, []byte(`{"Status":5,` + restOK + `}`), "unknown status"},
		{REST{}, []byte(`<html>`), "not the expected JSON"},
		{REST{}, make([]byte, maxReplyBytes+1), "past the limit"},
		{REST{}, signedReply(t, GetStatus, Reply{}), "no status"},
		{REST{}, signedReply(t, GetStatus, Reply{Status: Signed, Signatures: []string{"!"}}), "not base64"},
		{REST{}, signedReply(t, GetStatus, Reply{Status: Signed, Certificate: "AQID"}), "certificate cannot be read"},
		{testSOAP, soapReply(GetStatus, `<Status>Ok</Status>`), "Error is missing"},
		{testSOAP, soapReply(GetStatus, soapOK+`<Status>Ok</Status><Status>Error</Status>`), "only once"},
		{testSOAP, soapReply(Test, ""), "not StatusResponse"},
		{SOAP{Namespace: "urn:other"}, soapReply(GetStatus, soapOK), `in "urn:t"`},
		{testSOAP, []byte(`<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><s:Fault><faultcode>ActionNotSupported</faultcode></s:Fault></s:Body></s:Envelope>`), "ActionNotSupported"},
	} {
		_, err := answering(t, c.binding, http.StatusOK, c.body).Status(t.Context(), 1, Person{})
		require.ErrorContains(t, err, c.want)
	}

	key, err := SPKIPEM.Write(&testKey().PublicKey)
	require.NoError(t, err)
	unsigned, err := REST{}.WriteReply(Init, Reply{PublicKey: key})
	require.NoError(t, err)
	_, err = answering(t, REST{}, http.StatusOK, unsigned).Init(t.Context(), SPKIPEM)
	require.ErrorIs(t, err, ErrMAC)

	// Cancel's reply is signed over "0" alone, and must not pass for another method's.
	require.ErrorContains(t, answering(t, REST{}, http.StatusOK, signedReply(t, Cancel, Reply{})).Test(t.Context()), "SYSTEMOK")
}

func TestEveryErrorNumber(t *testing.T) {
	for number, name := range map[int]string{
		-1: "INTERNAL_ERROR", 1: "WRONG_PARAM", 2: "MISSING_PARAM", 3: "WRONG_DATA_LENGTH", 4: "INAPPROPRIATE_DATA", 5: "UNSUPPORTED",
		11: "CERTIFICATE_NOT_FOUND", 12: "CERTIFICATE_REVOKED", 13: "CERTIFICATE_EXPIRED", 14: "CERTIFICATE_PERSONCODE_DIFFERENCES",
		50: "LICENSE_CHECK_MAC_FAILED", 51: "LICENSE_NOT_FOUND", 52: "LICENSE_KEYS_NOT_FOUND", 53: "LICENSE_NOT_ACTIVE",
		54: "LICENSE_NOT_VALID_PERIOD", 55: "LICENSE_UNAUTHORIZED", 56: "LICENSE_ALREADY_INITIALIZED", 999: "does not list",
	} {
		body := fmt.Appendf(nil, `{"ErrorNumber":%d,"ErrorMessage":"private"}`, number)
		err := answering(t, REST{}, http.StatusBadRequest, body).CancelPerson(t.Context(), Person{})
		require.ErrorIs(t, err, Code(number))
		require.ErrorContains(t, err, name)
		require.NotContains(t, err.Error(), "private")
		require.Equal(t, strings.HasPrefix(name, "CERTIFICATE"), NotEnrolled(err), name)
	}
}

func TestEveryHashTypeWithEitherKindOfKey(t *testing.T) {
	curve, err := ecdsa.GenerateKey(elliptic.P384(), crand.Reader)
	require.NoError(t, err)
	for _, key := range []crypto.Signer{testKey(), curve} {
		for _, hash := range HashTypes {
			data, err := hash.Data([]byte("document"))
			require.NoError(t, err)
			signature, err := hash.Sign(key, data)
			require.NoError(t, err)
			whole := HashType(strings.TrimPrefix(string(hash), "Hashed"))
			require.NoError(t, hash.Verify(key.Public(), data, signature), hash)
			require.NoError(t, whole.Verify(key.Public(), []byte("document"), signature), hash)
			require.ErrorIs(t, whole.Verify(key.Public(), []byte("another"), signature), ErrSignature, hash)
		}
	}
	_, err = HashedSHA256.Sign(curve, []byte("short"))
	require.ErrorContains(t, err, "32 bytes")
	_, err = HashType("HashedSHA1").Data(nil)
	require.ErrorContains(t, err, "not one of")
	require.ErrorIs(t, Outcome{Status: Signed}.Verify(testTask), ErrSignature, "a signature is missing")
}

func FuzzReadReply(f *testing.F) {
	for _, c := range replies {
		f.Add([]byte(c.rest))
		f.Add(soapReply(c.to, c.soap))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		for to := range methods {
			for _, binding := range []Binding{REST{}, testSOAP} {
				if reply, err := binding.ReadReply(to, body); err == nil {
					require.Contains(t, append([]Status{""}, statuses...), reply.Status)
					require.NotContains(t, reply.Text(to), "\r")
				}
			}
		}
	})
}

func FuzzReadRequest(f *testing.F) {
	for _, c := range requests {
		asXML, _ := testSOAP.WriteRequest(c.Request)
		f.Add(c.path, []byte(c.rest))
		f.Add("", asXML)
	}
	f.Fuzz(func(t *testing.T, path string, body []byte) {
		r, err := REST{}.ReadRequest(path, body)
		if err != nil {
			r, err = testSOAP.ReadRequest(body)
		}
		if err != nil {
			return
		}
		written, err := REST{}.WriteRequest(r)
		require.NoError(t, err)
		again, err := REST{}.ReadRequest(methods[r.Method].path, written)
		require.NoError(t, err)
		require.Equal(t, r.Text(), again.Text())
	})
}

func FuzzParseKey(f *testing.F) {
	for _, format := range KeyFormats {
		text, _ := format.Write(&testKey().PublicKey)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if key, err := ParseKey(text); err == nil {
			require.GreaterOrEqual(t, key.N.BitLen(), 1024)
		}
	})
}
