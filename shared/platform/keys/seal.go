package keys

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

const (
	sealFormat  = 1
	secretBytes = 32
	saltBytes   = 24
)

// ErrUnlisted is why a value does not open once its key has been removed.
var ErrUnlisted = errors.New("which keys.sealing does not list")

// SealingKey is a named secret.
type SealingKey struct {
	ID     string
	Secret [secretBytes]byte
}

// NewSecret returns the contents of a fresh sealing key file.
func NewSecret() []byte {
	var secret [secretBytes]byte
	rand.Read(secret[:])
	return append(base64.StdEncoding.AppendEncode(nil, secret[:]), '\n')
}

// ParseSealingKey reads a key file: 32 bytes in base64.
func ParseSealingKey(id string, file []byte) (SealingKey, error) {
	if id == "" || len(id) > math.MaxUint8 {
		return SealingKey{}, errors.New("a sealing key's id must have 1 to 255 bytes")
	}
	text, _, err := charset.Unmark(file)
	if err != nil {
		return SealingKey{}, err
	}
	secret, err := base64.StdEncoding.DecodeString(strings.TrimSpace(string(text)))
	if err != nil || len(secret) != secretBytes {
		return SealingKey{}, errors.New("a sealing key is 32 random bytes in base64: make one with `vartai keygen`")
	}
	return SealingKey{ID: id, Secret: [secretBytes]byte(secret)}, nil
}

// Sealer encrypts with its first key and decrypts with any of them. A sealed value is
//
//	format (1) | length of key id (1) | key id | salt (24) | AES-256-GCM ciphertext
//
// Each value has its own AES key, HMAC-SHA-256(secret, salt), so a secret is not limited
// to the 2³² messages that GCM allows with random nonces.
type Sealer []SealingKey

// Seal encrypts plain. The value opens only under the same place, so it cannot be moved
// to another record.
func (s Sealer) Seal(plain []byte, place string) []byte {
	key := s[0]
	var salt [saltBytes]byte
	rand.Read(salt[:])
	aead := key.aead(salt[:])

	sealed := make([]byte, 0, 2+len(key.ID)+saltBytes+len(plain)+aead.Overhead())
	sealed = append(sealed, sealFormat, byte(len(key.ID))) //nolint:gosec // ParseSealingKey bounds the length
	sealed = append(append(sealed, key.ID...), salt[:]...)
	//nolint:gosec // the key is used once, so the nonce may be zero
	return aead.Seal(sealed, make([]byte, aead.NonceSize()), plain, []byte(place))
}

// Open reverses Seal.
func (s Sealer) Open(sealed []byte, place string) ([]byte, error) {
	return s.OpenInPlace(slices.Clone(sealed), place)
}

// OpenInPlace is Open for large values: it needs no more memory, and overwrites sealed.
func (s Sealer) OpenInPlace(sealed []byte, place string) ([]byte, error) {
	if len(sealed) < 2 || sealed[0] != sealFormat || len(sealed) < 2+int(sealed[1])+saltBytes {
		return nil, errors.New("not a sealed value of a known format")
	}
	id, rest := string(sealed[2:2+int(sealed[1])]), sealed[2+int(sealed[1]):]
	i := slices.IndexFunc(s, func(k SealingKey) bool { return k.ID == id })
	if i < 0 {
		return nil, fmt.Errorf("sealed under key %q, %w", id, ErrUnlisted)
	}
	aead, text := s[i].aead(rest[:saltBytes]), rest[saltBytes:]
	plain, err := aead.Open(text[:0], make([]byte, aead.NonceSize()), text, []byte(place))
	if err != nil {
		return nil, fmt.Errorf("opening a value sealed under key %q: %w", id, err)
	}
	return plain, nil
}

func (k SealingKey) aead(salt []byte) cipher.AEAD {
	mac := hmac.New(sha256.New, k.Secret[:])
	mac.Write(salt)
	// Neither call can fail with a 32-byte key.
	block, _ := aes.NewCipher(mac.Sum(nil))
	aead, _ := cipher.NewGCM(block)
	return aead
}
