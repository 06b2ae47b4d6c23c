package cards

import (
	"errors"
	"regexp"
	"strings"

	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
)

var (
	cardElevenDigits = regexp.MustCompile(`[0-9]{11}`)
	cardILTUCode     = regexp.MustCompile(`^[0-9]{11}$`)
	cardEmployeeCode = regexp.MustCompile(`^[A-Za-z0-9]{1,32}$`)
)

// cardholder reads a certificate's holder as the kind of card demands. Even where one authority
// issues several kinds of card, a resident's card never makes an employee, nor an e-resident's a
// resident. Only a personal code that starts with 9 looks like an ILTU code, so no
// resident's card may have one.
func cardholder(means signin.Means, h pki.Holder) (signin.Facts, error) {
	switch means {
	case signin.EmployeeCard:
		return cardEmployee(h)
	case signin.EResidentCard:
		return cardEResident(h)
	default:
		code, err := h.PersonalCode()
		if err != nil {
			return nil, err
		}
		if code.IsExceptional() {
			return nil, errors.New("the certificate's serialNumber may be an ILTU code: it starts with 9")
		}
		return signin.Resident(code, h.GivenName, h.Surname), nil
	}
}

func cardEmployee(h pki.Holder) (signin.Facts, error) {
	if !cardEmployeeCode.MatchString(h.SerialNumber) || cardElevenDigits.MatchString(h.SerialNumber) {
		return nil, errors.New("the certificate's serialNumber is not an employee's code")
	}
	person := signin.Named(h.GivenName, h.Surname)
	person[signin.EmployeeCode] = h.SerialNumber
	return person, nil
}

func cardEResident(h pki.Holder) (signin.Facts, error) {
	code := strings.TrimPrefix(h.SerialNumber, "PNOLT-")
	if personal, err := signin.ParsePersonalCode(code); err == nil && !personal.IsExceptional() || !cardILTUCode.MatchString(code) {
		return nil, errors.New("the certificate's serialNumber is not an ILTU code")
	}
	person := signin.Named(h.GivenName, h.Surname)
	person[signin.ILTUCode] = code
	if h.Citizenship != "" {
		person[signin.Nationality] = h.Citizenship
	}
	if h.Birthday != "" {
		person[signin.Birthday] = h.Birthday
	}
	return person, nil
}
