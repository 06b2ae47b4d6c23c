package edm

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Assurance is an eIDAS level: Low, Substantial or High.
type Assurance string

// Person is a natural person.
type Person struct {
	Assurance Assurance
	// EIDAS is the eIDAS identifier, which may be absent.
	EIDAS                 string
	FamilyName, GivenName string
	Born                  Date
	BirthName, BirthPlace string
	Address               Address
	Gender                string

	// Before 1.2 these are not written.
	Nationalities                             []string
	BirthCountry, BirthTown, ResidenceCountry string
	Phone, Email                              string

	Attributes []Attribute
}

// LegalPerson is a company or another body.
type LegalPerson struct {
	Assurance   Assurance
	Identifiers []Identifier
	EIDAS, Name string
	Address     Address
	Attributes  []Attribute
}

// Attribute is a fact of one sector, such as a representative's scope.
type Attribute struct{ Name, URI, Value string }

// Party is a Person or a LegalPerson.
type Party struct {
	Natural *Person
	Legal   *LegalPerson
}

const (
	eidasScheme = "eidas"
	unspecified = "Unspecified"
)

// genders has the words of eIDAS, and the numbers that 2.0 also takes from its second edition.
var genders = map[string]string{
	"Male": "Male", "Female": "Female", unspecified: unspecified, "1": "Male", "2": "Female",
	"0": unspecified, "3": unspecified, "4": unspecified, "5": unspecified, "6": unspecified, "9": unspecified,
}

func (r *reader) gender(el *etree.Element) string {
	gender, known := genders[r.Token(el)]
	r.expect(el, known, "is not Male, Female, Unspecified or a code for one")
	return gender
}

func (r *reader) eidas(el *etree.Element) string {
	text := r.Token(el)
	r.require(el, attr(el, "", "schemeID") == eidasScheme, "schemeID must be "+eidasScheme)
	r.require(el, eidasShape.MatchString(text), "must be two countries and 6 to 256 characters, as in ES/LT/02635542Y")
	r.expect(el, !IsEIDAS(text) || IsSendableEIDAS(text), "must start with two countries that take part")
	return text
}

// assurance is required of those named in a request.
func (r *reader) assurance(el *etree.Element, c xmldoc.Children, required bool) Assurance {
	r.require(el, !required || c.One("LevelOfAssurance") != nil, "LevelOfAssurance is missing")
	return xmldoc.Enum(&r.Reader, c.One("LevelOfAssurance"), []Assurance{"Low", "Substantial", "High"})
}

func (r *reader) person(el *etree.Element, inRequest bool) *Person {
	if el == nil {
		return nil
	}
	c := r.children(el, "LevelOfAssurance?", "Identifier?", "FamilyName",
		"GivenName", "DateOfBirth", "BirthName?", "PlaceOfBirth?", "CurrentAddress?",
		"Gender?", "Nationality*", "CountryOfBirth?", "TownOfBirth?",
		"CountryOfResidence?", "PhoneNumber?", "EmailAddress?", "SectorSpecificAttribute*")
	return &Person{
		Assurance: r.assurance(el, c, inRequest), EIDAS: r.eidas(c.One("Identifier")),
		FamilyName: r.filled(c.One("FamilyName")), GivenName: r.filled(c.One("GivenName")), Born: r.date(c.One("DateOfBirth")),
		BirthName: r.Token(c.One("BirthName")), BirthPlace: r.Token(c.One("PlaceOfBirth")), Address: r.address(c.One("CurrentAddress")),
		Gender:        r.gender(c.One("Gender")),
		Nationalities: each(c["Nationality"], r.country),
		BirthCountry:  r.country(c.One("CountryOfBirth")), BirthTown: r.Token(c.One("TownOfBirth")),
		ResidenceCountry: r.country(c.One("CountryOfResidence")), Phone: r.Token(c.One("PhoneNumber")), Email: r.Token(c.One("EmailAddress")),
		Attributes: each(c["SectorSpecificAttribute"], r.attribute),
	}
}

func (r *reader) legalPerson(el *etree.Element, inRequest bool) *LegalPerson {
	if el == nil {
		return nil
	}
	// We have no use for these, and their place among the others is not published.
	el.Child = slices.DeleteFunc(el.Child, func(token etree.Token) bool {
		child, ok := token.(*etree.Element)
		return ok && (child.Tag == "LegalPhoneNumber" || child.Tag == "LegalEmailAddress")
	})
	c := r.children(el, "LevelOfAssurance?", "Identifier*", "LegalPersonIdentifier",
		"LegalName", "RegisteredAddress?", "SectorSpecificAttribute*")
	// An answer must repeat this one, and cannot leave it out.
	own := c.One("LegalPersonIdentifier")
	r.require(own, !inRequest || !IsEIDAS(r.Token(own)) || IsSendableEIDAS(r.Token(own)), "must start with two countries that take part")
	for _, id := range c["Identifier"] {
		r.listed(id, attr(id, "", "schemeID"), companySchemes, "scheme")
	}
	return &LegalPerson{
		Assurance: r.assurance(el, c, inRequest), Identifiers: each(c["Identifier"], r.identifier),
		EIDAS: r.eidas(c.One("LegalPersonIdentifier")),
		Name:  r.filled(c.One("LegalName")), Address: r.address(c.One("RegisteredAddress")),
		Attributes: each(c["SectorSpecificAttribute"], r.attribute),
	}
}

func (r *reader) attribute(el *etree.Element) Attribute {
	c := r.children(el, "AttributeName", "AttributeURI", "AttributeValue")
	return Attribute{r.filled(c.One("AttributeName")), r.filled(c.One("AttributeURI")), r.filled(c.One("AttributeValue"))}
}

func (p *Person) write(el *etree.Element, d dialect) {
	put(el, "LevelOfAssurance", p.Assurance)
	putEIDAS(el, "Identifier", p.EIDAS)
	put(el, "FamilyName", p.FamilyName)
	put(el, "GivenName", p.GivenName)
	put(el, "DateOfBirth", p.Born)
	put(el, "BirthName", p.BirthName)
	put(el, "PlaceOfBirth", p.BirthPlace)
	p.Address.write(el, "CurrentAddress")
	put(el, "Gender", p.Gender)
	if d.longPerson {
		put(el, "Nationality", p.Nationalities...)
		put(el, "CountryOfBirth", p.BirthCountry)
		put(el, "TownOfBirth", p.BirthTown)
		put(el, "CountryOfResidence", p.ResidenceCountry)
		put(el, "PhoneNumber", p.Phone)
		put(el, "EmailAddress", p.Email)
	}
	putAttributes(el, p.Attributes)
}

func (p *LegalPerson) write(el *etree.Element) {
	put(el, "LevelOfAssurance", p.Assurance)
	for _, id := range p.Identifiers {
		id.write(el, "Identifier")
	}
	putEIDAS(el, "LegalPersonIdentifier", p.EIDAS)
	put(el, "LegalName", p.Name)
	p.Address.write(el, "RegisteredAddress")
	putAttributes(el, p.Attributes)
}

func putAttributes(parent *etree.Element, attributes []Attribute) {
	for _, a := range attributes {
		if isTooShort("AttributeName", a.Name) || isTooShort("AttributeValue", a.Value) {
			continue
		}
		el := xmldoc.Add(parent, "SectorSpecificAttribute")
		put(el, "AttributeName", a.Name)
		put(el, "AttributeURI", a.URI)
		put(el, "AttributeValue", a.Value)
	}
}

func putEIDAS(parent *etree.Element, name, identifier string) {
	if countries := len("ES/LT/"); IsSendableEIDAS(identifier) {
		Identifier{eidasScheme, strings.ToUpper(identifier[:countries]) + identifier[countries:]}.write(parent, name)
	}
}
