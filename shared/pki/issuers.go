package pki

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"

	"github.com/vartai-gateway/vartai/shared/charset"
)

// ParseIssuers reads one or more certificates of certification authorities, in PEM or DER.
func ParseIssuers(file []byte) ([]*x509.Certificate, error) {
	der, err := unwrap(file)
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

// unwrap joins the DER of every PEM block. A file that is not PEM is returned as it is.
func unwrap(file []byte) ([]byte, error) {
	text, _, err := charset.Unmark(file)
	if err != nil {
		return nil, err
	}
	blocks := bytes.Count(text, []byte("-----BEGIN"))
	if blocks == 0 {
		return file, nil
	}
	var der []byte
	for range blocks {
		var block *pem.Block
		// Decode skips a broken block, which would leave an issuer out unnoticed.
		if block, text = pem.Decode(text); block == nil {
			return nil, errors.New("holds broken PEM")
		}
		if block.Type != "CERTIFICATE" {
			return nil, fmt.Errorf("expected CERTIFICATE, found %s", block.Type)
		}
		der = append(der, block.Bytes...)
	}
	return der, nil
}
