package viisp

import (
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// AuthenticationRequest asks for a ticket.
type AuthenticationRequest struct {
	PID string
	signin.Request
}

var authenticationRequestParts = signed("pid", "serviceTarget?", "authenticationProvider*",
	"authenticationAttribute*", "userInformation*", "proxyAuthenticationAttribute*", "proxyUserInformation*",
	"postbackUrl?", "customData?")

// ReadAuthenticationRequest reads el, dropping repeated values.
func ReadAuthenticationRequest(el *etree.Element) (AuthenticationRequest, error) {
	var r xmldoc.Reader
	parts := open(&r, el, "authenticationRequest", authenticationRequestParts)
	m := AuthenticationRequest{
		PID: r.Token(parts.One("pid")),
		Request: signin.Request{
			Target: xmldoc.Enum(&r, parts.One("serviceTarget"), signin.Targets),
			Means:  readSet(&r, parts["authenticationProvider"], legalMeans),
			Subject: slices.Concat(
				readSet(&r, parts["authenticationAttribute"], legalAttributes),
				readSet(&r, parts["userInformation"], signin.Information)),
			Proxy: slices.Concat(
				readSet(&r, parts["proxyAuthenticationAttribute"], legalAttributes),
				readSet(&r, parts["proxyUserInformation"], signin.Information)),
			PostbackURL: r.Token(parts.One("postbackUrl")),
			CustomData:  readOptional(&r, parts.One("customData")),
		},
	}
	return m, r.Err()
}

func readSet[T ~string](r *xmldoc.Reader, elements []*etree.Element, allowed []T) []T {
	var set []T
	for _, el := range elements {
		if value := xmldoc.Enum(r, el, allowed); !slices.Contains(set, value) {
			set = append(set, value)
		}
	}
	return set
}

// Element returns the message, unsigned.
func (m AuthenticationRequest) Element() *etree.Element {
	el := newMessage("authenticationRequest")
	xmldoc.AddText(el, "pid", m.PID)
	if m.Target != "" {
		xmldoc.AddText(el, "serviceTarget", string(m.Target))
	}
	for _, means := range m.Means {
		xmldoc.AddText(el, "authenticationProvider", string(means))
	}
	addItems(el, "authenticationAttribute", "userInformation", m.Subject)
	addItems(el, "proxyAuthenticationAttribute", "proxyUserInformation", m.Proxy)
	if m.PostbackURL != "" {
		xmldoc.AddText(el, "postbackUrl", m.PostbackURL)
	}
	addOptional(el, "customData", m.CustomData)
	return el
}

func addItems(el *etree.Element, attribute, information string, items []signin.Item) {
	for _, item := range items {
		if slices.Contains(legalAttributes, item) {
			xmldoc.AddText(el, attribute, string(item))
		}
	}
	for _, item := range items {
		if !slices.Contains(legalAttributes, item) {
			xmldoc.AddText(el, information, string(item))
		}
	}
}

// AuthenticationResponse carries a new ticket.
type AuthenticationResponse struct {
	Ticket string
}

var authenticationResponseParts = signed("ticket")

// ReadAuthenticationResponse reads el.
func ReadAuthenticationResponse(el *etree.Element) (AuthenticationResponse, error) {
	var r xmldoc.Reader
	parts := open(&r, el, "authenticationResponse", authenticationResponseParts)
	m := AuthenticationResponse{Ticket: readTicket(&r, parts.One("ticket"))}
	return m, r.Err()
}

// Element returns the message, unsigned.
func (m AuthenticationResponse) Element() *etree.Element {
	el := newMessage("authenticationResponse")
	xmldoc.AddText(el, "ticket", m.Ticket)
	return el
}
