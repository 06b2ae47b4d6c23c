package commonservices

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/miekg/dns"
	"github.com/stretchr/testify/require"
)

const (
	soundHeader = `{"alg":"EdDSA","b64":false,"crit":["sigD","b64"],"sigD":{"mId":"` + HeadersMechanism + `","pars":["digest"]},"x5c":["CHAIN"]}`
	envelope    = `<QueryResponse xmlns="` + query + `" xmlns:rim="` + rim + `" xmlns:rs="` + rs + `" xmlns:s="` + sdg + `" status="%s">%s</QueryResponse>`
	question    = "00000000-0000-4000-8000-000000000001"
)

var (
	epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

	oneService = fmt.Sprintf(envelope, statusSuccess, `<rim:RegistryObjectList><rim:RegistryObject><rim:Slot name="DataServiceEvidenceType"><rim:SlotValue>
<s:DataServiceEvidenceType><s:Identifier>t</s:Identifier><s:EvidenceTypeClassification>https://sr.acc.example/birth</s:EvidenceTypeClassification>
<s:AccessService><s:Identifier>ap</s:Identifier><s:Publisher><s:Identifier>p</s:Identifier></s:Publisher></s:AccessService>
</s:DataServiceEvidenceType></rim:SlotValue></rim:Slot></rim:RegistryObject></rim:RegistryObjectList>`)
	oneQuestion = fmt.Sprintf(envelope, "Failure", `<rs:Exception code="DSD:ERR:0005"><rim:Slot name="UserRequestedClassificationConcepts"><rim:SlotValue><rim:Element>
<s:EvidenceProviderClassification><s:Identifier>`+question+`</s:Identifier><s:SupportedValue><s:StringValue>a</s:StringValue></s:SupportedValue></s:EvidenceProviderClassification>
</rim:Element></rim:SlotValue></rim:Slot></rs:Exception>`)
)

// signer returns a verifier that trusts a new key, and the way to sign a body with it.
func signer(t testing.TB, usage x509.KeyUsage) (Verifier, func(header, body string) http.Header) {
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	template := &x509.Certificate{Subject: pkix.Name{CommonName: "CS"}, NotBefore: epoch, NotAfter: epoch.AddDate(1, 0, 0), KeyUsage: usage}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	require.NoError(t, err)
	certificate, err := x509.ParseCertificate(der)
	require.NoError(t, err)
	v := Verifier{Authorities: []*x509.Certificate{certificate}, Signers: []string{"CS"}, Now: func() time.Time { return epoch }}
	return v, func(header, body string) http.Header {
		protected := base64url.EncodeToString([]byte(strings.Replace(header, "CHAIN", base64.StdEncoding.EncodeToString(der), 1)))
		digest := Digest([]byte(body))
		return http.Header{"Digest": {digest}, SignatureHeader: {protected + ".." + base64url.EncodeToString(ed25519.Sign(private, SignedBytes(protected, digest)))}}
	}
}

func TestWhatASignatureMustSay(t *testing.T) {
	v, sign := signer(t, x509.KeyUsageDigitalSignature)
	require.NoError(t, v.Verify(sign(soundHeader, "a"), []byte("a")))
	for _, c := range []struct{ old, changed, fault string }{
		{"EdDSA", "none", "does not verify"},
		{"EdDSA", "ES256", "does not verify"},
		{`"b64":false`, `"b64":true`, "b64 must be false"},
		{`"b64":false,`, ``, "b64 must be false"},
		{`"b64"]`, `"b64","exp"]`, "crit must"},
		{`["digest"]`, `["date"]`, "sigD must"},
		{"HttpHeaders", "ObjectIdByURI", "sigD must"},
		{`"CHAIN"`, ``, "x5c is missing"},
		{`{`, `[`, "malformed"},
	} {
		require.ErrorContains(t, v.Verify(sign(strings.Replace(soundHeader, c.old, c.changed, 1), "a"), []byte("a")), c.fault)
	}
	v, sign = signer(t, x509.KeyUsageKeyEncipherment)
	require.ErrorContains(t, v.Verify(sign(soundHeader, "a"), []byte("a")), "not for signing")
}

func TestUnsignedReplies(t *testing.T) {
	_, stranger := signer(t, x509.KeyUsageDigitalSignature)
	v := Verifier{Now: func() time.Time { return epoch }}
	require.ErrorContains(t, v.Verify(http.Header{}, nil), "not signed")
	v.AllowUnsigned = true
	require.NoError(t, v.Verify(http.Header{}, nil))
	require.ErrorContains(t, v.Verify(http.Header{"Digest": {Digest([]byte("a"))}}, nil), "digest")
	require.ErrorContains(t, v.Verify(stranger(soundHeader, ""), nil), "unknown authority")
}

func TestTheClient(t *testing.T) {
	replies := map[string]string{"EE": oneService, "DE": oneQuestion, "XL": strings.Repeat(" ", MaxSize+1), "XQ": strings.Replace(oneQuestion, question, "queryId", 1)}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, replies[r.URL.Query().Get("country-code")])
	}))
	defer server.Close()
	client := Client{HTTP: server.Client(), Verifier: Verifier{AllowUnsigned: true}, Locate: func(context.Context, Registry) (string, error) { return server.URL, nil }}

	result, err := client.DataServices(t.Context(), Query{Classification: "https://sr.example/birth", Country: "EE"})
	require.NoError(t, err)
	require.Len(t, result.Services, 1)
	result, err = client.DataServices(t.Context(), Query{Country: "DE"})
	require.NoError(t, err)
	require.Equal(t, []string{"a"}, result.Questions.Classifications[0].Strings)

	for fault, q := range map[string]Query{
		"another type": {Classification: "https://sr.example/death", Country: "EE"}, "past the limit of 8 MiB": {Country: "XL"}, "must be a UUID": {Country: "XQ"},
		"does not accept an answer": {Answers: Answers{Classifications: map[string]string{"country-code": "EE"}}},
	} {
		result, err := client.DataServices(t.Context(), q)
		require.ErrorContains(t, err, fault)
		require.Zero(t, result)
	}

	server.Close()
	_, err = client.DataServices(t.Context(), Query{Answers: Answers{Classifications: map[string]string{question: "Birthtown"}}})
	require.Error(t, err)
	require.NotContains(t, err.Error(), "Birthtown")
}

func TestChoosingARecord(t *testing.T) {
	record := func(order, preference uint16, flags, rule string) dns.RR {
		return &dns.NAPTR{Order: order, Preference: preference, Flags: flags, Regexp: rule}
	}
	address, err := Discovery{}.choose([]dns.RR{
		&dns.CNAME{}, record(1, 1, "S", "!.*!https://a.example/!"), record(3, 1, "U", "!.*!https://b.example/!"),
		record(2, 9, "U", "!.*!https://c.example/!"), record(2, 5, "u", "|^.*$|https://d.example/eb/|"),
	})
	require.NoError(t, err)
	require.Equal(t, "https://d.example/eb/", address)
	for _, rule := range []string{"", "!", "!.*!http://a.example/!", "!.*!https://u@a.example/!", "!.*!https://a.example/?x!", "!.*!/eb/!"} {
		_, err := Discovery{}.choose([]dns.RR{record(1, 1, "U", rule)})
		require.Error(t, err, rule)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(oneService))
	f.Add([]byte(oneQuestion))
	f.Fuzz(func(t *testing.T, raw []byte) {
		_, _ = ReadRequirements(raw)
		_, _ = ReadEvidenceTypes(raw)
		if result, err := ReadDataServices(raw); err == nil {
			for _, s := range result.Services {
				require.NotContains(t, []string{s.TypeID, s.AccessPoint.Value, s.Provider.ID.Value}, "")
			}
		}
	})
}

func FuzzVerify(f *testing.F) {
	v, _ := signer(f, x509.KeyUsageDigitalSignature)
	_, stranger := signer(f, x509.KeyUsageDigitalSignature)
	f.Add(stranger(soundHeader, "").Get(SignatureHeader))
	f.Fuzz(func(t *testing.T, jws string) {
		require.Error(t, v.Verify(http.Header{"Digest": {Digest(nil)}, SignatureHeader: {jws}}, nil))
	})
}
