package commonservices

import (
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"net/http"
	"slices"
	"strings"
	"time"
)

const (
	// SignatureHeader holds a detached JWS over the Digest header.
	SignatureHeader = "Oots-Response-Sig"
	// HeadersMechanism is ETSI TS 119 182-1's name for signing HTTP headers.
	HeadersMechanism = "http://uri.etsi.org/19182/HttpHeaders"

	maxSignature = 64 << 10
)

// Strict, so that no two spellings are the same signature.
var base64url = base64.RawURLEncoding.Strict()

// Verifier says whose replies to believe.
type Verifier struct {
	Authorities []*x509.Certificate
	// Signers are the common names that may sign. The Commission's root also certifies its staff
	// and its other systems, so a sound chain alone proves too little.
	Signers []string
	// AllowUnsigned takes a reply that has no signature. One that has a signature must still verify.
	AllowUnsigned bool
	Now           func() time.Time
}

type protectedHeader struct {
	Algorithm string   `json:"alg"`
	Encoded   *bool    `json:"b64"`
	Critical  []string `json:"crit"`
	Chain     [][]byte `json:"x5c"`
	Detached  struct {
		Mechanism string   `json:"mId"`
		Headers   []string `json:"pars"`
	} `json:"sigD"`
}

// Digest returns the Digest header of a body.
func Digest(body []byte) string {
	sum := sha256.Sum256(body)
	return "SHA-256=" + base64.StdEncoding.EncodeToString(sum[:])
}

// SignedBytes returns what a signature covers.
func SignedBytes(protected, digest string) []byte { return []byte(protected + ".digest: " + digest) }

// Verify checks a reply as it was received.
func (v Verifier) Verify(header http.Header, body []byte) error {
	jws, digest := header.Get(SignatureHeader), header.Get("Digest")
	unsigned := jws == ""
	algorithm, sum, _ := strings.Cut(digest, "=")
	switch {
	case unsigned && !v.AllowUnsigned:
		return errors.New("the reply is not signed")
	case unsigned && digest == "":
		return nil
	case strings.ToUpper(algorithm)+"="+sum != Digest(body):
		return errors.New("the reply's digest is not the SHA-256 of its body")
	case unsigned:
		return nil
	}
	if err := v.verifyJWS(jws, digest); err != nil {
		return fmt.Errorf("the reply's signature: %w", err)
	}
	return nil
}

func (v Verifier) verifyJWS(jws, digest string) error {
	protected, encoded, detached := strings.Cut(jws, "..")
	signature, err := base64url.DecodeString(encoded)
	if !detached || err != nil || len(jws) > maxSignature {
		return fmt.Errorf("it is not a detached JWS of at most %d KiB", maxSignature>>10)
	}
	header, err := readProtected(protected)
	if err != nil {
		return err
	}
	signer, err := v.signer(header.Chain)
	if err != nil {
		return err
	}
	if !verifies(header.Algorithm, signer, SignedBytes(protected, digest), signature) {
		return fmt.Errorf("it does not verify as %.20q with the signer's key", header.Algorithm)
	}
	return nil
}

func readProtected(protected string) (h protectedHeader, err error) {
	raw, err := base64url.DecodeString(protected)
	if err != nil || json.Unmarshal(raw, &h) != nil {
		return h, errors.New("its header is malformed")
	}
	slices.Sort(h.Critical)
	switch {
	case !slices.Equal(h.Critical, []string{"b64", "sigD"}):
		return h, errors.New("crit must name b64 and sigD, and nothing else")
	case h.Encoded == nil || *h.Encoded:
		return h, errors.New("b64 must be false")
	case h.Detached.Mechanism != HeadersMechanism || !slices.Equal(h.Detached.Headers, []string{"digest"}):
		return h, errors.New("sigD must cover the digest header, and nothing else")
	case len(h.Chain) == 0:
		return h, errors.New("x5c is missing")
	}
	return h, nil
}

// signer returns the first certificate of a chain, if it may sign replies.
func (v Verifier) signer(chain [][]byte) (*x509.Certificate, error) {
	certificates := make([]*x509.Certificate, len(chain))
	for i, der := range chain {
		var err error
		if certificates[i], err = x509.ParseCertificate(der); err != nil {
			return nil, err
		}
	}
	leaf := certificates[0]
	_, err := leaf.Verify(x509.VerifyOptions{
		Roots: pool(v.Authorities), Intermediates: pool(certificates[1:]),
		CurrentTime: v.Now(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny},
	})
	switch {
	case err != nil:
		return nil, err
	case !slices.Contains(v.Signers, leaf.Subject.CommonName):
		return nil, fmt.Errorf("%.64q is not among the signers", leaf.Subject.CommonName)
	case leaf.KeyUsage&(x509.KeyUsageDigitalSignature|x509.KeyUsageContentCommitment) == 0:
		return nil, errors.New("the certificate is not for signing")
	}
	return leaf, nil
}

// pool is never nil, which would stand for the system's roots.
func pool(certificates []*x509.Certificate) *x509.CertPool {
	p := x509.NewCertPool()
	for _, c := range certificates {
		p.AddCert(c)
	}
	return p
}

func verifies(algorithm string, signer *x509.Certificate, signed, signature []byte) bool {
	switch key := signer.PublicKey.(type) {
	case ed25519.PublicKey:
		return algorithm == "EdDSA" && ed25519.Verify(key, signed, signature)
	case *ecdsa.PublicKey:
		sum := sha256.Sum256(signed)
		return algorithm == "ES256" && key.Curve == elliptic.P256() && len(signature) == 64 &&
			ecdsa.Verify(key, sum[:], new(big.Int).SetBytes(signature[:32]), new(big.Int).SetBytes(signature[32:]))
	}
	return false
}
