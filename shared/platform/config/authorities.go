package config

import (
	"crypto/x509"
	"fmt"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// Authority is the certificate of a certification authority, or a bundle of them. It is written
// as a file's path, or in place.
type Authority struct {
	certificates []*x509.Certificate
}

// DecodeIn implements yamlfile.Located.
func (a *Authority) DecodeIn(dir, text string) (err error) {
	if keys.IsInPlace(text) {
		a.certificates, err = keys.ParseIssuers([]byte(text))
		return err
	}
	file, err := keys.ReadFile(resolve(dir, text))
	if err != nil {
		return err
	}
	bundle, err := file.Bundle()
	if err == nil {
		a.certificates, err = keys.ParseIssuers(bundle)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", text, err)
	}
	return nil
}

// Authorities are those whose certificates for people one provider accepts.
type Authorities []Authority

// Certificates lists every authority's certificate, in order.
func (as Authorities) Certificates() []*x509.Certificate {
	var all []*x509.Certificate
	for _, a := range as {
		all = append(all, a.certificates...)
	}
	return all
}

// Authorities requires at least one.
func (k Checker) Authorities(path string, list Authorities) {
	k.Require(len(list) > 0, path, "needs at least one certification authority's certificate")
}
