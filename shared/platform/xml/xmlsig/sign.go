package xmlsig

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Sign appends an enveloped signature to el, which must have an id attribute. The signature
// has the shape of VIISP's own: exclusive canonicalisation with el's prefix as the PrefixList,
// and an RSAKeyValue. It stays valid when el is then put in an envelope.
func Sign(el *etree.Element, signer crypto.Signer, hash crypto.Hash) error {
	return signElement(el, signer, hash, c14n{exclusive: true, prefixList: el.Space})
}

// SignInclusive is Sign with inclusive canonicalisation with comments. The signature breaks in an
// envelope that declares a namespace which el does not.
func SignInclusive(el *etree.Element, signer crypto.Signer, hash crypto.Hash) error {
	return signElement(el, signer, hash, c14n{comments: true})
}

func signElement(el *etree.Element, signer crypto.Signer, hash crypto.Hash, method c14n) error {
	public, isRSA := signer.Public().(*rsa.PublicKey)
	id := xmldoc.Attr(el, "id")
	if !isRSA || id == "" {
		return errors.New("signing needs an RSA key and an element with an id")
	}
	keyInfo, err := layout{target: el, uri: "#" + id, holder: el, method: method}.sign(signer, hash)
	if err != nil {
		return err
	}
	key := keyInfo.CreateElement("KeyValue").CreateElement("RSAKeyValue")
	addBase64(key, "Modulus", public.N.Bytes())
	addBase64(key, "Exponent", big.NewInt(int64(public.E)).Bytes())
	return nil
}

// SignDocument appends to holder a signature over the whole document around it. The signature
// has the shape of Citadele's: URI="", inclusive canonicalisation and an X509Certificate. It
// breaks if the document is then put in an envelope.
func SignDocument(holder *etree.Element, signer crypto.Signer, hash crypto.Hash, certificate *x509.Certificate) error {
	if public, isRSA := signer.Public().(*rsa.PublicKey); !isRSA || !public.Equal(certificate.PublicKey) {
		return errors.New("signing needs an RSA key and the certificate of that key")
	}
	keyInfo, err := layout{target: xmldoc.Root(holder), holder: holder}.sign(signer, hash)
	if err != nil {
		return err
	}
	data := keyInfo.CreateElement("X509Data")
	xmldoc.AddText(data, "X509SubjectName", certificate.Subject.String())
	addBase64(data, "X509Certificate", certificate.Raw)
	return nil
}

// layout says what a signature covers, how it names that, and where it goes.
type layout struct {
	target *etree.Element
	uri    string
	holder *etree.Element
	method c14n
}

// sign adds the signature, and returns its KeyInfo for the caller to fill.
func (l layout) sign(signer crypto.Signer, hash crypto.Hash) (*etree.Element, error) {
	i := slices.IndexFunc(algorithms, func(a algorithm) bool { return a.hash == hash })
	if i < 0 {
		return nil, errors.New("signing needs SHA-1 or SHA-2")
	}
	digest, err := l.method.sum(l.method.detach(l.target), hash)
	if err != nil {
		return nil, err
	}

	sig := l.holder.CreateElement("Signature")
	sig.CreateAttr("xmlns", Namespace)
	info := sig.CreateElement("SignedInfo")
	addC14N(info, "CanonicalizationMethod", l.method)
	addMethod(info, "SignatureMethod", algorithms[i].signature)
	reference := info.CreateElement("Reference")
	reference.CreateAttr("URI", l.uri)
	transforms := reference.CreateElement("Transforms")
	addMethod(transforms, "Transform", enveloped)
	if l.method != (c14n{}) { // the default needs no transform
		addC14N(transforms, "Transform", l.method)
	}
	addMethod(reference, "DigestMethod", algorithms[i].digest)
	addBase64(reference, "DigestValue", digest)

	sum, err := l.method.sum(l.method.detach(info), hash)
	if err != nil {
		return nil, err
	}
	value, err := signer.Sign(rand.Reader, sum, hash)
	if err != nil {
		return nil, fmt.Errorf("signing: %w", err)
	}
	addBase64(sig, "SignatureValue", value)
	return sig.CreateElement("KeyInfo"), nil
}

func addMethod(parent *etree.Element, name, uri string) *etree.Element {
	el := parent.CreateElement(name)
	el.CreateAttr("Algorithm", uri)
	return el
}

func addC14N(parent *etree.Element, name string, method c14n) {
	uri := inclusiveURI
	if method.exclusive {
		uri = exclusiveURI
	} else if method.comments {
		uri += "#WithComments"
	}
	el := addMethod(parent, name, uri)
	if method.prefixList != "" {
		list := el.CreateElement("InclusiveNamespaces")
		list.CreateAttr("xmlns", exclusiveURI)
		list.CreateAttr("PrefixList", method.prefixList)
	}
}

func addBase64(parent *etree.Element, name string, value []byte) {
	xmldoc.AddText(parent, name, base64.StdEncoding.EncodeToString(value))
}
