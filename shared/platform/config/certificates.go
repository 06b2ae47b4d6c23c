package config

import (
	"crypto/rsa"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// Certificate is written as a file's path, or in place.
type Certificate struct {
	keys.Pinned
}

// DecodeIn implements yamlfile.Located.
func (c *Certificate) DecodeIn(dir, text string) (err error) {
	if keys.IsInPlace(text) {
		c.Pinned, err = keys.ParsePinned([]byte(text))
		return err
	}
	file, err := keys.ReadFile(resolve(dir, text))
	if err != nil {
		return err
	}
	if c.Pinned, err = file.Pinned(); err != nil {
		return fmt.Errorf("%s: %w", text, err)
	}
	return nil
}

// Certificates are the keys that one partner may sign with. Several allow rotation.
type Certificates []Certificate

// Keys lists the public keys, in order.
func (cs Certificates) Keys() []*rsa.PublicKey {
	public := make([]*rsa.PublicKey, len(cs))
	for i, c := range cs {
		public[i] = c.Key
	}
	return public
}

// Owner says whose certificate one is.
type Owner struct {
	Kind, ID string
}

type held struct {
	Owner
	Certificate
}

// AllCertificates yields the certificates of the sections that have been read.
func (c *Config) AllCertificates() iter.Seq2[Owner, Certificate] {
	return func(yield func(Owner, Certificate) bool) {
		for _, h := range c.source.certificates {
			if !yield(h.Owner, h.Certificate) {
				return
			}
		}
	}
}

// Warnings lists what works but should be mended in those sections, such as expired certificates and short keys.
func (c *Config) Warnings(now time.Time) []string {
	warnings := slices.Clone(c.source.warnings)
	for owner, certificate := range c.AllCertificates() {
		name := fmt.Sprintf("%s %s: key %s", owner.Kind, owner.ID, keys.Fingerprint(certificate.Key))
		if certificate.Expired(now) {
			warnings = append(warnings, fmt.Sprintf("%s is in a certificate that expired on %s; it is pinned, so it still works",
				name, certificate.Certificate.NotAfter.Format(time.DateOnly)))
		}
		if bits := certificate.Key.N.BitLen(); bits < keys.MinOwnBits {
			warnings = append(warnings, fmt.Sprintf("%s has only %d bits", name, bits))
		}
	}
	return warnings
}
