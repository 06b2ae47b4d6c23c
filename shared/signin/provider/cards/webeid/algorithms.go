package webeid

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	_ "crypto/sha256" // for crypto.Hash.New
	_ "crypto/sha512"
	"encoding/asn1"
	"fmt"
	"math/big"
)

// The upper bound keeps a stranger's certificate from costing much to check.
const minRSABits, maxRSABits = 2048, 8192

// algorithm is one of RFC 7518, 3.3 to 3.5. It is ECDSA if it has a curve, and otherwise RSA.
type algorithm struct {
	hash  crypto.Hash
	curve func() elliptic.Curve
	pss   bool
}

var algorithms = map[string]algorithm{
	"ES256": {hash: crypto.SHA256, curve: elliptic.P256},
	"ES384": {hash: crypto.SHA384, curve: elliptic.P384},
	"ES512": {hash: crypto.SHA512, curve: elliptic.P521},
	"PS256": {hash: crypto.SHA256, pss: true},
	"PS384": {hash: crypto.SHA384, pss: true},
	"PS512": {hash: crypto.SHA512, pss: true},
	"RS256": {hash: crypto.SHA256},
	"RS384": {hash: crypto.SHA384},
	"RS512": {hash: crypto.SHA512},
}

func (a algorithm) verify(public crypto.PublicKey, digest, signature []byte) error {
	switch key := public.(type) {
	case *ecdsa.PublicKey:
		if a.curve != nil && key.Curve == a.curve() {
			return a.verifyECDSA(key, digest, signature)
		}
	case *rsa.PublicKey:
		if a.curve == nil {
			return a.verifyRSA(key, digest, signature)
		}
	}
	return fmt.Errorf("%w: its algorithm does not fit its certificate's key", ErrMalformed)
}

// verifyECDSA takes the signature as a card gives it: r and s side by side, not in DER.
func (a algorithm) verifyECDSA(key *ecdsa.PublicKey, digest, signature []byte) error {
	half := a.scalarBytes()
	if len(signature) != 2*half ||
		!ecdsa.Verify(key, digest, new(big.Int).SetBytes(signature[:half]), new(big.Int).SetBytes(signature[half:])) {
		return ErrSignature
	}
	return nil
}

func (a algorithm) verifyRSA(key *rsa.PublicKey, digest, signature []byte) (err error) {
	if bits := key.N.BitLen(); bits < minRSABits || bits > maxRSABits {
		return fmt.Errorf("%w: its key has %d bits, not %d to %d", ErrUnfit, bits, minRSABits, maxRSABits)
	}
	if a.pss {
		err = rsa.VerifyPSS(key, a.hash, digest, signature, a.pssOptions())
	} else {
		err = rsa.VerifyPKCS1v15(key, a.hash, digest, signature)
	}
	if err != nil {
		return ErrSignature
	}
	return nil
}

func (a algorithm) sign(key crypto.Signer, digest []byte) ([]byte, error) {
	if a.pss {
		return key.Sign(rand.Reader, digest, a.pssOptions())
	}
	signature, err := key.Sign(rand.Reader, digest, a.hash)
	if err != nil || a.curve == nil {
		return signature, err
	}
	var pair struct{ R, S *big.Int }
	half := a.scalarBytes()
	if _, err := asn1.Unmarshal(signature, &pair); err != nil || max(pair.R.BitLen(), pair.S.BitLen()) > 8*half {
		return nil, fmt.Errorf("the key is not on the curve %s", a.curve().Params().Name)
	}
	return append(pair.R.FillBytes(make([]byte, half)), pair.S.FillBytes(make([]byte, half))...), nil
}

func (a algorithm) scalarBytes() int { return (a.curve().Params().BitSize + 7) / 8 }

func (a algorithm) pssOptions() *rsa.PSSOptions {
	return &rsa.PSSOptions{Hash: a.hash, SaltLength: rsa.PSSSaltLengthEqualsHash}
}
