// Package soap reads and writes SOAP 1.1 envelopes that hold one document/literal message.
package soap

import (
	"encoding/xml"
	"errors"
	"fmt"
	"mime"
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	// Namespace is that of the envelope.
	Namespace = "http://schemas.xmlsoap.org/soap/envelope/"
	// ContentType states the charset because some clients otherwise assume Latin-1.
	ContentType = "text/xml;charset=UTF-8"
)

var envelopeParts = xmldoc.Sequence(Namespace, "Header?", "Body")

// Options says how to read a body that came with the given Content-Type. Only the charset is
// taken from it: clients send every media type, and none.
func Options(contentType string, maxDepth int) xmldoc.Options {
	_, params, _ := mime.ParseMediaType(contentType)
	return xmldoc.Options{MaxDepth: maxDepth, MaxNodes: xmldoc.MessageNodes, Charset: params["charset"]}
}

// Open returns the one message in an envelope, still attached to it.
func Open(raw []byte, opts xmldoc.Options) (*etree.Element, error) {
	root, err := xmldoc.Parse(raw, opts)
	if err != nil {
		return nil, err
	}
	return Message(root)
}

// Message returns the one child of the envelope's Body.
func Message(envelope *etree.Element) (*etree.Element, error) {
	if !xmldoc.Is(envelope, Namespace, "Envelope") {
		return nil, fmt.Errorf("the root element is %.60s in %.100q, not a SOAP 1.1 Envelope in %q",
			envelope.Tag, envelope.NamespaceURI(), Namespace)
	}
	var r xmldoc.Reader
	body := r.Children(envelope, envelopeParts).One("Body")
	if err := r.Err(); err != nil {
		return nil, err
	}
	messages := body.ChildElements()
	if len(messages) != 1 {
		return nil, fmt.Errorf("the Body holds %d elements and must hold exactly one", len(messages))
	}
	return messages[0], nil
}

// Peek names the message without reading it, for routing.
func Peek(raw []byte, opts xmldoc.Options) (xml.Name, error) {
	el, err := xmldoc.Find(raw, opts, func(el *etree.Element) bool {
		body := el.Parent()
		return body != nil && xmldoc.Is(body, Namespace, "Body") && body.Parent() != nil && body.Parent().Parent() == nil
	})
	if err == nil && el.Parent() == nil {
		el, err = Message(el)
	}
	if err != nil {
		return xml.Name{}, err
	}
	return xmldoc.Name(el), nil
}

// Wrap puts a message in an envelope. The text around it is fixed, since clients cut the
// Body out by pattern and index the reply by prefixed names.
func Wrap(message *etree.Element) []byte {
	return slices.Concat(
		[]byte(`<?xml version="1.0" encoding="UTF-8"?>`+"\n"+`<soap:Envelope xmlns:soap="`+Namespace+`"><soap:Header/><soap:Body>`),
		xmldoc.Write(message),
		[]byte(`</soap:Body></soap:Envelope>`))
}

// Declare gives a message the one namespace that Wrap puts around it. Its inclusive canonical form
// is then the same bare and wrapped.
func Declare(message *etree.Element) { message.CreateAttr("xmlns:soap", Namespace) }

// Fault is a SOAP 1.1 fault.
type Fault struct {
	Code    string // soap:Client or soap:Server
	Text    string
	Details []*etree.Element
}

// Element returns the fault as a message for Wrap.
func (f Fault) Element() *etree.Element {
	el := etree.NewElement("soap:Fault")
	el.CreateElement("faultcode").SetText(f.Code)
	el.CreateElement("faultstring").SetText(f.Text)
	detail := el.CreateElement("detail")
	for _, d := range f.Details {
		detail.AddChild(d)
	}
	return el
}

var faultParts = xmldoc.Sequence("", "faultcode", "faultstring", "faultactor?", "detail?")

// ErrNotFault is returned by ReadFault for any other message.
var ErrNotFault = errors.New("not a SOAP fault")

// ReadFault reads a message that is a fault.
func ReadFault(message *etree.Element) (Fault, error) {
	if !xmldoc.Is(message, Namespace, "Fault") {
		return Fault{}, ErrNotFault
	}
	var r xmldoc.Reader
	parts := r.Children(message, faultParts)
	f := Fault{Code: r.Token(parts.One("faultcode")), Text: r.Text(parts.One("faultstring"))}
	if detail := parts.One("detail"); detail != nil {
		f.Details = detail.ChildElements()
	}
	return f, r.Err()
}
