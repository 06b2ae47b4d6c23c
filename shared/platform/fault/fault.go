// Package fault is the one error type that reaches callers: a stable code, a public
// message and a private cause. The host renders it as a SOAP fault, JSON or a page.
package fault

import (
	"errors"
	"fmt"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Kind is a class of failure. It is an error itself, so errors.Is(err, fault.Unavailable) works.
type Kind struct {
	Code    string
	Status  int // of a page; SOAP has its own convention
	Message lang.Text
}

func (k *Kind) Error() string { return k.Code }

// Saying adds a public detail in English. A detail may quote the caller's input, so it is never logged.
func (k *Kind) Saying(detail string) *Error { return &Error{Kind: k, Detail: detail} }

// Because adds a private cause. It is logged, and only the sandbox shows it. It must hold no personal data.
func (k *Kind) Because(cause error) *Error { return &Error{Kind: k, Cause: cause} }

// Naming adds what is wrong with the fields of a JSON request. Like a detail, that is never logged.
func (k *Kind) Naming(fields ...Field) *Error { return &Error{Kind: k, Fields: fields} }

// Field is what is wrong with one field.
type Field struct {
	// Path is like evidenceSubject.naturalPerson.lastName.
	Path    string `json:"field"`
	Message string `json:"message"`
}

// Report is a failure as the JSON API tells it.
type Report struct {
	Code      string  `json:"error"`
	Message   string  `json:"message"`
	Fields    []Field `json:"fields,omitempty"`
	RequestID string  `json:"requestId"`
}

// Error is one failure.
type Error struct {
	*Kind
	Detail string
	Fields []Field
	Cause  error
}

func (e *Error) Error() string {
	text := e.Code
	if e.Detail != "" {
		text += ": " + e.Detail
	}
	if e.Cause != nil {
		text = fmt.Sprintf("%s: %v", text, e.Cause)
	}
	return text
}

// Unwrap exposes both the kind and the cause to errors.Is and errors.As.
func (e *Error) Unwrap() []error {
	if e.Cause == nil {
		return []error{e.Kind}
	}
	return []error{e.Kind, e.Cause}
}

// From classifies any error. One that names no kind is an internal error, whose text stays private.
func From(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	if k, ok := errors.AsType[*Kind](err); ok {
		return &Error{Kind: k}
	}
	return Internal.Because(err)
}
