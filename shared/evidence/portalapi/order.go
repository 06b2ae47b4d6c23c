package portalapi

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	maxText   = 500
	firstYear = 1850

	notConfigured = "is not in the portal's configuration"
)

var (
	companyCode = regexp.MustCompile(`^\d{9}$`)
	iltuCode    = regexp.MustCompile(`^[0-9A-Za-z]{1,20}$`)
	absoluteURI = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:(?:[\w.~:/?@!$&'()*+,;=-]|%[[:xdigit:]]{2})+(?:#[\w.~:/?-]*)?$`)

	assurances = map[string]edm.Assurance{"": "", "low": "Low", "substantial": "Substantial", "high": "High"}
	genders    = map[string]string{"": "", "male": "Male", "female": "Female", "unspecified": "Unspecified"}
)

// Caller is who sends a Request, and when.
type Caller struct {
	catalogue.Requester
	// AllowHTTP lets a callback do without https.
	AllowHTTP bool
	// Terms, if set, keep a callback away from our own pages.
	Terms evidence.Terms
	Now   time.Time
}

// ReadOrder reads a Request. What it accepts makes a valid message to another state.
func (c Caller) ReadOrder(b Body) (order retrieve.Order, err error) {
	_, err = read(b, func(r Request, f field) {
		order = retrieve.Order{
			Requester: c.Requester, Procedure: c.procedure(f, r), Callback: c.callback(f.at("callbackUrl"), r.CallbackURL),
			Session: f.at("sessionId").text(r.SessionID), Language: f.at("lang").language(r.Lang),
			PreviewPossible: r.PossibilityForPreview == nil || *r.PossibilityForPreview,
		}
		c.subject(f.at("evidenceSubject"), r.Subject, &order)
	})
	return order, err
}

// procedure returns the one that is named, with only the requirement that is named.
func (c Caller) procedure(f field, r Request) catalogue.Procedure {
	f.at("procedureId").required(r.ProcedureID)
	f.at("requirementId").required(r.RequirementID)
	procedure, known := c.Portal.Procedure(r.ProcedureID)
	requirement, belongs := procedure.Requirement(r.RequirementID)
	f.at("procedureId").require(known, notConfigured)
	f.at("requirementId").require(c.Portal.Needs(r.RequirementID), notConfigured)
	f.at("requirementId").require(belongs || !known, "is not one of this procedure's")
	procedure.Requirements = []catalogue.Requirement{requirement}
	return procedure
}

func (c Caller) callback(f field, text string) string {
	f.required(text)
	address, err := partner.ParseURL(text)
	if err != nil {
		f.require(false, err.Error())
		return ""
	}
	f.require(address.Scheme == "https" || c.AllowHTTP, "must be an https address")
	f.require(c.Terms.LinkBase == "" || c.Terms.Allows(text, false), "must be "+evidence.AddressRule)
	f.require(c.Portal.TakesCallback(address), "must be at one of the portal's origins: "+strings.Join(c.Portal.CallbackOrigins, ", "))
	return text
}

func (c Caller) subject(f field, s Subject, order *retrieve.Order) {
	f.require(s != Subject{}, "is required, with a naturalPerson or a legalPerson")
	if p := s.LegalPerson; p != nil {
		order.Company, order.CompanyCode = f.at("legalPerson").company(p), p.LTCompanyCode
		f.at("naturalPerson").require(s.NaturalPerson != nil || p.LTCompanyCode != "",
			"is required, as the representative of a legalPerson that has no ltCompanyCode")
	}
	if p := s.NaturalPerson; p != nil {
		order.Person, order.PersonalCode, order.ILTUCode = f.at("naturalPerson").person(p, c.Now), p.LTPersonalCode, p.ILTUPersonalCode
	}
}

func (f field) person(p *NaturalPerson, now time.Time) *edm.Person {
	if _, err := signin.ParsePersonalCode(p.LTPersonalCode); err != nil && p.LTPersonalCode != "" {
		f.at("ltPersonalCode").require(false, "is not valid: "+err.Error())
	}
	f.at("iltuPersonalCode").require(p.ILTUPersonalCode == "" || iltuCode.MatchString(p.ILTUPersonalCode),
		"must be up to 20 digits or letters")
	gender, known := genders[strings.ToLower(p.Gender)]
	f.at("gender").require(known, "must be male, female or unspecified")
	return &edm.Person{
		Assurance: f.at("levelOfAssurance").assurance(p.LevelOfAssurance), EIDAS: f.at("eidasIdentifier").eidas(p.EIDASIdentifier),
		GivenName: f.at("firstName").filled(p.FirstName), FamilyName: f.at("lastName").filled(p.LastName),
		Born: f.at("dateOfBirth").birthday(p.DateOfBirth, now), BirthPlace: f.at("placeOfBirth").text(p.PlaceOfBirth), Gender: gender,
		Address: f.at("currentAddress").address(p.CurrentAddress), Attributes: f.at("sectorSpecificAttributes").attributes(p.Attributes),
	}
}

func (f field) company(p *LegalPerson) *edm.LegalPerson {
	f.at("ltCompanyCode").require(p.LTCompanyCode != "" || p.EIDASIdentifier != "", "is required, unless there is an eidasIdentifier")
	f.at("ltCompanyCode").require(p.LTCompanyCode == "" || companyCode.MatchString(p.LTCompanyCode), "must be 9 digits")
	f.at("eidasIdentifier").require(!edm.IsEIDAS(p.EIDASIdentifier) || edm.IsSendableEIDAS(p.EIDASIdentifier),
		"must start with two countries that take part in OOTS")
	return &edm.LegalPerson{
		Assurance: f.at("levelOfAssurance").assurance(p.LevelOfAssurance), EIDAS: f.at("eidasIdentifier").eidas(p.EIDASIdentifier),
		Name:    f.at("legalName").filled(p.LegalName),
		Address: f.at("registeredAddress").address(p.RegisteredAddress), Attributes: f.at("sectorSpecificAttributes").attributes(p.Attributes),
	}
}

func (f field) address(a Address) edm.Address {
	if a == (Address{}) {
		return edm.Address{}
	}
	return edm.Address{
		Full: f.at("fullAddress").text(a.Full), Number: f.at("locatorDesignator").text(a.Number), PostCode: f.at("postCode").text(a.PostCode),
		City: f.at("postCityName").text(a.City), Street: f.at("thoroughfare").text(a.Street),
		Country: f.at("adminUnitLevel1").country(a.Country), Region: f.at("adminUnitLevel2").text(a.Region),
	}
}

func (f field) attributes(given []Attribute) (all []edm.Attribute) {
	for i, a := range given {
		name, uri, value := f.item(i).at("attributeName"), f.item(i).at("attributeUri"), f.item(i).at("attributeValue")
		all = append(all, edm.Attribute{Name: name.filled(a.Name), URI: uri.filled(a.URI), Value: value.filled(a.Value)})
		uri.require(absoluteURI.MatchString(a.URI), "must be an absolute URI")
	}
	return all
}

func (f field) text(text string) string {
	f.require(text == "" || charset.IsText(text, maxText),
		fmt.Sprintf("must be one line of up to %d characters, with no tab or invisible one", maxText))
	return text
}

func (f field) filled(text string) string {
	f.required(text)
	return f.text(text)
}

func (f field) eidas(text string) string {
	f.require(text == "" || edm.IsEIDAS(text), "must be two countries and 6 to 256 characters, as in ES/LT/02635542Y")
	return f.text(text)
}

// assurance also takes a level as an eIDAS node gives it.
func (f field) assurance(text string) edm.Assurance {
	level, known := assurances[strings.TrimPrefix(strings.ToLower(text), "http://eidas.europa.eu/loa/")]
	f.require(known, "must be Low, Substantial or High")
	return level
}

func (f field) birthday(text string, now time.Time) edm.Date {
	f.required(text)
	day, err := time.Parse(time.DateOnly, text)
	f.require(err == nil, "must be a date, written YYYY-MM-DD")
	f.require(day.Year() >= firstYear && day.Before(now.AddDate(0, 0, 1)), fmt.Sprintf("must be between %d and today", firstYear))
	return edm.Date(text)
}

func (f field) language(text string) string {
	text = cmp.Or(text, "EN")
	_, err := language.ParseBase(text)
	f.require(err == nil && len(text) == 2, "must be a language's two letters, such as LT")
	return strings.ToUpper(text)
}

func (f field) country(text string) string {
	code := strings.ToUpper(text)
	f.require(text != "", "is required in an address: other states take none without its country")
	f.require(edm.IsCountry(code), "must be a country's two letters, such as LT")
	return code
}
