// Package domibus speaks to the WS plugin of a Domibus access point, and reads its pushes.
package domibus

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

const (
	// Namespace is that of an operation's element. Its children have none.
	Namespace = "http://eu.domibus.wsplugin/"
	// PushNamespace is the same for a push.
	PushNamespace = "eu.domibus"
	// SOAPNamespace is that of SOAP 1.2.
	SOAPNamespace = "http://www.w3.org/2003/05/soap-envelope"
	// ContentType goes with every envelope.
	ContentType = "application/soap+xml; charset=UTF-8"
	// DefaultLimit applies when a limit is zero.
	DefaultLimit = 50 << 20

	envelopeStart = `<soap:Envelope xmlns:soap="` + SOAPNamespace + `">`
	envelopeEnd   = `</soap:Body></soap:Envelope>`
)

// Status is how far the sending of a message has come.
type Status string

// Delivered reports that the other access point gave a receipt.
func (s Status) Delivered() bool { return s == "ACKNOWLEDGED" || s == "ACKNOWLEDGED_WITH_WARNING" }

// Failed reports that the gateway has given up.
func (s Status) Failed() bool { return s == "SEND_FAILURE" }

// Unknown reports that the gateway has no such message.
func (s Status) Unknown() bool { return s == notFound }

// Deleted reports that retention or an operator removed the message. That is final, and does
// not say whether it was delivered.
func (s Status) Deleted() bool { return s == "DELETED" }

const notFound Status = "NOT_FOUND"

// ErrNotFound says that the gateway has no such message, or no longer has it.
var ErrNotFound = errors.New("the access point has no such message")

// ErrForeign says that a message is for another application on the same gateway.
var ErrForeign = errors.New("it is not an evidence message")

// Fault is the gateway's refusal.
type Fault struct {
	// Code is such as EBMS:0003 or WS_PLUGIN:0009, or else SOAP's own.
	Code, Message string
}

func (f *Fault) Error() string {
	return fmt.Sprintf("the access point refused: %.40s: %.500s", f.Code, f.Message) + f.advice()
}

// A refused plugin user gets a plain SOAP fault, with no code of its own.
var aboutTheUser = regexp.MustCompile(`(?i)authenticat|credentials|password`)

func (f *Fault) advice() string {
	switch code := f.plainCode(); {
	case code == "EBMS:0010":
		return ". Its PMode must allow this message: see that it declares the properties ExchangeId and SpecificationId, which version 2.0 adds"
	case code == "EBMS:0003" && tooManyPayloads.MatchString(f.Message):
		return ". Set evidence.domibus.max_payloads to what Domibus allows"
	case !f.Permanent() && aboutTheUser.MatchString(f.Message):
		return ". " + userAdvice
	}
	return ""
}

const userAdvice = "Check the plugin user and its password, which by default expires after 90 days"

var tooManyPayloads = regexp.MustCompile(`(?i)maximum.*(attachments|payloads)`)

// permanent lists the codes that blame the message. EBMS:0004 ("Other") is not one: Domibus
// gives it for its own troubles too.
var permanent = []string{
	"EBMS:0001", "EBMS:0002", "EBMS:0003", "EBMS:0007", "EBMS:0008", "EBMS:0009", "EBMS:0010", "EBMS:0011", "EBMS:0065",
	"WS_PLUGIN:0005", "WS_PLUGIN:0007",
}

// Permanent reports that the same message would be refused again.
func (f *Fault) Permanent() bool { return slices.Contains(permanent, f.plainCode()) }

// Domibus writes one code as WS_PLUGIN:0005, WS_PLUGIN_0005 or DOMIBUS:WS_PLUGIN:0005, by version and by fault.
var spellings = strings.NewReplacer("DOMIBUS:", "", "EBMS_", "EBMS:", "WS_PLUGIN_", "WS_PLUGIN:")

func (f *Fault) plainCode() string { return spellings.Replace(f.Code) }

// Is makes the faults for a missing message match ErrNotFound.
func (f *Fault) Is(target error) bool {
	return target == ErrNotFound && (f.plainCode() == "WS_PLUGIN:0009" || f.says("] was not found") || f.says("] was already downloaded"))
}

// says is for the conditions that have no code of their own.
func (f *Fault) says(words string) bool { return strings.Contains(f.Message, words) }

// TooLarge says that a message's parts are past the limit.
type TooLarge struct {
	Limit int64
}

func (e *TooLarge) Error() string {
	return fmt.Sprintf("the message is past the limit of %d bytes", e.Limit)
}

// Unreadable is a message that the gateway handed over properly and that can never be used.
type Unreadable struct {
	Reason   string
	TooLarge bool
	// Header is as far as it could be read. Its MessageID is always the one asked for.
	Header ebms.Header
	// Raw is the envelope as it came, up to 1 MiB.
	Raw []byte
}

func (e *Unreadable) Error() string { return "the message is unreadable: " + e.Reason }
