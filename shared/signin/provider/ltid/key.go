package ltid

import (
	"crypto/rsa"
	"crypto/x509"
	"encoding/hex"
	"encoding/pem"
	"fmt"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// KeyFormat is one of the ways in annex A to write a public key. DER is written in hexadecimal.
type KeyFormat string

// The formats. The service recommends the first, and answers in it.
const (
	SPKIPEM  KeyFormat = "spki-pem"
	SPKIDER  KeyFormat = "spki-der"
	PKCS1PEM KeyFormat = "pkcs1-pem"
	PKCS1DER KeyFormat = "pkcs1-der"
)

// KeyFormats lists the formats.
var KeyFormats = []KeyFormat{SPKIPEM, SPKIDER, PKCS1PEM, PKCS1DER}

// Write returns a key in this format, with no final line break.
func (f KeyFormat) Write(key *rsa.PublicKey) (string, error) {
	block := &pem.Block{Type: "RSA PUBLIC KEY", Bytes: x509.MarshalPKCS1PublicKey(key)}
	if f == SPKIPEM || f == SPKIDER {
		der, err := x509.MarshalPKIXPublicKey(key)
		if err != nil {
			return "", err
		}
		block = &pem.Block{Type: "PUBLIC KEY", Bytes: der}
	}
	switch f {
	case SPKIPEM, PKCS1PEM:
		return strings.TrimSpace(string(pem.EncodeToMemory(block))), nil
	case SPKIDER, PKCS1DER:
		return fmt.Sprintf("%X", block.Bytes), nil
	}
	return "", fmt.Errorf("the key format %q is not one of %v", f, KeyFormats)
}

// ParseKey reads a public key in any of the formats.
func ParseKey(text string) (*rsa.PublicKey, error) {
	file, err := hex.DecodeString(withoutSpace(text))
	if err != nil {
		file = []byte(text)
	}
	pinned, err := keys.ParsePinned(file)
	return pinned.Key, err
}

func withoutSpace(text string) string { return strings.Join(strings.Fields(text), "") }
