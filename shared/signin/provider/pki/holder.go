package pki

import (
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/signin"
)

var (
	oidSurname      = asn1.ObjectIdentifier{2, 5, 4, 4}
	oidSerialNumber = asn1.ObjectIdentifier{2, 5, 4, 5}
	oidCountry      = asn1.ObjectIdentifier{2, 5, 4, 6}
	oidGivenName    = asn1.ObjectIdentifier{2, 5, 4, 42}

	// RFC 3739, 3.2.2.
	oidDirectoryAttributes = asn1.ObjectIdentifier{2, 5, 29, 9}
	oidDateOfBirth         = asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 9, 1}
	oidCitizenship         = asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 9, 4}
)

// Holder is the person whom a certificate names.
type Holder struct {
	// A person with one name has the other empty.
	GivenName, Surname string
	// Country is the subject's countryName, which is not a nationality. It may be empty.
	Country string
	// SerialNumber is the subject's, as written: the code that identifies the person.
	SerialNumber string
	// Birthday, written 2006-01-02, and Citizenship are empty unless the certificate states them.
	Birthday, Citizenship string
}

// HolderOf reads the subject, which must have one serial number, and a given name or a surname.
// A name that comes in several attributes is joined.
func HolderOf(certificate *x509.Certificate) (Holder, error) {
	all := func(kind asn1.ObjectIdentifier) (found []string) {
		for _, name := range certificate.Subject.Names {
			if text, ok := name.Value.(string); ok && name.Type.Equal(kind) {
				found = append(found, strings.TrimSpace(text))
			}
		}
		return found
	}
	only := func(kind asn1.ObjectIdentifier) string {
		if found := all(kind); len(found) == 1 {
			return found[0]
		}
		return ""
	}
	h := Holder{
		GivenName: strings.Join(all(oidGivenName), " "), Surname: strings.Join(all(oidSurname), " "),
		Country: only(oidCountry), SerialNumber: only(oidSerialNumber),
	}
	if !signin.HasName(h.GivenName, h.Surname) || h.SerialNumber == "" {
		return Holder{}, errors.New("the certificate's subject needs exactly one serialNumber, and a givenName or a surname")
	}
	for _, extension := range certificate.Extensions {
		if extension.Id.Equal(oidDirectoryAttributes) {
			h.readAttributes(extension.Value)
		}
	}
	return h, nil
}

// readAttributes skips what it cannot read: nobody is identified by these.
func (h *Holder) readAttributes(der []byte) {
	var attributes []struct {
		Type   asn1.ObjectIdentifier
		Values []asn1.RawValue `asn1:"set"`
	}
	if _, err := asn1.Unmarshal(der, &attributes); err != nil {
		return
	}
	for _, attribute := range attributes {
		if len(attribute.Values) == 0 {
			continue
		}
		switch value := attribute.Values[0]; {
		case attribute.Type.Equal(oidDateOfBirth):
			var born time.Time
			if _, err := asn1.Unmarshal(value.FullBytes, &born); err == nil {
				h.Birthday = born.Format(time.DateOnly)
			}
		case attribute.Type.Equal(oidCitizenship) && h.Citizenship == "":
			if code := string(value.Bytes); len(code) == 2 && strings.Trim(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" {
				h.Citizenship = code
			}
		}
	}
}

// PersonalCode returns the holder's Lithuanian personal code. The serial number must start with
// PNOLT- (ETSI EN 319 412-1), or be bare in a subject that names no other country: Estonia's codes
// have the same form and check digit, so the digits alone prove nothing.
func (h Holder) PersonalCode() (signin.PersonalCode, error) {
	code, marked := strings.CutPrefix(h.SerialNumber, "PNOLT-")
	if !marked && h.Country != "" && h.Country != "LT" {
		return "", errors.New("the certificate's serialNumber is another country's")
	}
	return signin.ParsePersonalCode(code)
}
