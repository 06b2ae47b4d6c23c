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

	"github.com/vartai-gateway/vartai/shared/wire/bounded"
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
	// Given the issuer, the library would refuse one that signs for itself and encloses its own
	// certificate, and would accept any cardholder as a responder. checkSigner does that part.
	answer, err := ocsp.ParseResponseForCert(der, certificate, nil)
	if err != nil {
		return ocsp.Unknown, err
	}
	now := v.Now()
	return answer.Status, errors.Join(checkSigner(answer, issuer, now), checkTopic(answer, question), checkFresh(answer, now))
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
	return bounded.Read(response.Body, maxAnswerBytes)
}

// checkSigner accepts the issuer, or a responder that the issuer appointed (RFC 6960, 4.2.2.2).
func checkSigner(answer *ocsp.Response, issuer *x509.Certificate, now time.Time) error {
	if answer.CheckSignatureFrom(issuer) == nil {
		return nil
	}
	switch delegate := answer.Certificate; {
	case delegate == nil || answer.CheckSignatureFrom(delegate) != nil || delegate.CheckSignatureFrom(issuer) != nil:
		return errors.New("the answer is signed by neither the issuer nor a responder that it certified")
	case !slices.Contains(delegate.ExtKeyUsage, x509.ExtKeyUsageOCSPSigning):
		return errors.New("the answer's signer is not certified for OCSP signing")
	case !current(delegate, now):
		return errors.New("the responder's certificate is out of date")
	}
	return nil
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
