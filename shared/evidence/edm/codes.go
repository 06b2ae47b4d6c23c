package edm

import (
	"slices"
	"strings"
)

// The code lists, as far as version 1.2.5 is known. 00 is the test procedure.
var (
	procedures   = strings.Fields("00 R1 S1 T1 T2 T3 U1 U2 U3 U4 V1 V2 V3 V4 V5 W1 W2 X1 X2 X3 X4 X5 X6 X7 X9 X10 X11 AK1 AL1 AM1")
	mediaTypes   = strings.Fields("application/json application/pdf application/xml image/jpeg image/png image/svg+xml")
	memberStates = strings.Fields("AT BE BG CY CZ DE DK EE EL ES FI FR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK EU")
	// companySchemes are for a legal person's further identifiers.
	companySchemes = strings.Fields("BusinessCode EORI LEI SEED SIC TAX VAT")
)

// Procedures returns the codes that a request may carry.
func Procedures() []string { return slices.Clone(procedures) }

// Code is the kind of an exception. Decide by it, never by the message.
type Code string

// The codes.
const (
	AuthenticationFailed Code = "EDM:ERR:0001"
	// NotAuthorized, with a preview, is the normal answer to a first request.
	NotAuthorized       Code = "EDM:ERR:0002"
	InvalidRequest      Code = "EDM:ERR:0003"
	NotFound            Code = "EDM:ERR:0004"
	TimedOut            Code = "EDM:ERR:0005"
	UnresolvedReference Code = "EDM:ERR:0006"
	Unsupported         Code = "EDM:ERR:0007"
	QueryFailed         Code = "EDM:ERR:0008"
)

// Codes lists them all.
var Codes = []Code{AuthenticationFailed, NotAuthorized, InvalidRequest, NotFound, TimedOut, UnresolvedReference, Unsupported, QueryFailed}

// exceptions gives the type and the message that the standard fixes for each code.
var exceptions = map[Code]struct{ kind, message string }{
	AuthenticationFailed: {"rs:AuthenticationExceptionType", "Failed Authentication"},
	NotAuthorized:        {"rs:AuthorizationExceptionType", "Missing Authorization"},
	InvalidRequest:       {"rs:InvalidRequestExceptionType", "Syntactically or semantically invalid request"},
	NotFound:             {"rs:ObjectNotFoundExceptionType", "Object not found"},
	TimedOut:             {"rs:TimeoutExceptionType", "Exceeding timeout period"},
	UnresolvedReference:  {"rs:UnresolvedReferenceExceptionType", "Referenced object that cannot be resolved"},
	Unsupported:          {"rs:UnsupportedCapabilityExceptionType", "Optional feature or capability is not supported"},
	QueryFailed:          {"query:QueryExceptionType", "Invalid query syntax or semantics that must be corrected"},
}
