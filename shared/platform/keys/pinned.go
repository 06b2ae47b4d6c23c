// Package keys reads, makes and uses key material: partners' pinned certificates, our
// signing keys, and the keys that seal stored data.
package keys

import (
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"encoding/pem"
	"errors"
	"fmt"
	"time"
)

const (
	// MinPinnedBits is the least we verify with: some banks still sign with 1024-bit keys.
	MinPinnedBits = 1024
	// MinOwnBits is the least we sign with.
	MinOwnBits = 2048
)

var errNotRSA = errors.New("the key is not RSA, which the protocols require")

// Pinned is a public key that is trusted because the config names it. No chain is built,
// and its dates are advice.
type Pinned struct {
	Key *rsa.PublicKey
	// Certificate is nil when a bare public key was pinned.
	Certificate *x509.Certificate
}

// Expired reports whether the key came in a certificate whose time is over.
func (p Pinned) Expired(now time.Time) bool {
	return p.Certificate != nil && now.After(p.Certificate.NotAfter)
}

// PEM returns the certificate, which must not be nil, in PEM.
func (p Pinned) PEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: p.Certificate.Raw})
}

// Fingerprint is a short name for a key: the start of the SHA-256 of its modulus.
func Fingerprint(key *rsa.PublicKey) string {
	sum := sha256.Sum256(key.N.Bytes())
	return hex.EncodeToString(sum[:8])
}

// ParsePinned reads an RSA certificate or public key in PEM, DER or bare base64. Of a chain
// it takes the first certificate alone, so that an issuer's key never speaks for a partner.
func ParsePinned(file []byte) (Pinned, error) {
	der, err := firstDER(file, "CERTIFICATE", "PUBLIC KEY")
	if err != nil {
		return Pinned{}, err
	}
	var pin Pinned
	if cert, certErr := x509.ParseCertificate(der); certErr == nil {
		pin.Certificate = cert
		pin.Key, _ = cert.PublicKey.(*rsa.PublicKey)
	} else if key, err := x509.ParsePKIXPublicKey(der); err == nil {
		pin.Key, _ = key.(*rsa.PublicKey)
	} else if pin.Key, err = x509.ParsePKCS1PublicKey(der); err != nil {
		return Pinned{}, fmt.Errorf("not a certificate or a public key in PEM, DER or base64 (%w)", certErr)
	}
	if pin.Key == nil {
		return Pinned{}, errNotRSA
	}
	if bits := pin.Key.N.BitLen(); bits < MinPinnedBits {
		return Pinned{}, fmt.Errorf("the key has %d bits; the least is %d", bits, MinPinnedBits)
	}
	return pin, nil
}
