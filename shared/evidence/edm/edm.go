// Package edm reads and writes the evidence requests, responses and errors of the EU Once-Only
// Technical System, in versions 1.0 to 1.2 and 2.0 of its Exchange Data Model.
//
// Exchanges store these types as JSON, so renaming a field changes a stored format.
package edm

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	query = "urn:oasis:names:tc:ebxml-regrep:xsd:query:4.0"
	rim   = "urn:oasis:names:tc:ebxml-regrep:xsd:rim:4.0"
	rs    = "urn:oasis:names:tc:ebxml-regrep:xsd:rs:4.0"
	sdg   = "http://data.europa.eu/p4s"
	xsi   = "http://www.w3.org/2001/XMLSchema-instance"
	xlink = "http://www.w3.org/1999/xlink"
)

// MaxSize is ample, since documents travel beside a message and not in it.
const MaxSize = 4 << 20

// Message is a Request, a Response or a Failure.
type Message interface {
	// Element returns the message in its own version.
	Element() *etree.Element
}

// Findings are what is wrong with a message, one fault to a line.
type Findings struct {
	// Broken makes it unusable. In a reply, that takes a doubt about its request, its subject or its attachments.
	Broken error
	// Flawed breaks a rule, and leaves it usable. Nothing that we send may be flawed.
	Flawed error
	// Tolerated breaks a rule too, but real senders do it, or our code lists may be behind.
	Tolerated error
}

// Invalid is what a sender must mend.
func (f Findings) Invalid() error { return errors.Join(f.Broken, f.Flawed) }

// Read returns as much of a message as can be read, so that even an invalid request can be
// answered. The message is nil only if raw is none of the three.
func Read(raw []byte) (Message, Findings) {
	if len(raw) > MaxSize {
		return nil, Findings{Broken: fmt.Errorf("the message is past the limit of %d MiB", MaxSize>>20)}
	}
	el, err := xmldoc.Parse(raw, xmldoc.Options{SkipInstructions: true})
	if err != nil {
		return nil, Findings{Broken: err}
	}
	r := &reader{}
	var m Message
	switch {
	case xmldoc.Is(el, query, "QueryRequest"):
		m = r.request(el)
	case xmldoc.Is(el, query, "QueryResponse") &&
		(attr(el, "", "status") == statusFailure || el.SelectElement("Exception") != nil && el.FindElement("RegistryObjectList/*") == nil):
		m = r.failure(el)
	case xmldoc.Is(el, query, "QueryResponse"):
		m = r.response(el)
	default:
		r.Fault(el, "expected QueryRequest or QueryResponse in the namespace "+query)
		return nil, Findings{Broken: r.Err()}
	}
	r.wordings(el)
	switch _, isRequest := m.(Request); {
	case !isRequest:
		return m, Findings{r.doubts.Err(), errors.Join(r.unsupported, r.Err(), r.flaws.Err()), r.lenient.Err()}
	case r.unsupported != nil: // another version's rules would only mislead
		return m, Findings{Broken: r.unsupported}
	}
	return m, Findings{r.Err(), r.flaws.Err(), r.lenient.Err()}
}

// reader sorts faults by their weight. Its own break a request, and are only flaws in a reply.
type reader struct {
	xmldoc.Reader
	// doubts break a reply, and flaws break nothing.
	doubts, flaws, lenient xmldoc.Reader
	dialect                dialect
	unsupported            error
}

func (r *reader) doubtUnless(el *etree.Element, ok bool, fault string) {
	if el != nil && !ok {
		r.doubts.Fault(el, fault)
	}
}

func (r *reader) expect(el *etree.Element, ok bool, fault string) {
	if el != nil && !ok {
		r.flaws.Fault(el, fault)
	}
}

// require and its kin pass over a missing element, which has been reported already.
func (r *reader) require(el *etree.Element, ok bool, fault string) {
	if el != nil && !ok {
		r.Fault(el, fault)
	}
}

func (r *reader) prefer(el *etree.Element, ok bool, fault string) {
	if el != nil && !ok {
		r.lenient.Fault(el, fault)
	}
}

func each[T any](elements []*etree.Element, read func(*etree.Element) T) []T {
	var all []T
	for _, el := range elements {
		all = append(all, read(el))
	}
	return all
}

// attr returns an attribute in a namespace, trimmed.
func attr(el *etree.Element, namespace, name string) string {
	if el == nil {
		return ""
	}
	i := slices.IndexFunc(el.Attr, func(a etree.Attr) bool {
		return a.Key == name && (a.Space == "") == (namespace == "") && (a.Space == "" || a.NamespaceURI() == namespace)
	})
	if i < 0 {
		return ""
	}
	return strings.TrimSpace(el.Attr[i].Value)
}

// newMessage declares the prefixes that the official rules compare as text.
func newMessage(name string, v Version) *etree.Element {
	el := etree.NewElement("query:" + name)
	for _, ns := range [][2]string{{"query", query}, {"rim", rim}, {"rs", rs}, {"sdg", sdg}, {"xsi", xsi}, {"xlink", xlink}} {
		el.CreateAttr("xmlns:"+ns[0], ns[1])
	}
	addValue(el, "SpecificationIdentifier", stringSlot, string(v))
	return el
}
