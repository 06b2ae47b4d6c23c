// Package citadele reads and writes the signed XML with which Citadele signs a customer in: a
// FIDAVISTA document whose header holds an AUTHREQ or an AUTHRESP.
package citadele

import (
	"crypto"
	"crypto/x509"
	"net/url"
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
)

// Field is the form field that carries a message, either way.
const Field = "xmldata"

const (
	namespace      = "http://ivis.eps.gov.lv/XMLSchemas/100017/fidavista/v1-2"
	olderNamespace = "http://ivis.eps.gov.lv/XMLSchemas/100017/fidavista/v1-1"
	amaiNamespace  = "http://online.citadele.lv/XMLSchemas/amai/"

	version     = "6.0"
	declaration = `<?xml version="1.0" encoding="UTF-8"?>`
)

// Header is what a request and a reply have in common.
type Header struct {
	Timestamp Timestamp
	// From is the sender's number.
	From string
	// UID is chosen for a request, and returned in its reply.
	UID string
	// Language is LT or EN.
	Language string
}

// Signer is a party's RSA key, with the certificate that its messages carry.
type Signer struct {
	Key         crypto.Signer
	Certificate *x509.Certificate
}

// start begins a document, and returns its Amai element.
func (h Header) start(kind string) *etree.Element {
	root := etree.NewElement("FIDAVISTA")
	root.CreateAttr("xmlns", namespace)
	header := xmldoc.Add(root, "Header")
	xmldoc.AddText(header, "Timestamp", string(h.Timestamp))
	xmldoc.AddText(header, "From", h.From)
	amai := xmldoc.Add(xmldoc.Add(header, "Extension"), "Amai")
	amai.CreateAttr("xmlns", amaiNamespace)
	xmldoc.AddText(amai, "Request", kind)
	xmldoc.AddText(amai, "RequestUID", h.UID)
	xmldoc.AddText(amai, "Version", version)
	xmldoc.AddText(amai, "Language", h.Language)
	return amai
}

// finish signs the document around amai, and returns the form that carries it.
func (s Signer) finish(amai *etree.Element) (url.Values, error) {
	if err := xmlsig.SignDocument(xmldoc.Add(amai, "SignatureData"), s.Key, crypto.SHA256, s.Certificate); err != nil {
		return nil, err
	}
	// One line, since a browser rewrites the line breaks in a form.
	return url.Values{Field: {declaration + string(xmldoc.Write(xmldoc.Root(amai)))}}, nil
}

// reader finds elements by name and passes over the rest: we have no schema, and the bank has
// several versions. It looks only at direct children, so never into the unsigned KeyInfo.
type reader struct {
	xmldoc.Reader
}

// header reads a message of the given kind, and returns its Amai element too.
func (r *reader) header(root *etree.Element, kind string) (Header, *etree.Element) {
	space := root.NamespaceURI()
	if root.Tag != "FIDAVISTA" || !slices.Contains([]string{namespace, olderNamespace}, space) {
		r.Fault(root, "is not FIDAVISTA 1.1 or 1.2")
		return Header{}, nil
	}
	header := r.child(root, space, "Header")
	amai := r.child(r.child(header, space, "Extension"), amaiNamespace, "Amai")
	h := Header{
		Timestamp: Timestamp(r.Token(r.child(header, space, "Timestamp"))),
		From:      r.Token(r.child(header, space, "From")),
		UID:       r.value(amai, "RequestUID"),
		Language:  r.Token(r.optional(amai, amaiNamespace, "Language")),
	}
	if header != nil && len(h.Timestamp.Instants()) == 0 {
		r.Fault(header, "Timestamp is not a Vilnius time written YYYYMMDDhhmmssSSS")
	}
	if amai != nil && r.value(amai, "Request") != kind {
		r.Fault(amai, "Request is not "+kind)
	}
	return h, amai
}

func (r *reader) value(amai *etree.Element, name string) string {
	return r.Token(r.child(amai, amaiNamespace, name))
}

func (r *reader) child(parent *etree.Element, space, name string) *etree.Element {
	found := r.optional(parent, space, name)
	if parent != nil && found == nil {
		r.Fault(parent, name+" is missing")
	}
	return found
}

func (r *reader) optional(parent *etree.Element, space, name string) (found *etree.Element) {
	if parent == nil {
		return nil
	}
	for _, el := range parent.ChildElements() {
		if !xmldoc.Is(el, space, name) {
			continue
		}
		if found != nil {
			r.Fault(el, "may appear only once")
		}
		found = el
	}
	return found
}
