// Package adopt writes the config entry that an existing VIISP client needs, from one of its requests.
package adopt

import (
	"bytes"
	"crypto/rsa"
	"crypto/x509"
	_ "embed"
	"encoding/pem"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"text/template"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

//go:embed entry.yaml.tmpl
var entryText string

var entryTemplate = template.Must(template.New("entry").Funcs(template.FuncMap{
	"quote":   strconv.Quote, // YAML has all of Go's escapes
	"targets": list[signin.Target], "means": list[signin.Means], "items": list[signin.Item],
}).Parse(entryText))

type entry struct {
	choices
	PID string
	// PEM is the lines of the certificate. In place, it is found wherever the entry is put.
	PEM []string
	// Unproven says why the signature does not vouch for the request.
	Unproven error
}

// Entry returns a config with the one service that sent an authenticationRequest, in its envelope
// or bare. With strict, it leaves out what only the sandbox allows.
func Entry(request []byte, signer keys.Pinned, strict bool) (string, error) {
	if text, _, err := charset.Unmark(request); err == nil && len(bytes.TrimSpace(text)) == 0 {
		return "", errors.New("the file is empty")
	}
	el, err := xmldoc.Parse(request, xmldoc.Options{})
	if err == nil && el.Tag == "Envelope" {
		el, err = soap.Message(el)
	}
	if err != nil {
		return "", err
	}
	m, err := viisp.ReadAuthenticationRequest(el)
	if err != nil {
		return "", err
	}
	if m.PID == "" {
		return "", errors.New("the request's pid is empty")
	}
	e := entry{PID: m.PID}
	// A request from a log has often been indented since it was signed. Only a wrong key makes the entry useless.
	_, e.Unproven = xmlsig.Explain(el, xmlsig.Policy{Keys: []*rsa.PublicKey{signer.Key}})
	if failure, ok := errors.AsType[*xmlsig.Error](e.Unproven); ok && failure.Step == xmlsig.Key {
		return "", fmt.Errorf("the certificate does not verify the request: %w", failure)
	}
	if e.choices, err = choose(m.Request, strict); err != nil {
		return "", err
	}
	if e.PEM, err = linesOf(signer); err != nil {
		return "", err
	}
	var text strings.Builder
	err = entryTemplate.Execute(&text, e)
	return text.String(), err
}

func linesOf(signer keys.Pinned) (lines []string, err error) {
	block := &pem.Block{Type: "CERTIFICATE"}
	if signer.Certificate != nil {
		block.Bytes = signer.Certificate.Raw
	} else {
		block.Type = "PUBLIC KEY"
		block.Bytes, err = x509.MarshalPKIXPublicKey(signer.Key)
	}
	return strings.Split(strings.TrimSpace(string(pem.EncodeToMemory(block))), "\n"), err
}

func list[T ~string](values []T) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
