//go:build full

package conformance

import (
	"crypto/x509"
	"encoding/asn1"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin/provider/cards/webeid"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// opensslCA is a certification authority of which every key, certificate and answer is openssl's.
type opensslCA struct {
	t   *testing.T
	dir string
}

const (
	opensslP256    = "ec -pkeyopt ec_paramgen_curve:P-256"
	opensslSubject = "/C=LT/GN=Žydrūnas/SN=Pavyzdaitis/serialNumber=PNOLT-38507149914"
)

func newOpensslCA(t *testing.T) opensslCA {
	ca := opensslCA{t, t.TempDir()}
	ca.run("req -x509 -nodes -newkey " + opensslP256 + " -keyout ca.key -out ca.crt -subj /CN=CA")
	return ca
}

func (ca opensslCA) run(arguments string) string {
	command := exec.CommandContext(ca.t.Context(), "openssl", strings.Fields(arguments)...)
	command.Dir = ca.dir
	out, err := command.CombinedOutput()
	assert.NoError(ca.t, err, "openssl %s\n%s", arguments, out)
	return string(out)
}

func (ca opensslCA) write(name string, content []byte) {
	assert.NoError(ca.t, os.WriteFile(filepath.Join(ca.dir, name), content, 0o600))
}

func (ca opensslCA) read(name string) []byte { return rig.Read(ca.t, filepath.Join(ca.dir, name)) }

func (ca opensslCA) issue(name, key string, serial int, extensions string) *x509.Certificate {
	ca.write("extensions", []byte(extensions))
	ca.run(fmt.Sprintf("req -new -nodes -utf8 -newkey %s -keyout %s.key -out request -subj %s/CN=%[2]s", key, name, opensslSubject))
	ca.run(fmt.Sprintf("x509 -req -in request -CA ca.crt -CAkey ca.key -set_serial %d -extfile extensions -outform DER -out %s.crt", serial, name))
	certificate, err := x509.ParseCertificate(ca.read(name + ".crt"))
	require.NoError(ca.t, err)
	return certificate
}

// responder knows serial number 1 as good and 2 as revoked. Its path is the signer and the options.
func (ca opensslCA) responder() *httptest.Server {
	ca.write("index", []byte("V\t491231000000Z\t\t01\tunknown\t/CN=1\nR\t491231000000Z\t250101000000Z\t02\tunknown\t/CN=2\n"))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		question, _ := io.ReadAll(r.Body)
		ca.write("question", question)
		signer, options, _ := strings.Cut(strings.ReplaceAll(r.URL.Path[1:], "/", " "), " ")
		ca.run(fmt.Sprintf("ocsp -index index -CA ca.crt -rsigner %s.crt -rkey %[1]s.key -reqin question -respout answer %s", signer, options))
		http.ServeFile(w, r, filepath.Join(ca.dir, "answer"))
	}))
	ca.t.Cleanup(server.Close)
	return server
}

func TestWeReadOpensslsOCSPAnswers(t *testing.T) {
	ca := newOpensslCA(t)
	server := ca.responder()
	ca.issue("delegate", "rsa:2048", 10, "extendedKeyUsage=OCSPSigning")
	ca.issue("cardholder", opensslP256, 11, "extendedKeyUsage=clientAuth")
	issuers, err := keys.ParseIssuers(ca.read("ca.crt"))
	require.NoError(t, err)
	for _, row := range []struct {
		serial    int
		responder string
		later     time.Duration
		want      error
	}{
		{1, "ca", 0, nil},
		{1, "ca/-resp_no_certs", 0, nil},
		{1, "delegate", 0, nil},
		{1, "delegate/-resp_key_id/-nmin/120", time.Hour, nil},
		{2, "ca", 0, pki.ErrRevoked},
		{2, "delegate", 0, pki.ErrRevoked},
		{3, "delegate", 0, pki.ErrNoStatus},
		{1, "cardholder", 0, pki.ErrUnavailable},
		{1, "delegate/-resp_no_certs", 0, pki.ErrUnavailable},
		{1, "delegate/-badsig", 0, pki.ErrUnavailable},
		{1, "ca/-resp_no_certs/-badsig", 0, pki.ErrUnavailable},
		{1, "delegate/-nmin/30", time.Hour, pki.ErrUnavailable},
	} {
		person := ca.issue("person", opensslP256, row.serial, "authorityInfoAccess=OCSP;URI:"+server.URL+"/"+row.responder)
		verifier := pki.Verifier{Issuers: issuers, HTTP: server.Client(), Now: func() time.Time { return time.Now().Add(row.later) }}
		require.ErrorIs(t, verifier.Verify(t.Context(), person), row.want, row)
	}
}

func TestWeReadOpensslsSubjectAndAttributes(t *testing.T) {
	holder, err := pki.HolderOf(newOpensslCA(t).issue("person", opensslP256, 1, `2.5.29.9=ASN1:SEQUENCE:attributes
[attributes]
a=SEQUENCE:born
b=SEQUENCE:citizen
[born]
type=OID:id-pda-dateOfBirth
values=SETWRAP,GENTIME:19850714120000Z
[citizen]
type=OID:id-pda-countryOfCitizenship
values=SETWRAP,PRINTABLE:UA
`))
	require.NoError(t, err)
	require.Equal(t, pki.Holder{
		GivenName: "Žydrūnas", Surname: "Pavyzdaitis", Country: "LT", SerialNumber: "PNOLT-38507149914", Birthday: "1985-07-14", Citizenship: "UA",
	}, holder)
}

// token has openssl do all the hashing and signing of a Web eID token.
func (ca opensslCA) token(name, algorithm string, challenge webeid.Challenge) []byte {
	digest := "dgst -sha" + algorithm[2:]
	hash := func(text string) []byte {
		ca.write("text", []byte(text))
		ca.run(digest + " -binary -out hash text")
		return ca.read("hash")
	}
	ca.write("signed", slices.Concat(hash(challenge.Origin), hash(challenge.Nonce)))
	if algorithm[0] == 'P' {
		digest += " -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest"
	}
	ca.run(digest + " -sign " + name + ".key -out signature signed")
	signature := ca.read("signature")
	if half, ecdsa := map[string]int{"ES256": 32, "ES384": 48, "ES512": 66}[algorithm]; ecdsa {
		var pair struct{ R, S *big.Int }
		_, err := asn1.Unmarshal(signature, &pair)
		require.NoError(ca.t, err)
		signature = slices.Concat(pair.R.FillBytes(make([]byte, half)), pair.S.FillBytes(make([]byte, half)))
	}
	text, err := json.Marshal(struct {
		Format      string `json:"format"`
		Algorithm   string `json:"algorithm"`
		Certificate []byte `json:"unverifiedCertificate"`
		Signature   []byte `json:"signature"`
	}{"web-eid:1.0", algorithm, ca.read(name + ".crt"), signature})
	require.NoError(ca.t, err)
	return text
}

func TestACardMadeByOpensslSignsInWithEveryAlgorithm(t *testing.T) {
	ca := newOpensslCA(t)
	extensions := "keyUsage=critical,digitalSignature\nextendedKeyUsage=critical,clientAuth\nauthorityInfoAccess=OCSP;URI:" + ca.responder().URL + "/ca"
	p := rig.Start(t, rig.Options{
		Config: "cards: [{id: openssl, name: {lt: O}, means: auth.lt.identity.card, issuers: [openssl.pem], simulated_reader: 'http://reader.invalid/'}]",
		Files:  map[string][]byte{"openssl.pem": ca.read("ca.crt")},
	})
	for key, algorithms := range map[string][]string{
		opensslP256:                           {"ES256"},
		"ec -pkeyopt ec_paramgen_curve:P-384": {"ES384"},
		"ec -pkeyopt ec_paramgen_curve:P-521": {"ES512"},
		"rsa:2048":                            {"PS256", "PS384", "PS512", "RS256", "RS384", "RS512"},
	} {
		ca.issue("card", key, 1, extensions)
		for _, algorithm := range algorithms {
			ticket := p.Ticket()
			b := p.Browser().Login(ticket).Press("provider", "openssl")
			reader, err := b.URL.Parse(b.Link("simulated reader"))
			require.NoError(t, err)
			form := b.Form("", "")
			form.Fields.Set("token", string(ca.token("card", algorithm, webeid.Challenge{Origin: p.URL, Nonce: reader.Query().Get("nonce")})))
			b.Submit(form).Press("decision", "allow")
			require.Equal(t, "38507149914", p.Collect(ticket).Subject["lt-personal-code"], algorithm)
		}
	}
}

func TestOpensslAcceptsTheSandboxsCardsAndOCSPAnswers(t *testing.T) {
	p, tool := rig.Start(t, rig.Options{}), opensslCA{t, t.TempDir()}
	card := p.Cards[0]
	tool.write("ca.crt", rig.Read(t, card.Issuer.Certificate))
	for answer, status := range map[string]string{"": "good", "revoked": "revoked"} {
		b := p.Browser().Open(card.ReaderURL + "?nonce=n")
		form := b.Form("person", "ula")
		form.Fields.Set("answer", answer)
		certificate, err := webeid.Challenge{Origin: p.URL, Nonce: "n"}.Verify([]byte(b.Submit(form).Form("", "").Fields.Get("token")))
		require.NoError(t, err)
		tool.write("card.crt", certificate.Raw)
		tool.run("verify -purpose sslclient -CAfile ca.crt card.crt")
		out := tool.run("ocsp -no_nonce -no_proxy 127.0.0.1 -CAfile ca.crt -issuer ca.crt -cert card.crt -url " + certificate.OCSPServer[0])
		require.Contains(t, out, "Response verify OK")
		require.Contains(t, out, "card.crt: "+status)
	}
}
