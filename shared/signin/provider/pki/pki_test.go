package pki_test

import (
	"bytes"
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/ocsp"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
)

var now = time.Date(2030, time.June, 1, 12, 0, 0, 0, time.UTC)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type party struct {
	*x509.Certificate
	key *ecdsa.PrivateKey
}

// issue makes a party that is valid around now, unless the template has dates. The zero party
// issues self-signed ones.
func (by party) issue(template x509.Certificate) party {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	if template.NotAfter.IsZero() {
		template.NotBefore, template.NotAfter = now.Add(-time.Hour), now.Add(time.Hour)
	}
	if by.key == nil {
		by = party{&template, key}
	}
	return party{must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, &template, by.Certificate, key.Public(), by.key)))), key}
}

func authority(name string) x509.Certificate {
	return x509.Certificate{Subject: pkix.Name{CommonName: name}, IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}
}

// responder serves one answer, and counts the questions.
func responder(t *testing.T, answer []byte) (address []string, asked *atomic.Int32) {
	asked = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		asked.Add(1)
		_, _ = w.Write(answer)
	}))
	t.Cleanup(server.Close)
	return []string{"ldap://skipped.invalid", server.URL}, asked
}

func verifier(issuer party) pki.Verifier {
	return pki.Verifier{Issuers: []*x509.Certificate{issuer.Certificate}, HTTP: http.DefaultClient, Now: func() time.Time { return now }}
}

func TestNoResponderIsAskedUnlessTheChainHolds(t *testing.T) {
	address, asked := responder(t, nil)
	ca, person := party{}.issue(authority("CA")), x509.Certificate{OCSPServer: address}
	dated := func(c x509.Certificate, from, to time.Duration) x509.Certificate {
		c.NotBefore, c.NotAfter = now.Add(from), now.Add(to)
		return c
	}
	oldCA, below := party{}.issue(dated(authority("Old"), -time.Hour, -time.Second)), authority("Below")
	below.OCSPServer = address
	for name, row := range map[string]struct {
		trusted, presented party
		want               error
	}{
		"self-signed":           {ca, party{}.issue(person), pki.ErrUntrusted},
		"the issuer's namesake": {ca, party{}.issue(authority("CA")).issue(person), pki.ErrUntrusted},
		"an authority below":    {ca, ca.issue(below).issue(person), pki.ErrUntrusted},
		"an authority's own":    {ca, ca.issue(below), pki.ErrUntrusted},
		"the issuer's own":      {ca, ca, pki.ErrUntrusted},
		"an expired issuer":     {oldCA, oldCA.issue(person), pki.ErrUntrusted},
		"expired":               {ca, ca.issue(dated(person, -time.Hour, -time.Second)), pki.ErrExpired},
		"not valid yet":         {ca, ca.issue(dated(person, time.Second, time.Hour)), pki.ErrExpired},
		"no responder":          {ca, ca.issue(x509.Certificate{}), pki.ErrNoStatus},
	} {
		require.ErrorIs(t, verifier(row.trusted).Verify(t.Context(), row.presented.Certificate), row.want, name)
	}
	require.Zero(t, asked.Load())
}

func TestOCSPAnswers(t *testing.T) {
	ca, other, serial := party{}.issue(authority("CA")), party{}.issue(authority("Other")), big.NewInt(7)
	forOCSP := x509.Certificate{ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageOCSPSigning}}
	lapsed := forOCSP
	lapsed.NotAfter = now.Add(-time.Second)
	delegate := ca.issue(forOCSP)

	good := ocsp.Response{Status: ocsp.Good, SerialNumber: serial, ThisUpdate: now}
	signed := func(about, by party, enclosed *x509.Certificate, r ocsp.Response) []byte {
		r.Certificate = enclosed
		return must(ocsp.CreateResponse(about.Certificate, by.Certificate, r, by.key))
	}
	from := func(by party) []byte { return signed(ca, by, by.Certificate, good) }
	saying := func(status int, serial *big.Int) []byte {
		return signed(ca, ca, nil, ocsp.Response{Status: status, SerialNumber: serial, ThisUpdate: now, RevokedAt: now})
	}
	dated := func(this time.Duration, next time.Time) []byte {
		return signed(ca, ca, nil, ocsp.Response{SerialNumber: serial, ThisUpdate: now.Add(this), NextUpdate: next})
	}
	// The library writes whatever Raw holds into the list of certificates.
	chain := func(by party, enclosed ...party) []byte {
		var all x509.Certificate
		for _, p := range enclosed {
			all.Raw = append(all.Raw, p.Raw...)
		}
		return signed(ca, by, &all, good)
	}
	cardholder := ca.issue(x509.Certificate{})
	for name, row := range map[string]struct {
		answer []byte
		want   error
	}{
		"good":                       {saying(ocsp.Good, serial), nil},
		"the issuer encloses its":    {from(ca), nil},
		"from a delegate":            {from(delegate), nil},
		"the issuer's comes first":   {chain(delegate, ca, delegate), nil},
		"the signer's in the middle": {chain(delegate, other, delegate, ca), nil},
		"the issuer with another's":  {chain(ca, other), nil},
		"a cardholder in a chain":    {chain(cardholder, delegate, cardholder, ca), pki.ErrUnavailable},
		"a stranger with its root":   {chain(other, ca, other), pki.ErrUnavailable},
		"a clock a little ahead":     {dated(4*time.Minute, time.Time{}), nil},
		"hours old but current":      {dated(-23*time.Hour, now.Add(time.Hour)), nil},
		"revoked":                    {saying(ocsp.Revoked, serial), pki.ErrRevoked},
		"unknown":                    {saying(ocsp.Unknown, serial), pki.ErrNoStatus},
		"another serial number":      {saying(ocsp.Good, big.NewInt(8)), pki.ErrUnavailable},
		"another issuer's number":    {signed(other, delegate, delegate.Certificate, good), pki.ErrUnavailable},
		"from a stranger":            {signed(ca, other, nil, good), pki.ErrUnavailable},
		"from a cardholder":          {from(ca.issue(x509.Certificate{})), pki.ErrUnavailable},
		"from a lapsed delegate":     {from(ca.issue(lapsed)), pki.ErrUnavailable},
		"from another's delegate":    {from(other.issue(forOCSP)), pki.ErrUnavailable},
		"a borrowed certificate":     {signed(ca, other, delegate.Certificate, good), pki.ErrUnavailable},
		"from the future":            {dated(6*time.Minute, time.Time{}), pki.ErrUnavailable},
		"old, with no next update":   {dated(-6*time.Minute, time.Time{}), pki.ErrUnavailable},
		"past its next update":       {dated(-time.Hour, now.Add(-6*time.Minute)), pki.ErrUnavailable},
		"over a day old":             {dated(-25*time.Hour, now.AddDate(1, 0, 0)), pki.ErrUnavailable},
		"try later":                  {ocsp.TryLaterErrorResponse, pki.ErrUnavailable},
		"empty":                      {nil, pki.ErrUnavailable},
		"longer than any should be":  {make([]byte, 1<<20), pki.ErrUnavailable},
	} {
		address, _ := responder(t, row.answer)
		person := ca.issue(x509.Certificate{SerialNumber: serial, OCSPServer: address})
		require.ErrorIs(t, verifier(ca).Verify(t.Context(), person.Certificate), row.want, name)
	}
}

func named(country string, serialNumbers ...string) *x509.Certificate {
	names := []pkix.AttributeTypeAndValue{
		{Type: asn1.ObjectIdentifier{2, 5, 4, 42}, Value: "Žydrūnas"},
		{Type: asn1.ObjectIdentifier{2, 5, 4, 4}, Value: "Pavyzdaitis"},
		{Type: asn1.ObjectIdentifier{2, 5, 4, 6}, Value: country},
	}
	for _, serial := range serialNumbers {
		names = append(names, pkix.AttributeTypeAndValue{Type: asn1.ObjectIdentifier{2, 5, 4, 5}, Value: serial})
	}
	return &x509.Certificate{Subject: pkix.Name{Names: names}}
}

func TestPersonalCode(t *testing.T) {
	const code = "38507149914"
	for _, row := range []struct{ country, serial, want string }{
		{"LT", "PNOLT-" + code, code},
		{"EE", "PNOLT-" + code, code},
		{"LT", code, code},
		{"", code, code},
		{"EE", code, ""},
		{"LT", "PNOEE-" + code, ""},
		{"LT", "PNOLT-38507149915", ""},
	} {
		got, err := must(pki.HolderOf(named(row.country, row.serial))).PersonalCode()
		require.EqualValues(t, row.want, got, row)
		require.Equal(t, row.want == "", err != nil, row)
	}
	for _, serials := range [][]string{nil, {" "}, {code, "49202299920"}} {
		_, err := pki.HolderOf(named("LT", serials...))
		require.Error(t, err, serials)
	}
}

func inPEM(p party) []byte { return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: p.Raw}) }

func TestParseIssuers(t *testing.T) {
	ca := party{}.issue(authority("CA"))
	for name, row := range map[string]struct {
		file []byte
		want int
	}{
		"DER":            {ca.Raw, 1},
		"a bundle":       {slices.Concat([]byte("\ufeff"), inPEM(ca), []byte("a remark\n"), inPEM(ca)), 2},
		"a broken block": {slices.Concat(bytes.Replace(inPEM(ca), []byte("MI"), []byte("*"), 1), inPEM(ca)), 0},
		"a person's":     {slices.Concat(inPEM(ca), inPEM(ca.issue(x509.Certificate{}))), 0},
		"empty":          {nil, 0},
	} {
		issuers, err := keys.ParseIssuers(row.file)
		require.Len(t, issuers, row.want, name)
		require.Equal(t, row.want == 0, err != nil, name)
	}
}

func FuzzParseIssuers(f *testing.F) {
	ca := party{}.issue(authority("CA"))
	f.Add(ca.Raw)
	f.Add(inPEM(ca))
	f.Fuzz(func(t *testing.T, file []byte) {
		issuers, err := keys.ParseIssuers(file)
		require.Equal(t, err == nil, len(issuers) > 0)
	})
}

func FuzzDirectoryAttributes(f *testing.F) {
	f.Add([]byte("\x30\x31\x30\x1d\x06\x08\x2b\x06\x01\x05\x05\x07\x09\x01\x31\x11\x18\x0f19900308120000Z" +
		"\x30\x10\x06\x08\x2b\x06\x01\x05\x05\x07\x09\x04\x31\x04\x13\x02UA"))
	f.Fuzz(func(t *testing.T, der []byte) {
		certificate := named("LT", "90000000001")
		certificate.Extensions = []pkix.Extension{{Id: asn1.ObjectIdentifier{2, 5, 29, 9}, Value: der}}
		holder := must(pki.HolderOf(certificate))
		require.Regexp(t, `^(\d{4}-\d\d-\d\d)?/([A-Z]{2})?$`, holder.Birthday+"/"+holder.Citizenship)
	})
}

// answering is a responder with no network.
type answering []byte

func (a answering) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(bytes.NewReader(a))}, nil
}

func FuzzOCSPAnswer(f *testing.F) {
	ca := party{}.issue(authority("CA"))
	person := ca.issue(x509.Certificate{SerialNumber: big.NewInt(7), OCSPServer: []string{"http://ocsp.invalid"}})
	revoked := must(ocsp.CreateResponse(ca.Certificate, ca.Certificate, ocsp.Response{
		Status: ocsp.Revoked, SerialNumber: person.SerialNumber, ThisUpdate: now, RevokedAt: now, Certificate: ca.Certificate,
	}, ca.key))
	check := func(ctx context.Context, answer []byte) error {
		v := verifier(ca)
		v.HTTP = &http.Client{Transport: answering(answer)}
		return v.Verify(ctx, person.Certificate)
	}
	require.ErrorIs(f, check(f.Context(), revoked), pki.ErrRevoked)
	f.Add(revoked)
	f.Fuzz(func(t *testing.T, answer []byte) {
		require.Error(t, check(t.Context(), answer), "the issuer has never called it good")
	})
}
