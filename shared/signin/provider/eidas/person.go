package eidas

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Person is the eIDAS minimum data set of a natural person, and their country.
type Person struct {
	// Identifier is the issuing country, the receiving country and a code: DE/LT/0123456789.
	Identifier          string
	FirstName, LastName string
	Birthday            time.Time
	// Nationality is an ISO 3166-1 alpha-2 code: the one claimed or, without a claim, the
	// identifier's issuing country. It is empty if the claim is not such a code.
	Nationality string
}

const (
	maxCharacters = 256
	earliestYear  = 1900
)

var (
	identifierShape = regexp.MustCompile(`^[A-Z]{2}/[A-Z]{2}/[^\pZ]+$`)
	countryShape    = regexp.MustCompile(`^[A-Z]{2}$`)
)

// isoCountries are the countries that the EU writes otherwise than ISO 3166 does.
var isoCountries = map[string]string{"EL": "GR", "UK": "GB"}

func (a attributes) person(now time.Time) (Person, error) {
	// The identifier is a key in registers, so it is taken exactly as it comes.
	p := Person{Identifier: a.identifier, FirstName: strings.TrimSpace(a.firstName), LastName: strings.TrimSpace(a.lastName)}
	birthday, err := time.Parse(time.DateOnly, a.birthday)
	for _, attribute := range []struct {
		name, value, want string
		sound             bool
	}{
		{"person identifier", p.Identifier, "of the form CC/CC/code", legible(p.Identifier) && identifierShape.MatchString(p.Identifier)},
		{"first name", p.FirstName, "a name", isName(p.FirstName)},
		{"last name", p.LastName, "a name", isName(p.LastName)},
		{"date of birth", a.birthday, "a past date, as YYYY-MM-DD", err == nil && birthday.Year() >= earliestYear && birthday.Before(now)},
	} {
		if attribute.value == "" {
			return Person{}, fmt.Errorf("%w: the %s is missing", ErrMalformed, attribute.name)
		} else if !attribute.sound {
			return Person{}, fmt.Errorf("%w: the %s is not %s", ErrMalformed, attribute.name, attribute.want)
		}
	}
	p.Birthday = birthday
	if country := strings.ToUpper(cmp.Or(a.nationality, p.Identifier[:2])); countryShape.MatchString(country) {
		p.Nationality = cmp.Or(isoCountries[country], country)
	}
	return p, nil
}

// isName accepts any script.
func isName(text string) bool { return legible(text) && strings.ContainsFunc(text, unicode.IsLetter) }

// legible keeps out what XML cannot carry, and what would hide or reorder text on a page.
func legible(text string) bool {
	return utf8.RuneCountInString(text) <= maxCharacters &&
		!strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) || r == utf8.RuneError })
}
