package paymentbroker

import (
	"cmp"
	"encoding/base64"
	"errors"
	"net/url"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Form returns a signed message as a form. The specification calls the field DATA and the one
// public client data, so it has both, each on one line.
func Form(message *etree.Element) url.Values {
	data := base64.StdEncoding.EncodeToString(append([]byte(`<?xml version="1.0" encoding="UTF-8"?>`), xmldoc.Write(message)...))
	return url.Values{"DATA": {data}, "data": {data}}
}

// Unpack returns the document in a form.
func Unpack(form url.Values) ([]byte, error) {
	data := cmp.Or(form.Get("DATA"), form.Get("data"))
	if data == "" {
		return nil, errors.New("the form has no DATA")
	}
	// The decoder skips line breaks. A + that the sender did not escape arrives as a space, even
	// at the end: one document in three ends in a > that is written as +.
	for _, text := range []string{strings.TrimSpace(data), strings.TrimLeft(data, " ")} {
		if raw, err := base64.StdEncoding.DecodeString(strings.ReplaceAll(text, " ", "+")); err == nil {
			return raw, nil
		}
	}
	return nil, errors.New("DATA is not base64")
}

// ReadForm returns the message in a form.
func ReadForm(form url.Values, opts xmldoc.Options) (*etree.Element, error) {
	raw, err := Unpack(form)
	if err != nil {
		return nil, err
	}
	return xmldoc.Parse(raw, opts)
}
