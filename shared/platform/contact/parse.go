package contact

import (
	"net/mail"
	"regexp"
	"strings"
)

// ParseEmail accepts one plain address.
func ParseEmail(text string) (string, bool) {
	address, err := mail.ParseAddress(text)
	return text, err == nil && address.Address == text && len(text) <= 254 && strings.Contains(text[strings.LastIndex(text, "@"):], ".")
}

var (
	separators = strings.NewReplacer(" ", "", "\u00a0", "", "-", "", "(", "", ")", "")
	national   = regexp.MustCompile(`^(?:[08]|370)(\d{8})$`)
	e164       = regexp.MustCompile(`^\+(?:370\d{8}|(?:[124-9]\d\d|3[0-689]\d|37[1-9])\d{4,12})$`)
)

// ParsePhone returns a number in international form. It takes a Lithuanian one as people dial it.
func ParsePhone(text string) (string, bool) {
	number := national.ReplaceAllString(separators.Replace(text), "+370$1")
	if rest, ok := strings.CutPrefix(number, "00"); ok {
		number = "+" + rest
	}
	return number, e164.MatchString(number)
}

// Recipient is the same for the spellings of an address that usually reach one mailbox: in any
// letter case, with a +tag, or with dots before the @. A phone number is its own.
func Recipient(contact string) string {
	name, domain, isEmail := strings.Cut(strings.ToLower(contact), "@")
	if !isEmail {
		return contact
	}
	name, _, _ = strings.Cut(name, "+")
	return strings.ReplaceAll(name, ".", "") + "@" + domain
}
