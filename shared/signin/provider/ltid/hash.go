package ltid

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rand"
	"crypto/rsa"
	_ "crypto/sha256" // registers the hash
	_ "crypto/sha512" // registers the hashes
	"fmt"
	"slices"
	"strings"

	_ "golang.org/x/crypto/ripemd160" //nolint:gosec,staticcheck // the protocol offers it; sign-in does not use it
)

// HashType names the hash under a person's signature, and who applies it: with a Hashed type the
// caller sends digests, and with the others whole documents.
type HashType string

// The hash types.
const (
	HashedSHA256    HashType = "HashedSHA256"
	HashedSHA384    HashType = "HashedSHA384"
	HashedSHA512    HashType = "HashedSHA512"
	HashedRIPEMD160 HashType = "HashedRIPEMD160"
	SHA256          HashType = "SHA256"
	SHA384          HashType = "SHA384"
	SHA512          HashType = "SHA512"
	RIPEMD160       HashType = "RIPEMD160"
)

// HashTypes lists the hash types.
var HashTypes = []HashType{HashedSHA256, HashedSHA384, HashedSHA512, HashedRIPEMD160, SHA256, SHA384, SHA512, RIPEMD160}

var hashes = map[HashType]crypto.Hash{SHA256: crypto.SHA256, SHA384: crypto.SHA384, SHA512: crypto.SHA512, RIPEMD160: crypto.RIPEMD160}

func (h HashType) function() (hash crypto.Hash, byCaller bool, err error) {
	name, byCaller := strings.CutPrefix(string(h), "Hashed")
	hash, known := hashes[HashType(name)]
	if !known {
		return 0, false, fmt.Errorf("the hash type %.40q is not one of %v", h, HashTypes)
	}
	return hash, byCaller, nil
}

// Data returns what to put in a Task to have a document signed.
func (h HashType) Data(document []byte) ([]byte, error) {
	hash, byCaller, err := h.function()
	if err != nil || !byCaller {
		return document, err
	}
	return sum(hash, document), nil
}

// Sign signs an item of a Task's Data as the service does: RSA PKCS #1 v1.5, or ECDSA in DER.
func (h HashType) Sign(key crypto.Signer, data []byte) ([]byte, error) {
	hash, digest, err := h.digest(data)
	if err != nil {
		return nil, err
	}
	if _, isRSA := key.Public().(*rsa.PublicKey); isRSA {
		hash, digest = forRSA(hash, digest)
	}
	return key.Sign(rand.Reader, digest, hash)
}

// Verify checks a signature over an item of a Task's Data. The key's type decides the algorithm.
func (h HashType) Verify(key crypto.PublicKey, data, signature []byte) error {
	hash, digest, err := h.digest(data)
	if err != nil {
		return err
	}
	valid := false
	switch key := key.(type) {
	case *rsa.PublicKey:
		hash, digest = forRSA(hash, digest)
		valid = rsa.VerifyPKCS1v15(key, hash, digest, signature) == nil
	case *ecdsa.PublicKey:
		valid = ecdsa.VerifyASN1(key, digest, signature)
	}
	if !valid {
		return ErrSignature
	}
	return nil
}

func (h HashType) digest(data []byte) (crypto.Hash, []byte, error) {
	hash, byCaller, err := h.function()
	switch {
	case err != nil:
		return 0, nil, err
	case !byCaller:
		return hash, sum(hash, data), nil
	case len(data) != hash.Size():
		return 0, nil, fmt.Errorf("%s needs a digest of %d bytes", h, hash.Size())
	}
	return hash, data, nil
}

// forRSA writes RIPEMD-160's DigestInfo itself. Go names that hash by its ISO identifier, while
// OpenSSL and others use TeleTrusT's, 1.3.36.3.2.1.
func forRSA(hash crypto.Hash, digest []byte) (crypto.Hash, []byte) {
	if hash != crypto.RIPEMD160 {
		return hash, digest
	}
	return 0, slices.Concat([]byte("\x30\x21\x30\x09\x06\x05\x2b\x24\x03\x02\x01\x05\x00\x04\x14"), digest)
}

func sum(hash crypto.Hash, data []byte) []byte {
	state := hash.New()
	state.Write(data)
	return state.Sum(nil)
}
