// Package bank01 reads and writes BANK-01, the packet with which a bank vouches for a customer.
//
// The bank signs its fields joined with no separator, so a signature alone does not say where
// one field ends. The shapes checked here do: SRC is known, TIME and both codes have fixed
// lengths, and a name holds no digit. Only the border between the two names stays unproven.
package bank01

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1" //nolint:gosec // the protocol has no other hash
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const packetType = "BANK-01"

// ErrSignature means that the packet is well formed, but no key of the bank signed it.
var ErrSignature = errors.New("SIGNATURE does not verify with any certificate of this bank")

// Packet holds the signed fields, decoded but otherwise as the bank sent them.
type Packet struct {
	Source                   string
	Time                     Time
	PersonCode               string
	FirstName, LastName      string
	CompanyCode, CompanyName string
	Signature                []byte
}

type field struct {
	name  string
	value *string
}

// signedFields is in the order of signing. The specification's table lists the last two the other way round.
func (p *Packet) signedFields() []field {
	return []field{
		{"SRC", &p.Source},
		{"TIME", (*string)(&p.Time)},
		{"PERSON_CODE", &p.PersonCode},
		{"PERSON_FNAME", &p.FirstName},
		{"PERSON_LNAME", &p.LastName},
		{"COMPANY_CODE", &p.CompanyCode},
		{"COMPANY_NAME", &p.CompanyName},
	}
}

// Bank is what we know of the sender.
type Bank struct {
	Code    string
	Charset charset.Charset
	Keys    []*rsa.PublicKey
}

// Verify checks the shape of a posted form, and its signature over the bytes as received.
// Unknown fields are ignored. Errors name fields and never quote them.
func (b Bank) Verify(form url.Values) (Packet, error) {
	var p Packet
	var kind, signature string
	for _, f := range append(p.signedFields(), field{"TYPE", &kind}, field{"SIGNATURE", &signature}) {
		if len(form[f.name]) > 1 {
			return Packet{}, fmt.Errorf("%s is repeated", f.name)
		}
		text, err := b.Charset.Decode([]byte(form.Get(f.name)))
		if err != nil {
			return Packet{}, fmt.Errorf("%s is not in %v, the charset set for this bank", f.name, b.Charset)
		}
		*f.value = string(text)
	}
	if kind != packetType {
		return Packet{}, errors.New("TYPE is not " + packetType)
	}
	if err := p.checkShape(b.Code); err != nil {
		return Packet{}, err
	}
	// The specified limit of 300 characters is too short for a 2048-bit key, so the key sets the length.
	var err error
	if p.Signature, err = base64.StdEncoding.DecodeString(signature); err != nil || signature == "" {
		return Packet{}, errors.New("SIGNATURE is missing or not base64; in a form, + is written %2B")
	}
	sum := p.digest(form)
	if !slices.ContainsFunc(b.Keys, func(key *rsa.PublicKey) bool {
		return rsa.VerifyPKCS1v15(key, crypto.SHA1, sum, p.Signature) == nil
	}) {
		return Packet{}, ErrSignature
	}
	return p, nil
}

func (p *Packet) digest(form url.Values) []byte {
	h := sha1.New() //nolint:gosec // the protocol has no other hash
	for _, f := range p.signedFields() {
		h.Write([]byte(form.Get(f.name)))
	}
	return h.Sum(nil)
}

func (p *Packet) checkShape(bankCode string) error {
	var faults []error
	require := func(ok bool, fault string) {
		if !ok {
			faults = append(faults, errors.New(fault))
		}
	}
	require(p.Source == bankCode, "SRC is not the code of this bank")
	require(len(p.Time.Instants()) > 0, "TIME is not a Vilnius time written YYYY.MM.DD hh:mm:ss or YYYY-MM-DD hh:mm:ss")
	if _, err := signin.ParsePersonalCode(p.PersonCode); err != nil {
		faults = append(faults, fmt.Errorf("PERSON_CODE: %w", err))
	}
	require(isName(p.FirstName), "PERSON_FNAME must be up to 100 printable characters with no digits")
	require(isName(p.LastName), "PERSON_LNAME must be up to 100 printable characters with no digits")
	require(signin.HasName(p.FirstName, p.LastName), "PERSON_FNAME or PERSON_LNAME must hold a name")
	if p.CompanyCode != "" || p.CompanyName != "" {
		require(len(p.CompanyCode) == 9 && strings.Trim(p.CompanyCode, "0123456789") == "", "COMPANY_CODE must be exactly 9 digits")
		require(p.CompanyName == "" || charset.IsText(p.CompanyName, 200), "COMPANY_NAME must be up to 200 printable characters")
	}
	return errors.Join(faults...)
}

// isName lets a name be blank, for a person who has only the other.
func isName(s string) bool {
	return strings.Trim(s, " ") == "" || charset.IsText(s, 100) && !strings.ContainsFunc(s, unicode.IsNumber)
}

// Parameters lists the packet for sourceData. It leaves out whatever else was posted: anyone
// can add a field, and some services take a VK_USER_ID there for the personal code.
func (p *Packet) Parameters() []signin.Parameter {
	var list []signin.Parameter
	for _, f := range p.signedFields() {
		if *f.value != "" {
			list = append(list, signin.Parameter{Name: f.name, Value: *f.value})
		}
	}
	return append(list,
		signin.Parameter{Name: "SIGNATURE", Value: base64.StdEncoding.EncodeToString(p.Signature)},
		signin.Parameter{Name: "TYPE", Value: packetType})
}

// Sign plays the bank: it returns the form that carries p, with its values in the given charset.
func Sign(p Packet, in charset.Charset, signer crypto.Signer) (url.Values, error) {
	form := url.Values{"TYPE": {packetType}}
	for _, f := range p.signedFields() {
		raw, err := in.Encode(*f.value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
		if len(raw) > 0 {
			form.Set(f.name, string(raw))
		}
	}
	signature, err := signer.Sign(rand.Reader, p.digest(form), crypto.SHA1)
	if err != nil {
		return nil, fmt.Errorf("signing: %w", err)
	}
	form.Set("SIGNATURE", base64.StdEncoding.EncodeToString(signature))
	return form, nil
}
