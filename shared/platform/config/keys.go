package config

import (
	"crypto"
	"crypto/rsa"
	"errors"
	"fmt"
	"os"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// Keys names the platform's own keys. Loading the config reads no secret: each function then
// reads the ones it needs, and its deployment holds no others.
type Keys struct {
	// RSA keys of 2048 bits or more that sign our replies. The first is the default. Required.
	Signing []SigningKey `yaml:"signing"`
	// Keys that encrypt personal data in the stores. The first encrypts; all decrypt. Required.
	Sealing []SealingKey `yaml:"sealing"`
}

// SigningKey is one of our RSA keys.
type SigningKey struct {
	// A name of your choice. Required.
	ID string `yaml:"id"`
	// The certificate that services pin. Required.
	Certificate Certificate `yaml:"certificate"`
	// The private key's file. Required.
	Key Path `yaml:"key"`
}

// SealingKey is one of our AES secrets.
type SealingKey struct {
	// A name of your choice. It is stored with each value, so never reuse it for another key. Required.
	ID string `yaml:"id"`
	// The key's file: 32 random bytes in base64. Required.
	Key Path `yaml:"key"`
}

// SigningKey finds a key by id. The empty id means the default key.
func (k *Keys) SigningKey(id string) (*SigningKey, bool) {
	for i := range k.Signing {
		if id == "" || k.Signing[i].ID == id {
			return &k.Signing[i], true
		}
	}
	return nil, false
}

// Signers are our private keys by id. The default key is also under the empty id.
type Signers map[string]crypto.Signer

// ReadSigners reads every private signing key and checks it against its certificate.
func (k *Keys) ReadSigners() (Signers, error) {
	signers := Signers{}
	var faults []error
	for i, entry := range k.Signing {
		signer, err := ReadOwnKey(fmt.Sprintf("keys.signing[%d].key", i), entry.Key, entry.Certificate.Key)
		faults = append(faults, err)
		if signers[entry.ID] = signer; i == 0 {
			signers[""] = signer
		}
	}
	return signers, errors.Join(faults...)
}

// ReadOwnKey reads a private key of ours, and checks it against its certificate's key, if there is one.
func ReadOwnKey(setting string, path Path, public *rsa.PublicKey) (crypto.Signer, error) {
	switch key, err := keys.ReadPrivate(string(path)); {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", setting, err)
	case public != nil && !key.PublicKey.Equal(public):
		return nil, fmt.Errorf("%s: %s is not the key of the certificate beside it", setting, path)
	case key.N.BitLen() < keys.MinOwnBits:
		return nil, fmt.Errorf("%s: our own keys must have %d bits or more", setting, keys.MinOwnBits)
	default:
		return key, nil
	}
}

// ReadSealer reads every sealing key.
func (k *Keys) ReadSealer() (keys.Sealer, error) {
	sealer := make(keys.Sealer, len(k.Sealing))
	var faults []error
	for i, entry := range k.Sealing {
		file, err := os.ReadFile(string(entry.Key))
		if err == nil {
			sealer[i], err = keys.ParseSealingKey(entry.ID, file)
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("keys.sealing[%d].key: %w", i, err))
		}
	}
	return sealer, errors.Join(faults...)
}

func (k *Keys) check(c Checker) {
	c.Require(c.Partial || len(k.Signing) > 0, "signing", "needs at least one key: make one with `vartai keygen`")
	c.Require(c.Partial || len(k.Sealing) > 0, "sealing", "needs at least one key: make one with `vartai keygen`")
	Entries(c, "signing", k.Signing, "id", func(s *SigningKey, c Checker) string {
		c.Require(s.Key != "", "key", "is required")
		c.Require(s.Certificate.Certificate != nil, "certificate", "is required, and must be an X.509 certificate")
		c.Require(s.Certificate.Key == nil || s.Certificate.Key.N.BitLen() >= keys.MinOwnBits,
			"certificate", fmt.Sprintf("our own keys must have %d bits or more", keys.MinOwnBits))
		return s.ID
	})
	Entries(c, "sealing", k.Sealing, "id", func(s *SealingKey, c Checker) string {
		c.Require(s.Key != "", "key", "is required")
		return s.ID
	})
}
