// Package banklink reads and writes Banklink messages: forms of VK_ fields under an RSA
// signature, which the protocol calls a MAC.
//
// A Dialect signs and verifies a message of any service. Sign-in and payments each build
// their own messages on that.
// Errors name fields and never quote them.
package banklink

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"errors"
	"fmt"
	"iter"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// ErrMAC means that the message is well formed, but no key of its sender signed it.
var ErrMAC = errors.New("VK_MAC does not verify with any certificate of the sender")

// Fields are a message's values in UTF-8, by name.
type Fields map[string]string

// Message is what a MAC covers. Whatever else was in the form is left out: anyone can add a field.
type Message struct {
	Service Service
	Fields  Fields
	MAC     []byte

	order []string
	sum   []byte
}

// All yields the signed fields in order, and then the MAC.
func (m Message) All() iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for _, name := range m.order {
			if !yield(name, m.Fields[name]) {
				return
			}
		}
		yield("VK_MAC", base64.StdEncoding.EncodeToString(m.MAC))
	}
}

// Sign returns the form of a message, in the dialect's charset. It takes from fields those that
// the service signs, and fills in VK_SERVICE and VK_VERSION.
func (d Dialect) Sign(service Service, fields Fields, signer crypto.Signer) (url.Values, error) {
	values := Fields{}
	maps.Copy(values, fields)
	values["VK_SERVICE"], values["VK_VERSION"] = string(service), string(d.Version)
	form := url.Values{}
	for _, name := range d.List(service) {
		raw, err := d.Charset.Encode(values[name])
		if err != nil {
			return nil, fmt.Errorf("%s cannot be written in %v", name, d.Charset)
		}
		if len(raw) > 0 || !slices.Contains(d.Optional, name) {
			form.Set(name, string(raw))
		}
	}
	sum, err := d.digest(service, form)
	if err != nil {
		return nil, err
	}
	mac, err := signer.Sign(rand.Reader, sum, hashes[d.Version])
	if err != nil {
		return nil, fmt.Errorf("signing: %w", err)
	}
	form.Set("VK_MAC", base64.StdEncoding.EncodeToString(mac))
	if d.CharsetField != "" {
		form.Set(d.CharsetField, d.Charset.String())
	}
	return form, nil
}

// Verify checks that a form is a message of one of the expected services, and checks its MAC
// over the bytes as received.
func (d Dialect) Verify(form url.Values, keys []*rsa.PublicKey, expected ...Service) (Message, error) {
	m, err := d.Read(form, expected...)
	if err != nil {
		return Message{}, err
	}
	if !d.Signed(m, keys) {
		return Message{}, ErrMAC
	}
	return m, nil
}

// Read takes a form apart. The dialect decides the hash and the charset, never the form.
func (d Dialect) Read(form url.Values, expected ...Service) (Message, error) {
	m := Message{Service: Service(form.Get("VK_SERVICE")), Fields: Fields{}}
	if !slices.Contains(expected, m.Service) {
		return Message{}, fmt.Errorf("VK_SERVICE is not one of %v", expected)
	}
	if form.Get("VK_VERSION") != string(d.Version) {
		return Message{}, fmt.Errorf("VK_VERSION is not %s, the version set for this bank", d.Version)
	}
	m.order = d.List(m.Service)
	for _, name := range m.order {
		if len(form[name]) > 1 {
			return Message{}, fmt.Errorf("%s is repeated", name)
		}
		text, err := d.Charset.Decode([]byte(form.Get(name)))
		if err != nil {
			return Message{}, fmt.Errorf("%s is not in %v, the charset set for this bank", name, d.Charset)
		}
		m.Fields[name] = string(text)
	}
	// A + that the sender did not escape arrives as a space.
	var err error
	m.MAC, err = base64.StdEncoding.DecodeString(strings.ReplaceAll(form.Get("VK_MAC"), " ", "+"))
	if err != nil || len(m.MAC) == 0 || len(form["VK_MAC"]) > 1 {
		return Message{}, errors.New("VK_MAC is missing, repeated or not base64")
	}
	m.sum, err = d.digest(m.Service, form)
	return m, err
}

// Signed reports whether one of the keys made the MAC of a message that has been read.
func (d Dialect) Signed(m Message, keys []*rsa.PublicKey) bool {
	return slices.ContainsFunc(keys, func(key *rsa.PublicKey) bool {
		return rsa.VerifyPKCS1v15(key, hashes[d.Version], m.sum, m.MAC) == nil
	})
}

// Languages are the values of VK_LANG.
var Languages = map[lang.Language]string{lang.Lithuanian: "LIT", lang.English: "ENG"}
