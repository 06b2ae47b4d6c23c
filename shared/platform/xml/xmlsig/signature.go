package xmlsig

import (
	"crypto"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// signature is a Signature element that has the one shape we accept.
type signature struct {
	signedInfo *etree.Element
	infoC14N   c14n
	hash       crypto.Hash
	value      []byte

	target     *etree.Element
	targetC14N c14n
	digestHash crypto.Hash
	digest     []byte

	keyInfo *etree.Element // read only to explain a failure
}

// There is no place for an Object, a Manifest or a second Reference, where wrapping attacks hide.
var (
	signatureParts  = xmldoc.Sequence(Namespace, "SignedInfo", "SignatureValue", "KeyInfo?")
	signedInfoParts = xmldoc.Sequence(Namespace, "CanonicalizationMethod", "SignatureMethod", "Reference")
	referenceParts  = xmldoc.Sequence(Namespace, "Transforms", "DigestMethod", "DigestValue")
	transformsParts = xmldoc.Sequence(Namespace, "Transform+")
	c14nParts       = xmldoc.Sequence(exclusiveURI, "InclusiveNamespaces?")
)

// read finds the signature of el and takes it apart.
func read(el *etree.Element) (*signature, error) {
	found, err := onlySignature(el)
	if err != nil {
		return nil, err
	}
	var r xmldoc.Reader
	parts := r.Children(found, signatureParts)
	info := r.Children(parts.One("SignedInfo"), signedInfoParts)
	reference := r.Children(info.One("Reference"), referenceParts)
	transforms := r.Children(reference.One("Transforms"), transformsParts)["Transform"]
	s := &signature{
		signedInfo: parts.One("SignedInfo"),
		value:      readBase64(&r, parts.One("SignatureValue")),
		digest:     readBase64(&r, reference.One("DigestValue")),
		keyInfo:    parts.One("KeyInfo"),
	}
	if err := r.Err(); err != nil {
		return nil, &Error{Structure, err.Error()}
	}
	if s.target, err = resolve(xmldoc.Attr(info.One("Reference"), "URI"), el); err != nil {
		return nil, err
	}

	s.infoC14N = readC14N(&r, info.One("CanonicalizationMethod"))
	s.targetC14N = readTransforms(&r, transforms)
	s.hash = readHash(&r, info.One("SignatureMethod"), func(a algorithm) string { return a.signature })
	s.digestHash = readHash(&r, reference.One("DigestMethod"), func(a algorithm) string { return a.digest })
	if err := r.Err(); err != nil {
		return nil, &Error{Algorithm, err.Error()}
	}
	return s, nil
}

func onlySignature(el *etree.Element) (*etree.Element, error) {
	var found []*etree.Element
	count := 0
	for e := range xmldoc.All(xmldoc.Root(el)) {
		if count++; count > maxElements {
			return nil, &Error{Structure, fmt.Sprintf("a signed document is limited to %d elements", maxElements)}
		}
		if xmldoc.Is(e, Namespace, "Signature") {
			found = append(found, e)
		}
	}
	if len(found) == 0 {
		return nil, &Error{Structure, "the message is not signed"}
	}
	if len(found) > 1 {
		return nil, &Error{Structure, fmt.Sprintf("the document has %d Signature elements and must have exactly one", len(found))}
	}
	for above := found[0].Parent(); above != nil; above = above.Parent() {
		if above == el {
			return found[0], nil
		}
	}
	return nil, &Error{Structure, "the Signature must be inside " + el.Tag}
}

// resolve returns what a Reference covers: el itself, or the whole document around it.
func resolve(uri string, el *etree.Element) (*etree.Element, error) {
	if uri == "" {
		return xmldoc.Root(el), nil
	}
	id := xmldoc.Attr(el, "id")
	if id == "" || uri != "#"+id {
		return nil, &Error{Reference, fmt.Sprintf("URI must be # and the value of the lower-case id attribute of %s", el.Tag)}
	}
	for other := range xmldoc.All(xmldoc.Root(el)) {
		if other != el && slices.ContainsFunc(other.Attr, func(a etree.Attr) bool { return a.Value == id && strings.EqualFold(a.Key, "id") }) {
			return nil, &Error{Reference, "another element has the same id"}
		}
	}
	return el, nil
}

func readTransforms(r *xmldoc.Reader, transforms []*etree.Element) c14n {
	if len(transforms) > 2 || xmldoc.Attr(transforms[0], "Algorithm") != enveloped {
		r.Fault(transforms[0].Parent(), "must be enveloped-signature, then at most one canonicalisation")
		return c14n{}
	}
	r.Children(transforms[0], nil)
	if len(transforms) == 1 {
		return c14n{}
	}
	method := readC14N(r, transforms[1])
	method.comments = false // a same-document reference drops comments before any transform
	return method
}

func readC14N(r *xmldoc.Reader, el *etree.Element) c14n {
	uri := xmldoc.Attr(el, "Algorithm")
	method, ok := canonicalisations[uri]
	if !ok {
		r.Fault(el, fmt.Sprintf("%.100q is not inclusive or exclusive C14N 1.0", uri))
	}
	if list := r.Children(el, c14nParts).One("InclusiveNamespaces"); list != nil {
		r.Children(list, nil)
		method.prefixList = xmldoc.Attr(list, "PrefixList")
	}
	return method
}

func readHash(r *xmldoc.Reader, el *etree.Element, uriOf func(algorithm) string) crypto.Hash {
	r.Children(el, nil)
	uri := xmldoc.Attr(el, "Algorithm")
	for _, a := range algorithms {
		if uriOf(a) == uri {
			return a.hash
		}
	}
	r.Fault(el, fmt.Sprintf("%.100q is not supported: use RSA with SHA-256, SHA-384, SHA-512 or SHA-1", uri))
	return 0
}

func readBase64(r *xmldoc.Reader, el *etree.Element) []byte {
	value, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(r.Text(el)), ""))
	if el != nil && (err != nil || len(value) == 0) {
		r.Fault(el, "is empty or not base64")
	}
	return value
}
