package viisp

import (
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// DataRequest asks for the packet behind a ticket.
type DataRequest struct {
	PID, Ticket       string
	IncludeSourceData bool
}

var dataRequestParts = signed("pid", "ticket", "includeSourceData?")

// ReadDataRequest reads el.
func ReadDataRequest(el *etree.Element) (DataRequest, error) {
	var r xmldoc.Reader
	parts := open(&r, el, "authenticationDataRequest", dataRequestParts)
	m := DataRequest{
		PID:               r.Token(parts.One("pid")),
		Ticket:            readTicket(&r, parts.One("ticket")),
		IncludeSourceData: r.Bool(parts.One("includeSourceData")),
	}
	return m, r.Err()
}

// Element returns the message, unsigned.
func (m DataRequest) Element() *etree.Element {
	el := newMessage("authenticationDataRequest")
	xmldoc.AddText(el, "pid", m.PID)
	xmldoc.AddText(el, "ticket", m.Ticket)
	if m.IncludeSourceData {
		xmldoc.AddText(el, "includeSourceData", "true")
	}
	return el
}

// DataResponse carries the packet.
type DataResponse struct {
	signin.Packet
	CustomData *string
}

var (
	dataResponseParts = signed("authenticationProvider", "authenticationAttribute*", "userInformation*",
		"proxyAuthenticationAttribute*", "proxyUserInformation*", "customData?", "sourceData?")
	attributeParts   = xmldoc.Sequence(topology.AuthenticationNamespace, "attribute", "value")
	informationParts = xmldoc.Sequence(topology.AuthenticationNamespace, "information", "value")
	valueParts       = xmldoc.Sequence(topology.AuthenticationNamespace, "stringValue?", "dateValue?")
	sourceParts      = xmldoc.Sequence(topology.AuthenticationNamespace, "type", "parameter+")
)

// ReadDataResponse reads el. It skips the empty values that epaslaugos.lt sends for unknown items.
func ReadDataResponse(el *etree.Element) (DataResponse, error) {
	var r xmldoc.Reader
	parts := open(&r, el, "authenticationDataResponse", dataResponseParts)
	m := DataResponse{
		Packet: signin.Packet{
			Means:   xmldoc.Enum(&r, parts.One("authenticationProvider"), legalMeans),
			Subject: readValues(&r, parts["authenticationAttribute"], parts["userInformation"]),
			Proxy:   readValues(&r, parts["proxyAuthenticationAttribute"], parts["proxyUserInformation"]),
			Source:  readSource(&r, parts.One("sourceData")),
		},
		CustomData: readOptional(&r, parts.One("customData")),
	}
	return m, r.Err()
}

func readValues(r *xmldoc.Reader, attributes, information []*etree.Element) []signin.Value {
	var values []signin.Value
	for _, el := range attributes {
		pair := r.Children(el, attributeParts)
		values = append(values, signin.Value{
			Item: xmldoc.Enum(r, pair.One("attribute"), legalAttributes),
			Text: r.Text(pair.One("value")),
		})
	}
	for _, el := range information {
		pair := r.Children(el, informationParts)
		value := r.Children(pair.One("value"), valueParts)
		values = append(values, signin.Value{
			Item: xmldoc.Enum(r, pair.One("information"), signin.Information),
			Text: r.Text(value.One("stringValue")) + r.Token(value.One("dateValue")),
		})
	}
	return slices.DeleteFunc(values, func(v signin.Value) bool { return v.Text == "" })
}

func readSource(r *xmldoc.Reader, el *etree.Element) *signin.Source {
	if el == nil {
		return nil
	}
	parts := r.Children(el, sourceParts)
	source := &signin.Source{Type: xmldoc.Enum(r, parts.One("type"), []string{signin.SourceBanklink, signin.SourceSAML})}
	for _, p := range parts["parameter"] {
		source.Parameters = append(source.Parameters, signin.Parameter{Name: xmldoc.Attr(p, "name"), Value: r.Text(p)})
	}
	return source
}

// Element returns the message, unsigned.
func (m DataResponse) Element() *etree.Element {
	el := newMessage("authenticationDataResponse")
	xmldoc.AddText(el, "authenticationProvider", string(m.Means))
	addValues(el, "authenticationAttribute", "userInformation", m.Subject)
	addValues(el, "proxyAuthenticationAttribute", "proxyUserInformation", m.Proxy)
	addOptional(el, "customData", m.CustomData)
	if m.Source != nil {
		source := xmldoc.Add(el, "sourceData")
		xmldoc.AddText(source, "type", m.Source.Type)
		for _, p := range m.Source.Parameters {
			xmldoc.AddText(source, "parameter", p.Value).CreateAttr("name", p.Name)
		}
	}
	return el
}

func addValues(el *etree.Element, attribute, information string, values []signin.Value) {
	for _, v := range values {
		if slices.Contains(legalAttributes, v.Item) {
			pair := xmldoc.Add(el, attribute)
			xmldoc.AddText(pair, "attribute", string(v.Item))
			xmldoc.AddText(pair, "value", v.Text)
		}
	}
	for _, v := range values {
		if slices.Contains(legalAttributes, v.Item) {
			continue
		}
		kind := "stringValue"
		if v.Item == signin.Birthday {
			kind = "dateValue"
		}
		pair := xmldoc.Add(el, information)
		xmldoc.AddText(pair, "information", string(v.Item))
		xmldoc.AddText(xmldoc.Add(pair, "value"), kind, v.Text)
	}
}
