package keys

import (
	"crypto/x509"
	"errors"
	"fmt"
)

// ParseIssuers reads one or more certificates of certification authorities, in PEM, DER or base64.
func ParseIssuers(file []byte) ([]*x509.Certificate, error) {
	der, err := File{Content: file}.Bundle()
	if err != nil {
		return nil, err
	}
	issuers, err := x509.ParseCertificates(der)
	if err != nil {
		return nil, fmt.Errorf("not a certificate in PEM or DER (%w)", err)
	}
	if len(issuers) == 0 {
		return nil, errors.New("holds no certificate")
	}
	for _, issuer := range issuers {
		if !issuer.IsCA {
			return nil, fmt.Errorf("%q is not a certification authority", issuer.Subject.CommonName)
		}
	}
	return issuers, nil
}
