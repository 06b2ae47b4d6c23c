package viisp

import (
	_ "embed"
	"html"
	"strings"
)

//go:embed auth.wsdl
var wsdl string

// WSDL describes the service at the given endpoint. It imports nothing, so it can be read offline.
func WSDL(endpoint string) []byte {
	return []byte(strings.Replace(wsdl, "{endpoint}", html.EscapeString(endpoint), 1))
}
