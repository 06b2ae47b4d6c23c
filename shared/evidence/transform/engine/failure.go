package engine

import (
	"errors"
	"fmt"
)

// ErrTemporary matches the failures that a retry may mend.
var ErrTemporary = errors.New("a retry may mend it")

// Failure says why no document was made.
type Failure struct {
	// Reason holds nothing from the document, so it may be logged and stored.
	Reason string
	// Detail is a parser's or an engine's own message. It may quote the document: show it only to
	// someone who gave the data.
	Detail string

	temporary bool
}

func (f *Failure) Error() string { return f.Reason }

// Is lets errors.Is find ErrTemporary.
func (f *Failure) Is(target error) bool { return f.temporary && target == ErrTemporary }

// failed keeps the cause as text, so that nothing which unwraps errors can log it.
func failed(reason string, cause error) *Failure {
	f := &Failure{Reason: reason}
	if cause != nil {
		f.Detail = fmt.Sprintf("%.4000s", cause)
	}
	return f
}

func temporary(reason string, cause error) *Failure {
	f := failed(reason, cause)
	f.temporary = true
	return f
}
