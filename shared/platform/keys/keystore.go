package keys

import (
	"crypto"
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"fmt"
	"slices"

	"software.sslmate.com/src/go-pkcs12"
)

// keystore is an opened PKCS #12 file.
type keystore struct {
	key          crypto.PrivateKey // nil in a trust store
	certificates []*x509.Certificate
}

// keystoreIn returns the DER of a PKCS #12 file, or nil if the file is something else.
func keystoreIn(file []byte) []byte {
	blocks, err := unwrap(file)
	if err != nil || len(blocks) != 1 {
		return nil
	}
	var pfx struct {
		Version int
		Content struct{ Type asn1.ObjectIdentifier }
	}
	if _, err := asn1.Unmarshal(blocks[0].der, &pfx); err != nil || pfx.Version != 3 {
		return nil
	}
	return blocks[0].der
}

func openKeystore(der []byte, password string) (keystore, error) {
	key, first, rest, err := pkcs12.DecodeChain(der, password)
	switch wrongPassword := errors.Is(err, pkcs12.ErrIncorrectPassword); {
	case err == nil:
		return keystore{key, append([]*x509.Certificate{first}, rest...)}, nil
	case wrongPassword && password == "":
		return keystore{}, errors.New("the PKCS #12 keystore needs its password; that of a file NAME is read from NAME" + passwordSuffix)
	case wrongPassword:
		return keystore{}, errors.New("the password does not open the PKCS #12 keystore")
	}
	if trusted, err := pkcs12.DecodeTrustStore(der, password); err == nil {
		return keystore{certificates: trusted}, nil
	}
	return keystore{}, fmt.Errorf("a PKCS #12 keystore must hold one key with its certificates, or be a Java trust store: "+
		"take out what is needed with `openssl pkcs12` (%w)", err)
}

func (k keystore) owns(certificate *x509.Certificate) bool {
	signer, isSigner := k.key.(crypto.Signer)
	public, isKnown := certificate.PublicKey.(interface{ Equal(crypto.PublicKey) bool })
	return isSigner && isKnown && public.Equal(signer.Public())
}

// own never goes by order, since a keystore has none.
func (k keystore) own() (*x509.Certificate, error) {
	if i := slices.IndexFunc(k.certificates, k.owns); i >= 0 {
		return k.certificates[i], nil
	}
	if len(k.certificates) != 1 {
		return nil, fmt.Errorf(
			"the keystore holds %d certificates: export the one that is meant, with `keytool -exportcert`", len(k.certificates))
	}
	return k.certificates[0], nil
}
