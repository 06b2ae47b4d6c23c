package payment

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// IBAN is an account number, in capitals with no spaces.
type IBAN string

var ibanShape = regexp.MustCompile(`^(?:LT\d{18}|(?:[A-KM-Z][A-Z]|L[A-SU-Z])\d\d[A-Z0-9]{11,30})$`)

// PlainIBAN removes spaces and letter case, and checks nothing.
func PlainIBAN(text string) IBAN {
	return IBAN(strings.ToUpper(strings.Join(strings.Fields(text), "")))
}

// UnmarshalText reads an IBAN as people write it, and checks its shape and check digits.
func (i *IBAN) UnmarshalText(text []byte) error {
	plain := string(PlainIBAN(string(text)))
	if !ibanShape.MatchString(plain) {
		return errors.New("is not an IBAN; a Lithuanian one is LT and 18 digits")
	}
	rest := uint64(0)
	for _, c := range plain[4:] + plain[:4] {
		digit, _ := strconv.ParseUint(string(c), 36, 8)
		if rest *= 10; digit > 9 {
			rest *= 10
		}
		rest = (rest + digit) % 97
	}
	// 00, 01 and 99 leave the same remainder as 97, 98 and 02, but are never issued.
	if check := plain[2:4]; rest != 1 || check < "02" || check > "98" {
		return errors.New("the IBAN's check digits are wrong")
	}
	*i = IBAN(plain)
	return nil
}
