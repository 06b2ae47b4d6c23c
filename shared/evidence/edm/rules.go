package edm

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/beevik/etree"
	"golang.org/x/text/language"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// The rules on single values, which hold both for reading and for writing.

const maxIdentifier = 255

var (
	// worded are the elements that need two characters or more (R-EDM-REQ-C092, and its like for replies).
	worded = strings.Fields(`Name Title Description Note EvidenceTypeClassification FullAddress PostCode PostCityName Thoroughfare
		PlaceOfBirth TownOfBirth PhoneNumber EmailAddress LegalPhoneNumber LegalEmailAddress ValueExpression AttributeName AttributeValue`)

	members     = `(?:` + strings.Join(memberStates, "|") + `)`
	agentScheme = regexp.MustCompile(
		`^(?:urn:cef\.eu:names:identifier:EAS:(?:\d{4}|[A-Z]{2})|urn:oasis:names:tc:ebcore:partyid-type:unregistered:(?:oots|` + members + `))$`)
	eidasShape   = regexp.MustCompile(`^[A-Za-z]{2}/[A-Za-z]{2}/\S{6,256}$`)
	eidasMembers = regexp.MustCompile(`^(?i)` + members + `/` + members + `/`)
	nutsCode     = regexp.MustCompile(`^` + members + `[A-Z0-9]{0,3}$`)
)

func isTooShort(element, text string) bool {
	return slices.Contains(worded, element) && utf8.RuneCountInString(strings.TrimSpace(text)) < 2
}

func (r *reader) wordings(message *etree.Element) {
	for el := range xmldoc.All(message) {
		r.expect(el, !isTooShort(el.Tag, el.Text()), "must have two characters or more")
	}
}

// IsEIDAS reports whether a text has the form of an eIDAS identifier.
func IsEIDAS(text string) bool { return eidasShape.MatchString(text) }

// IsSendableEIDAS reports whether both its countries take part too (R-EDM-REQ-C040).
func IsSendableEIDAS(text string) bool { return IsEIDAS(text) && eidasMembers.MatchString(text) }

// IsCountry reports whether a code is any country's, as an address may have it. Greece is EL as well as GR.
func IsCountry(code string) bool {
	region, err := language.ParseRegion(code)
	return code == "EL" || err == nil && region.IsCountry() && region.Canonicalize().String() == code
}

func isLanguage(code string) bool {
	base, err := language.ParseBase(code)
	return twoLetters.MatchString(code) && err == nil && strings.EqualFold(base.String(), code)
}
