// Package ebms reads and writes the ebMS 3 header with which an evidence message travels.
package ebms

import "time"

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
}

// Reply returns the header of an answer.
func (h Header) Reply(id string, action Action, now time.Time) Header {
	return Header{id, now, h.Conversation, action, h.To, h.From, h.Recipient, h.Sender}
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
