package xmlsig

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/wire/xmldoc"
)

// Sign appends an enveloped signature to el, which must have an id attribute. The signature
// has the shape of VIISP's own: exclusive canonicalisation with el's prefix as the PrefixList,
// and an RSAKeyValue. It stays valid when el is then put in an envelope.
func Sign(el *etree.Element, signer crypto.Signer, hash crypto.Hash) error {
	public, isRSA := signer.Public().(*rsa.PublicKey)
	i := slices.IndexFunc(algorithms, func(a algorithm) bool { return a.hash == hash })
	id := xmldoc.Attr(el, "id")
	if !isRSA || i < 0 || id == "" {
		return errors.New("signing needs an RSA key, SHA-1 or SHA-2, and an element with an id")
	}
	method := c14n{exclusive: true, prefixList: el.Space}
	digest, err := method.sum(method.detach(el), hash)
	if err != nil {
		return err
	}

	sig := el.CreateElement("Signature")
	sig.CreateAttr("xmlns", Namespace)
	info := sig.CreateElement("SignedInfo")
	addC14N(info, "CanonicalizationMethod", method)
	addMethod(info, "SignatureMethod", algorithms[i].signature)
	reference := info.CreateElement("Reference")
	reference.CreateAttr("URI", "#"+id)
	transforms := reference.CreateElement("Transforms")
	addMethod(transforms, "Transform", enveloped)
	addC14N(transforms, "Transform", method)
	addMethod(reference, "DigestMethod", algorithms[i].digest)
	addBase64(reference, "DigestValue", digest)

	sum, err := method.sum(method.detach(info), hash)
	if err != nil {
		return err
	}
	value, err := signer.Sign(rand.Reader, sum, hash)
	if err != nil {
		return fmt.Errorf("signing: %w", err)
	}
	addBase64(sig, "SignatureValue", value)
	key := sig.CreateElement("KeyInfo").CreateElement("KeyValue").CreateElement("RSAKeyValue")
	addBase64(key, "Modulus", public.N.Bytes())
	addBase64(key, "Exponent", big.NewInt(int64(public.E)).Bytes())
	return nil
}

func addMethod(parent *etree.Element, name, uri string) *etree.Element {
	el := parent.CreateElement(name)
	el.CreateAttr("Algorithm", uri)
	return el
}

func addC14N(parent *etree.Element, name string, method c14n) {
	el := addMethod(parent, name, exclusiveURI)
	if method.prefixList != "" {
		list := el.CreateElement("InclusiveNamespaces")
		list.CreateAttr("xmlns", exclusiveURI)
		list.CreateAttr("PrefixList", method.prefixList)
	}
}

func addBase64(parent *etree.Element, name string, value []byte) {
	xmldoc.AddText(parent, name, base64.StdEncoding.EncodeToString(value))
}
