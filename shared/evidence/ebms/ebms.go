// Package ebms reads and writes the ebMS 3 header with which an evidence message travels.
package ebms

import (
	"slices"
	"strings"
	"time"
)

// Namespace is that of the header's elements.
const Namespace = "http://docs.oasis-open.org/ebxml-msg/ebms/v3.0/ns/core/200704/"

// What OOTS fixes for every message.
const (
	role        = "http://sdg.europa.eu/edelivery/gateway"
	service     = "QueryManager"
	serviceType = "urn:oasis:names:tc:ebcore:ebrs:ebms:binding:1.0"
)

// The names of properties.
const (
	originalSender  = "originalSender"
	finalRecipient  = "finalRecipient"
	exchangeID      = "ExchangeId"
	specificationID = "SpecificationId"
	mimeType        = "MimeType"
)

// Action says what a message holds.
type Action string

// The actions of the service QueryManager.
const (
	Request   Action = "ExecuteQueryRequest"
	Response  Action = "ExecuteQueryResponse"
	Exception Action = "ExceptionResponse"
)

// BodyType is the media type of the part that holds the EDM message.
const BodyType = "application/x-ebrs+xml"

// Party is an access point or an authority.
type Party struct {
	ID   string `json:"id"`
	Type string `json:"type,omitempty"`
}

// Header is a UserMessage, without its list of parts.
type Header struct {
	MessageID    string    `json:"message_id"`
	Time         time.Time `json:"time"`
	Conversation string    `json:"conversation"`
	Action       Action    `json:"action"`
	// From and To are access points.
	From Party `json:"from"`
	To   Party `json:"to"`
	// Sender and Recipient are the authorities: originalSender and finalRecipient.
	Sender    Party `json:"sender"`
	Recipient Party `json:"recipient"`
	// Exchange and Specification came with EDM 2.0, and are forbidden before it.
	Exchange      string `json:"exchange,omitempty"`
	Specification string `json:"specification,omitempty"`
}

// Reply returns the header of an answer.
func (h Header) Reply(id string, action Action, now time.Time) Header {
	return Header{id, now, h.Conversation, action, h.To, h.From, h.Recipient, h.Sender, h.Exchange, h.Specification}
}

// Part is a payload. Its ID starts with cid:.
type Part struct {
	ID, MediaType string
	Data          []byte
}

// Message is a header with its payloads.
type Message struct {
	Header
	Parts []Part
}

// Body returns the part that holds the EDM message, wherever it stands.
func (m Message) Body() (Part, bool) {
	return m.find(func(p Part) bool { return p.BareType() == BodyType })
}

// BareType is the media type in lower case, without parameters.
func (p Part) BareType() string {
	bare, _, _ := strings.Cut(p.MediaType, ";")
	return strings.ToLower(strings.TrimSpace(bare))
}

// Part returns the part with that id, cid: included.
func (m Message) Part(id string) (Part, bool) {
	return m.find(func(p Part) bool { return p.ID == id })
}

// Size is the number of bytes in all the parts.
func (m Message) Size() (size int64) {
	for _, p := range m.Parts {
		size += int64(len(p.Data))
	}
	return size
}

func (m Message) find(match func(Part) bool) (Part, bool) {
	if i := slices.IndexFunc(m.Parts, match); i >= 0 {
		return m.Parts[i], true
	}
	return Part{}, false
}

// IsUUID reports whether a text may be a conversation's or an exchange's id.
func IsUUID(text string) bool { return uuid.MatchString(text) }
