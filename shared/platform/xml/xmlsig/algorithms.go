// Package xmlsig makes and checks enveloped RSA signatures over one XML element.
//
// It implements the small part of XML Signature that its peers use and refuses the rest.
// The caller names both the element and the keys, so neither comes from the message.
package xmlsig

import (
	"crypto"
	_ "crypto/sha1" //nolint:gosec // most VIISP clients still sign with it; a Policy can refuse it
	_ "crypto/sha256"
	_ "crypto/sha512"
	"fmt"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Namespace is that of the Signature element.
const Namespace = "http://www.w3.org/2000/09/xmldsig#"

const (
	enveloped    = Namespace + "enveloped-signature"
	exclusiveURI = "http://www.w3.org/2001/10/xml-exc-c14n#"
	inclusiveURI = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"

	// maxElements bounds the work of canonicalising what nobody has vouched for yet.
	maxElements = 1000
)

type algorithm struct {
	hash              crypto.Hash
	digest, signature string
}

var algorithms = []algorithm{
	{crypto.SHA1, Namespace + "sha1", Namespace + "rsa-sha1"},
	{crypto.SHA256, "http://www.w3.org/2001/04/xmlenc#sha256", "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"},
	{crypto.SHA384, "http://www.w3.org/2001/04/xmldsig-more#sha384", "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384"},
	{crypto.SHA512, "http://www.w3.org/2001/04/xmlenc#sha512", "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512"},
}

// c14n is a canonicalisation method. The zero value is inclusive C14N 1.0, XML Signature's default.
type c14n struct {
	exclusive, comments bool
	prefixList          string
}

var canonicalisations = map[string]c14n{
	inclusiveURI:                   {},
	inclusiveURI + "#WithComments": {comments: true},
	exclusiveURI:                   {exclusive: true},
	exclusiveURI + "WithComments":  {exclusive: true, comments: true},
}

// sum hashes the canonical form of el, which it may change: pass it a detached copy.
func (c c14n) sum(el *etree.Element, hash crypto.Hash) ([]byte, error) {
	var canonicaliser dsig.Canonicalizer
	switch {
	case c.exclusive && c.comments:
		canonicaliser = dsig.MakeC14N10ExclusiveWithCommentsCanonicalizerWithPrefixList(c.prefixList)
	case c.exclusive:
		canonicaliser = dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList(c.prefixList)
	case c.comments:
		canonicaliser = dsig.MakeC14N10WithCommentsCanonicalizer()
	default:
		canonicaliser = dsig.MakeC14N10RecCanonicalizer()
	}
	canonical, err := canonicaliser.Canonicalize(el)
	if err != nil {
		return nil, fmt.Errorf("canonicalising: %w", err)
	}
	h := hash.New()
	h.Write(canonical)
	return h.Sum(nil), nil
}

// detach copies el out of its document, with what it inherits from its ancestors. We do this
// rather than goxmldsig, which lets an ancestor's declaration override the element's own.
func (c c14n) detach(el *etree.Element) *etree.Element {
	detached := el.Copy()
	for ancestor := el.Parent(); ancestor != nil; ancestor = ancestor.Parent() {
		for _, a := range ancestor.Attr {
			inherited := a.Space == "xmlns" || a.Space == "" && a.Key == "xmlns" || a.Space == "xml" && !c.exclusive
			if inherited && !hasAttr(detached, a) {
				detached.CreateAttr(a.FullKey(), a.Value)
			}
		}
	}
	return detached
}

func hasAttr(el *etree.Element, want etree.Attr) bool {
	for _, a := range el.Attr {
		if a.Space == want.Space && a.Key == want.Key {
			return true
		}
	}
	return false
}

// withoutSignature applies the enveloped-signature transform to a copy, in place.
func withoutSignature(copied *etree.Element) *etree.Element {
	for el := range xmldoc.All(copied) {
		if xmldoc.Is(el, Namespace, "Signature") {
			el.Parent().RemoveChild(el)
			break
		}
	}
	return copied
}
