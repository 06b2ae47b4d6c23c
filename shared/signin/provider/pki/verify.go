// Package pki decides whether a person's certificate can be relied on now, and reads whose it is.
// Its errors never quote the certificate's subject, so they can be logged.
package pki

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"time"
)

// Why a certificate is refused.
var (
	ErrUntrusted = errors.New("the certificate is not from a trusted issuer")
	ErrExpired   = errors.New("the certificate has expired or is not valid yet")
	ErrRevoked   = errors.New("the certificate is revoked or suspended")
	ErrNoStatus  = errors.New("the certificate's issuer does not vouch for it")
)

// ErrUnavailable means that the issuer's responder is down or talks nonsense. The certificate
// may be sound, but must not be relied on.
var ErrUnavailable = errors.New("the OCSP responder gave no usable answer")

// Verifier checks people's certificates.
type Verifier struct {
	// Issuers sign people's certificates themselves. Trusting a root does not trust the
	// authorities below it, which may issue for quite other purposes.
	Issuers []*x509.Certificate
	// HTTP reaches OCSP responders. It must give up in time.
	HTTP *http.Client
	Now  func() time.Time
}

// Verify returns nil only if a trusted issuer signed the certificate, both are within their dates,
// and the issuer says that it is not revoked. What the key may be used for is the caller's to check.
func (v Verifier) Verify(ctx context.Context, certificate *x509.Certificate) error {
	issuer, err := v.issuerOf(certificate)
	if err != nil {
		return err
	}
	// Only now is the responder's address a trusted issuer's word, and not the sender's.
	return v.checkStatus(ctx, certificate, issuer)
}

func (v Verifier) issuerOf(certificate *x509.Certificate) (*x509.Certificate, error) {
	now := v.Now()
	if !current(certificate, now) {
		return nil, ErrExpired
	}
	anchors := x509.NewCertPool() // never nil, which would mean the system's
	for _, issuer := range v.Issuers {
		anchors.AddCert(issuer)
	}
	chains, err := certificate.Verify(x509.VerifyOptions{Roots: anchors, CurrentTime: now, KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny}})
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return nil, fmt.Errorf("%w: the issuer's own certificate is out of date", ErrUntrusted)
	} else if ok {
		return nil, fmt.Errorf("%w: it breaks the issuer's constraints", ErrUntrusted) // err may quote its names
	} else if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUntrusted, err)
	}
	if certificate.IsCA || len(chains[0]) < 2 {
		return nil, fmt.Errorf("%w: it is an authority's, not a person's", ErrUntrusted)
	}
	return chains[0][1], nil
}

func current(certificate *x509.Certificate, now time.Time) bool {
	return !now.Before(certificate.NotBefore) && !now.After(certificate.NotAfter)
}
