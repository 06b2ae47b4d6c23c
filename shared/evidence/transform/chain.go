// Package transform describes the chains of steps that turn a register's data into a document.
// The package engine runs them.
package transform

import (
	"slices"
)

// Format is what goes into a step, or comes out.
type Format string

// The formats.
const (
	JSON Format = "json"
	XML  Format = "xml"
	HTML Format = "html"
	PDF  Format = "pdf"
)

// MediaType returns the format's name in messages.
func (f Format) MediaType() string {
	if f == HTML {
		return "text/html"
	}
	return "application/" + string(f)
}

// Kind is what a step does.
type Kind string

// The kinds of step.
const (
	JSONToXML  Kind = "json-to-xml"
	XSLT       Kind = "xslt"
	GenericPDF Kind = "generic-pdf"
	HTMLToPDF  Kind = "html-to-pdf"
)

// Step is one link of a chain.
type Step struct {
	Kind Kind `json:"kind"`
	// Stylesheet is the text of an XSLT step's stylesheet, and Output is what that makes.
	Stylesheet string `json:"stylesheet,omitempty"`
	Output     Format `json:"output,omitempty"`
	// Parameters are given to the stylesheet as strings.
	Parameters map[string]string `json:"parameters,omitempty" spaces:"keep"`
	// Classifiers are the ids of those that the stylesheet reads.
	Classifiers []string `json:"classifiers,omitempty"`
	// Title heads a generic PDF.
	Title string `json:"title,omitempty"`
	// Seal asks for a PAdES seal on a PDF.
	Seal bool `json:"seal,omitempty"`
}

// Chain turns data in one format into a document.
type Chain struct {
	Input Format `json:"input"`
	Steps []Step `json:"steps"`
}

// Output returns what the last step makes.
func (c Chain) Output() Format {
	if len(c.Steps) == 0 {
		return c.Input
	}
	switch last := c.Steps[len(c.Steps)-1]; last.Kind {
	case JSONToXML:
		return XML
	case XSLT:
		return last.Output
	default:
		return PDF
	}
}

// Classifiers returns the ids of those that the steps read.
func (c Chain) Classifiers() (ids []string) {
	for _, step := range c.Steps {
		ids = append(ids, step.Classifiers...)
	}
	return ids
}

// Unsealed returns the chain without its seal, for data that no register of ours stands behind.
func (c Chain) Unsealed() Chain {
	c.Steps = slices.Clone(c.Steps)
	for i := range c.Steps {
		c.Steps[i].Seal = false
	}
	return c
}
