// Package authority is a certification authority with an OCSP responder.
package authority

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"io"
	"math/big"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/crypto/ocsp"

	"github.com/vartai-gateway/vartai/infra/sandbox"
)

// Standing is the state of a person's certificate. It is kept in the last byte of the serial
// number, so that the responder needs no records and its answers outlive a restart.
type Standing byte

// The standings.
const (
	CertificateValid Standing = iota
	CertificateExpired
	CertificateRevoked
)

// Authority is a certification authority that issues people's certificates and answers for them.
type Authority struct {
	Certificate *x509.Certificate
	key         crypto.Signer
	responder   string
	now         func() time.Time
}

// Ensure makes an authority's ECDSA key and certificate, <name>.key and <name>.crt,
// unless dir has them.
func Ensure(dir, name string) (sandbox.KeyFiles, error) {
	files := sandbox.KeyFilesOf(dir, name)
	if !sandbox.Missing(files.Key) && !sandbox.Missing(files.Certificate) {
		return files, nil
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return files, err
	}
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "Vartai sandbox " + name},
		NotBefore: time.Now().AddDate(-10, 0, 0), NotAfter: time.Now().AddDate(20, 0, 0),
		KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
		IsCA:     true, BasicConstraintsValid: true, MaxPathLenZero: true,
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return files, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return files, err
	}
	return files, errors.Join(
		os.WriteFile(files.Key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), 0o600),
		os.WriteFile(files.Certificate, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), 0o600))
}

// Add opens what Ensure made, and serves its OCSP responder in the name of peer.
func Add(mux *sandbox.Server, peer string, files sandbox.KeyFiles) (*Authority, error) {
	pair, err := tls.LoadX509KeyPair(files.Certificate, files.Key)
	if err != nil {
		return nil, err
	}
	key, ok := pair.PrivateKey.(crypto.Signer)
	if !ok {
		return nil, errors.New(files.Key + " cannot sign")
	}
	providersSite, _, _ := strings.Cut(mux.Bank.LoginURL, sandbox.StartPath)
	path := sandbox.StartPath + "ocsp/" + strings.TrimSuffix(filepath.Base(files.Certificate), ".crt")
	a := &Authority{Certificate: pair.Leaf, key: key, responder: providersSite + path, now: mux.Now}
	mux.API(peer, "POST "+path, a.answer)
	return a, nil
}

// SubjectOf names a person as ETSI EN 319 412-2 does. A resident's serial number is PNOLT-<code>.
func SubjectOf(firstName, lastName, serialNumber string) pkix.Name {
	return pkix.Name{
		Country: []string{"LT"}, CommonName: firstName + " " + lastName, SerialNumber: serialNumber,
		ExtraNames: []pkix.AttributeTypeAndValue{
			{Type: asn1.ObjectIdentifier{2, 5, 4, 42}, Value: firstName},
			{Type: asn1.ObjectIdentifier{2, 5, 4, 4}, Value: lastName},
		},
	}
}

// Issue certifies a person's key for signing and for signing in.
func (a *Authority) Issue(
	subject pkix.Name, key crypto.PublicKey, state Standing, extensions ...pkix.Extension,
) (*x509.Certificate, error) {
	serial := make([]byte, 16)
	rand.Read(serial)
	serial[len(serial)-1] = byte(state)
	template := &x509.Certificate{
		SerialNumber: new(big.Int).SetBytes(serial), Subject: subject,
		NotBefore: a.now().AddDate(-2, 0, 0), NotAfter: a.now().AddDate(3, 0, 0),
		KeyUsage:    x509.KeyUsageDigitalSignature | x509.KeyUsageContentCommitment,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
		OCSPServer:  []string{a.responder}, ExtraExtensions: extensions,
	}
	if state == CertificateExpired {
		template.NotAfter = a.now().AddDate(0, 0, -1)
	}
	der, err := x509.CreateCertificate(rand.Reader, template, a.Certificate, key, a.key)
	if err != nil {
		return nil, err
	}
	return x509.ParseCertificate(der)
}

func (a *Authority) answer(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/ocsp-response")
	_, _ = w.Write(a.status(r.Body)) // a caller that has gone needs no answer
}

func (a *Authority) status(body io.Reader) []byte {
	der, err := io.ReadAll(body)
	if err != nil {
		return ocsp.MalformedRequestErrorResponse
	}
	question, err := ocsp.ParseRequest(der)
	if err != nil {
		return ocsp.MalformedRequestErrorResponse
	}
	now := a.now()
	status := ocsp.Response{
		Status: ocsp.Good, SerialNumber: question.SerialNumber,
		IssuerHash: question.HashAlgorithm, ThisUpdate: now, NextUpdate: now.Add(time.Hour),
	}
	if serial := question.SerialNumber.Bytes(); len(serial) == 0 {
		status.Status = ocsp.Unknown
	} else if Standing(serial[len(serial)-1]) == CertificateRevoked {
		status.Status, status.RevokedAt, status.RevocationReason = ocsp.Revoked, now.AddDate(0, 0, -1), ocsp.KeyCompromise
	}
	answer, err := ocsp.CreateResponse(a.Certificate, a.Certificate, status, a.key)
	if err != nil {
		return ocsp.InternalErrorErrorResponse
	}
	return answer
}
