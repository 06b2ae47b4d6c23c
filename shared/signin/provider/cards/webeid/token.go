// Package webeid reads and makes Web eID authentication tokens: a card's signature over a site's
// origin and nonce, with the card's certificate. Its errors never quote a token.
package webeid

import (
	"crypto"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// Why a token is refused.
var (
	ErrMalformed = errors.New("the token is malformed")
	ErrSignature = errors.New("the card did not sign this origin and nonce")
	ErrUnfit     = errors.New("the certificate is not fit for signing in")
)

// MaxTokenBytes leaves room for version 1.1, which may add a second certificate.
const MaxTokenBytes = 32 << 10

// Minor versions only add fields.
var knownFormat = regexp.MustCompile(`^web-eid:1(\.[0-9]+)?$`)

type token struct {
	Format      string `json:"format"`
	Algorithm   string `json:"algorithm"`
	Certificate []byte `json:"unverifiedCertificate"`
	Signature   []byte `json:"signature"`
}

// Challenge is what a card signs. A token repeats neither part, so the site must bring its own.
type Challenge struct {
	// Origin is the site as the browser saw it, such as https://vartai.example.
	Origin string
	// Nonce is 32 or more random bytes in base64. It is the text that is signed.
	Nonce string
}

// digest hashes each part on its own first, so that no character can move from one to the other.
func (c Challenge) digest(hash crypto.Hash) []byte {
	sum := func(data []byte) []byte {
		h := hash.New()
		h.Write(data)
		return h.Sum(nil)
	}
	return sum(slices.Concat(sum([]byte(c.Origin)), sum([]byte(c.Nonce))))
}

// Verify returns the certificate whose key answered the challenge. Anyone can make such a
// certificate: the caller must still check who issued it, and that it is in force.
func (c Challenge) Verify(text []byte) (*x509.Certificate, error) {
	if len(text) > MaxTokenBytes {
		return nil, fmt.Errorf("%w: it is past the limit of %d bytes", ErrMalformed, MaxTokenBytes)
	}
	var t token
	if json.Unmarshal(text, &t) != nil {
		return nil, fmt.Errorf("%w: it is not a JSON object with its certificate and signature in base64", ErrMalformed)
	}
	if !knownFormat.MatchString(t.Format) {
		return nil, fmt.Errorf("%w: its format is not web-eid:1", ErrMalformed)
	}
	algorithm, known := algorithms[t.Algorithm]
	if !known {
		return nil, fmt.Errorf("%w: its algorithm is not ES, PS or RS with 256, 384 or 512", ErrMalformed)
	}
	certificate, err := x509.ParseCertificate(t.Certificate)
	if err != nil {
		return nil, fmt.Errorf("%w: its certificate cannot be read", ErrMalformed)
	}
	if err := checkPurpose(certificate); err != nil {
		return nil, err
	}
	if err := algorithm.verify(certificate.PublicKey, c.digest(algorithm.hash), t.Signature); err != nil {
		return nil, err
	}
	return certificate, nil
}

// checkPurpose refuses, among others, a card's second certificate, which is for signing documents.
// Some issuers state no extended usage at all, which restricts nothing.
func checkPurpose(certificate *x509.Certificate) error {
	restricted := len(certificate.ExtKeyUsage)+len(certificate.UnknownExtKeyUsage) > 0
	switch {
	case certificate.KeyUsage&x509.KeyUsageDigitalSignature == 0:
		return fmt.Errorf("%w: its key usage lacks digitalSignature", ErrUnfit)
	case restricted && !slices.Contains(certificate.ExtKeyUsage, x509.ExtKeyUsageClientAuth):
		return fmt.Errorf("%w: its extended key usage lacks clientAuth", ErrUnfit)
	}
	return nil
}

// Sign answers the challenge as a card and the Web eID application would.
func (c Challenge) Sign(algorithmName string, certificate *x509.Certificate, key crypto.Signer) ([]byte, error) {
	algorithm, known := algorithms[algorithmName]
	if !known {
		return nil, fmt.Errorf("%q is not an algorithm of Web eID", algorithmName)
	}
	signature, err := algorithm.sign(key, c.digest(algorithm.hash))
	if err != nil {
		return nil, err
	}
	return json.Marshal(token{Format: "web-eid:1.0", Algorithm: algorithmName, Certificate: certificate.Raw, Signature: signature})
}
