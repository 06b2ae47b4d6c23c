package conformance

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func caseCertificate(t *testing.T, name string) *x509.Certificate {
	block, _ := pem.Decode(rig.Conformance(t, "../cases/cards/"+name))
	require.NotNil(t, block)
	certificate, err := x509.ParseCertificate(block.Bytes)
	require.NoError(t, err)
	return certificate
}

func TestACertificateWithOneName(t *testing.T) {
	holder, err := pki.HolderOf(caseCertificate(t, "single-name.crt"))
	require.NoError(t, err)
	code, err := holder.PersonalCode()
	require.NoError(t, err)
	require.Equal(t, signin.Facts{signin.LTPersonalCode: "38507149914", signin.LastName: "PAVYZDYS", signin.Birthday: "1985-07-14"},
		signin.Resident(code, holder.GivenName, holder.Surname))
}

// savedResponder gives one OCSP answer, with no network.
type savedResponder []byte

func (answer savedResponder) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(bytes.NewReader(answer))}, nil
}

func TestAnOCSPAnswerThatEnclosesTheAuthorityFirst(t *testing.T) {
	holder := caseCertificate(t, "ocsp-ca-first/u.crt")
	require.NoError(t, pki.Verifier{
		Issuers: []*x509.Certificate{caseCertificate(t, "ocsp-ca-first/ca.crt")},
		HTTP:    &http.Client{Transport: savedResponder(rig.Conformance(t, "../cases/cards/ocsp-ca-first/ca-first.der"))},
		Now:     func() time.Time { return holder.NotBefore.Add(time.Minute) },
	}.Verify(t.Context(), holder))
}
