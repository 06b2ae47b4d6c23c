package config

import (
	"crypto/rsa"
	"fmt"
	"iter"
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

// AllCertificates yields every certificate in the config.
func (c *Config) AllCertificates() iter.Seq2[Owner, Certificate] {
	return func(yield func(Owner, Certificate) bool) {
		more := true
		each := func(owner Owner, list ...Certificate) {
			for _, certificate := range list {
				more = more && (certificate.Key == nil || yield(owner, certificate))
			}
		}
		for _, key := range c.Keys.Signing {
			each(Owner{"signing key", key.ID}, key.Certificate)
		}
		for _, service := range c.Services {
			each(Owner{"service", service.PID}, service.Certificates...)
		}
		for _, bank := range c.Banks {
			each(Owner{"bank", bank.ID}, bank.Certificates...)
			each(Owner{"our key at bank", bank.ID}, bank.KeyCertificate)
		}
		for _, contract := range c.Contracts {
			each(Owner{"payment contract", contract.PID}, contract.Certificates...)
		}
		for _, bank := range c.PaymentBanks {
			each(Owner{"payment bank", bank.ID}, bank.Certificates...)
		}
		if c.Evidence != nil && c.Evidence.Transformations.Seal != nil {
			each(Owner{"seal", "evidence"}, c.Evidence.Transformations.Seal.Certificate)
		}
		if c.LTID != nil {
			each(Owner{"provider", "lt_id"}, c.LTID.ServiceKeys...)
		}
	}
}

// Warnings lists what works but should be mended: a bank's uncertain code, expired certificates and short keys.
func (c *Config) Warnings(now time.Time) []string {
	warnings := c.codeWarnings()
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
