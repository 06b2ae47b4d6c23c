package signin

import (
	"errors"
	"strings"
	"time"
)

// PersonalCode is a checked Lithuanian personal code: a digit for century and sex, the birth
// date as YYMMDD, a serial number of three digits and a check digit. One that starts with 9
// is an exception, and holds no date.
type PersonalCode string

// ParsePersonalCode checks a code. Its errors never quote it.
func ParsePersonalCode(code string) (PersonalCode, error) {
	switch {
	case len(code) != 11 || strings.Trim(code, "0123456789") != "":
		return "", errors.New("a personal code is exactly 11 digits")
	case !strings.ContainsAny(code[:1], "34569"):
		return "", errors.New("a personal code starts with 3, 4, 5, 6 or 9")
	case code[10] != CheckDigit(code[:10]):
		return "", errors.New("the personal code's check digit is wrong")
	}
	return PersonalCode(code), nil
}

// CheckDigit returns the digit that completes the first ten of a personal code.
func CheckDigit(digits string) byte {
	for _, shift := range []int{0, 2} {
		sum := 0
		for i := range len(digits) {
			sum += int(digits[i]-'0') * ((i+shift)%9 + 1)
		}
		if rest := sum % 11; rest < 10 {
			return "0123456789"[rest]
		}
	}
	return '0'
}

// IsExceptional reports whether the code starts with 9, as an ILTU code may too.
func (c PersonalCode) IsExceptional() bool { return c[0] == '9' }

// Birthday returns the date in the code. A person whose day or month of birth is unknown has
// zeros there, and no birthday.
func (c PersonalCode) Birthday() (time.Time, bool) {
	century := "19"
	if c[0] >= '5' {
		century = "20"
	}
	day, err := time.Parse("20060102", century+string(c[1:7]))
	if err != nil || c.IsExceptional() {
		return time.Time{}, false
	}
	return day, true
}

// Resident returns the facts about a person who has a personal code.
func Resident(code PersonalCode, firstName, lastName string) Facts {
	facts := Named(firstName, lastName)
	facts[LTPersonalCode] = string(code)
	if day, known := code.Birthday(); known {
		facts[Birthday] = day.Format(time.DateOnly)
	}
	return facts
}
