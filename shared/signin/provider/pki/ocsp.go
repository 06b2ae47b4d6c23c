package pki

import (
	"bytes"
	"context"
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"fmt"
	"math/big"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/crypto/ocsp"

	"github.com/vartai-gateway/vartai/shared/platform/partner"
)

const (
	maxAnswerBytes = 64 << 10
	// clockSkew is how far a responder's clock may be from ours. It is also the life of an
	// answer that names no next update, and so claims to be made on the spot.
	clockSkew = 5 * time.Minute
	// maxAnswerAge bounds how long an answer from before a revocation can be played back,
	// however distant its next update.
	maxAnswerAge = 24 * time.Hour
)

func (v Verifier) checkStatus(ctx context.Context, certificate, issuer *x509.Certificate) error {
	i := slices.IndexFunc(certificate.OCSPServer, func(address string) bool {
		return strings.HasPrefix(address, "http://") || strings.HasPrefix(address, "https://")
	})
	if i < 0 {
		return fmt.Errorf("%w: it names no OCSP responder", ErrNoStatus)
	}
	status, err := v.ask(ctx, certificate.OCSPServer[i], certificate, issuer)
	switch {
	case err != nil:
		return fmt.Errorf("%w: %s: %w", ErrUnavailable, certificate.OCSPServer[i], err)
	case status == ocsp.Good:
		return nil
	case status == ocsp.Revoked:
		return ErrRevoked
	}
	return fmt.Errorf("%w: the OCSP responder does not know it", ErrNoStatus)
}

func (v Verifier) ask(ctx context.Context, responder string, certificate, issuer *x509.Certificate) (status int, err error) {
	question, err := ocsp.CreateRequest(certificate, issuer, nil)
	if err != nil {
		return ocsp.Unknown, err
	}
	der, err := v.post(ctx, responder, question)
	if err != nil {
		return ocsp.Unknown, err
	}
	der, enclosed := takeCertificates(der)
	// Given the issuer, the library would refuse one that signs for itself and encloses its own
	// certificate, and would accept any cardholder as a responder. checkSigner does that part.
	answer, err := ocsp.ParseResponseForCert(der, certificate, nil)
	if err != nil {
		return ocsp.Unknown, err
	}
	now := v.Now()
	return answer.Status, errors.Join(checkSigner(answer, enclosed, issuer, now), checkTopic(answer, question), checkFresh(answer, now))
}

func (v Verifier) post(ctx context.Context, responder string, question []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, responder, bytes.NewReader(question))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/ocsp-request")
	response, err := v.HTTP.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("HTTP status %d", response.StatusCode)
	}
	return partner.ReadReply(response.Body, maxAnswerBytes)
}

// takeCertificates returns an answer without the certificates that it encloses, and those. They may
// come in any order, and the library would take the first for the signer's. What cannot be read is
// returned as it is, for the library to refuse.
func takeCertificates(der []byte) (bare []byte, enclosed []*x509.Certificate) {
	var outer struct {
		Status asn1.Enumerated
		Body   struct {
			Type  asn1.ObjectIdentifier
			Basic []byte
		} `asn1:"explicit,tag:0"`
	}
	var basic struct {
		Signed, Algorithm, Signature asn1.RawValue
		Certificates                 []asn1.RawValue `asn1:"explicit,tag:0,optional"`
	}
	if rest, err := asn1.Unmarshal(der, &outer); err != nil || len(rest) > 0 {
		return der, nil
	}
	if rest, err := asn1.Unmarshal(outer.Body.Basic, &basic); err != nil || len(rest) > 0 {
		return der, nil
	}
	for _, raw := range basic.Certificates {
		if certificate, err := x509.ParseCertificate(raw.FullBytes); err == nil {
			enclosed = append(enclosed, certificate)
		}
	}
	basic.Certificates = nil
	var err error
	if outer.Body.Basic, err = asn1.Marshal(basic); err != nil {
		return der, nil
	}
	if bare, err = asn1.Marshal(outer); err != nil {
		return der, nil
	}
	return bare, enclosed
}

// checkSigner accepts the issuer, or a responder that the issuer appointed (RFC 6960, 4.2.2.2).
// A responder may enclose both an old and a new certificate of its key.
func checkSigner(answer *ocsp.Response, enclosed []*x509.Certificate, issuer *x509.Certificate, now time.Time) error {
	if answer.CheckSignatureFrom(issuer) == nil {
		return nil
	}
	refusal := errors.New("the answer is signed by neither the issuer nor a responder that it certified")
	for _, delegate := range enclosed {
		switch {
		case delegate.CheckSignatureFrom(issuer) != nil || answer.CheckSignatureFrom(delegate) != nil:
		case !slices.Contains(delegate.ExtKeyUsage, x509.ExtKeyUsageOCSPSigning):
			refusal = errors.New("the answer's signer is not certified for OCSP signing")
		case !current(delegate, now):
			refusal = errors.New("the responder's certificate is out of date")
		default:
			return nil
		}
	}
	return refusal
}

// checkTopic makes sure that the answer is about this issuer's serial number. The library matches
// the number alone, and one responder's key may serve several issuers.
func checkTopic(answer *ocsp.Response, question []byte) error {
	asked, err := ocsp.ParseRequest(question)
	if err != nil {
		return err
	}
	var signed struct {
		Version               int `asn1:"optional,explicit,default:0,tag:0"`
		Responder, ProducedAt asn1.RawValue
		Statuses              []struct {
			Of struct {
				Hash                  asn1.RawValue
				IssuerName, IssuerKey []byte
				Serial                *big.Int
			}
		}
	}
	if _, err := asn1.Unmarshal(answer.TBSResponseData, &signed); err != nil {
		return err
	}
	for _, status := range signed.Statuses {
		sameIssuer := bytes.Equal(status.Of.IssuerName, asked.IssuerNameHash) && bytes.Equal(status.Of.IssuerKey, asked.IssuerKeyHash)
		if status.Of.Serial.Cmp(asked.SerialNumber) == 0 && !sameIssuer {
			return errors.New("the answer is about another issuer's certificate")
		}
	}
	return nil
}

func checkFresh(answer *ocsp.Response, now time.Time) error {
	until := answer.NextUpdate
	if until.IsZero() {
		until = answer.ThisUpdate
	}
	switch {
	case answer.ThisUpdate.After(now.Add(clockSkew)):
		return errors.New("the answer is dated in the future")
	case now.After(until.Add(clockSkew)) || now.After(answer.ThisUpdate.Add(maxAnswerAge)):
		return errors.New("the answer is stale")
	}
	return nil
}
