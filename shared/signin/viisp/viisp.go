// Package viisp reads and writes the messages of the VIISP authentication service, version 2.
// It checks them against the schema. Signatures are xmlsig's job.
package viisp

import (
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (

	// DataAction is the SOAPAction of getAuthenticationData.
	DataAction = `"` + topology.AuthenticationNamespace + `ServiceProvider/getAuthenticationData"`

	maxTicketLength = 512
)

// Retired values are still legal, and clients send them by default. No rule ever matches one.
var (
	legalMeans      = slices.Concat(signin.AllMeans, []signin.Means{"auth.stork", "auth.tsl.identity.card"})
	legalAttributes = slices.Concat(signin.Attributes, []signin.Item{"stork-eid", "tsl-serial-number"})
)

// signed lists a message's parts. How many signatures there are is for xmlsig to judge.
func signed(names ...string) []xmldoc.Part {
	return slices.Concat(xmldoc.Sequence(topology.AuthenticationNamespace, names...), xmldoc.Sequence(xmlsig.Namespace, "Signature*"))
}

// newMessage starts a message. Clients depend on this prefix, and on the root declaring it.
func newMessage(name string) *etree.Element {
	el := etree.NewElement("authentication:" + name)
	el.CreateAttr("xmlns:authentication", topology.AuthenticationNamespace)
	el.CreateAttr("id", "uniqueId")
	return el
}

// open checks the name of a message and the order of its parts.
func open(r *xmldoc.Reader, el *etree.Element, name string, parts []xmldoc.Part) xmldoc.Children {
	if !xmldoc.Is(el, topology.AuthenticationNamespace, name) {
		r.Fault(el, fmt.Sprintf("expected %s in the namespace %s", name, topology.AuthenticationNamespace))
		return nil
	}
	return r.Children(el, parts)
}

func readTicket(r *xmldoc.Reader, el *etree.Element) string {
	ticket := r.Token(el)
	if len(ticket) > maxTicketLength {
		r.Fault(el, fmt.Sprintf("is past the limit of %d characters", maxTicketLength))
	}
	return ticket
}

func readOptional(r *xmldoc.Reader, el *etree.Element) *string {
	if el == nil {
		return nil
	}
	return new(r.Text(el))
}

func addOptional(parent *etree.Element, name string, text *string) {
	if text != nil {
		xmldoc.AddText(parent, name, *text)
	}
}
