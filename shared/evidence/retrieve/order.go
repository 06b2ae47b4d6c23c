package retrieve

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// Order is what a portal asks for, or a simplified link stands for.
type Order struct {
	catalogue.Requester
	// Procedure has only the requirements that are to be met.
	Procedure catalogue.Procedure `json:"procedure"`
	// Simplified is true if the person came by a SER link, and the documents wait for staff.
	Simplified bool   `json:"simplified,omitempty"`
	Callback   string `json:"callback,omitempty"`
	// KeyGeneration is that of the API key with which the portal asked. It is 0 if that is not known.
	KeyGeneration int64 `json:"key_generation,omitempty"`
	// Session is the portal's own name for the person's visit, which it gets back.
	Session string `json:"session,omitempty"`
	// Language is two capital letters.
	Language        string `json:"language"`
	PreviewPossible bool   `json:"preview_possible"`

	// Person is the subject, or with a Company whoever acts for it. A company that has a
	// CompanyCode needs no Person, and no EIDAS.
	Person       *edm.Person      `json:"person,omitempty"`
	PersonalCode string           `json:"personal_code,omitempty"`
	ILTUCode     string           `json:"iltu_code,omitempty"`
	Company      *edm.LegalPerson `json:"company,omitempty"`
	CompanyCode  string           `json:"company_code,omitempty"`
	// Represents is true if it was the company register that said that the person acts for it.
	Represents bool `json:"represents,omitempty"`
}

// Subject returns whom the evidence is to be about.
func (o *Order) Subject() edm.Party {
	if o.Company != nil {
		return edm.Party{Legal: o.Company}
	}
	return edm.Party{Natural: o.Person}
}

// InLanguage narrows a form that comes in several languages to the one that suits the person. reading is that of their pages.
func (o *Order) InLanguage(form edm.Distribution, reading lang.Language) edm.Distribution {
	wishes := []string{strings.ToUpper(string(reading)), o.Language, "EN"}
	if _, onPages := lang.Parse(o.Language); !onPages { // they read English only for want of their own
		wishes = []string{o.Language, wishes[0], "EN"}
	}
	for _, wish := range append(wishes, form.Languages...) {
		if slices.Contains(form.Languages, wish) {
			form.Languages = []string{wish}
			break
		}
	}
	return form
}

// NeedsSignIn reports whether the portal's word for who is here is not enough.
func (o *Order) NeedsSignIn() bool {
	if o.Portal.SignIn || o.Simplified {
		return true
	}
	if o.Company != nil {
		return o.Company.EIDAS == ""
	}
	return o.Person.EIDAS == ""
}

// Recognises reports whether someone who has signed in is whom the portal named. Every code that
// both have must agree, and without such a code the whole name must.
func (o *Order) Recognises(who signin.Identity, companies []registers.Company) bool {
	if o.Person == nil {
		return o.among(companies) != nil
	}
	var singledOut bool
	for item, code := range (signin.Facts{
		signin.LTPersonalCode: o.PersonalCode, signin.ILTUCode: o.ILTUCode, signin.EIDASCode: o.Person.EIDAS,
	}) {
		// Each destination country gets another identifier for the same person.
		sameKind := item != signin.EIDASCode || strings.HasPrefix(strings.ToUpper(code), strings.ToUpper(evidence.CountriesOf(who.Person[item])))
		if own := who.Person[item]; own != "" && code != "" && sameKind {
			if singledOut = true; !strings.EqualFold(own, code) {
				return false
			}
		}
	}
	if own, brought := who.Person[signin.LTPersonalCode],
		evidence.CodeIn(edm.Party{Natural: o.Person}); own != "" && brought != "" && own != brought {
		return false
	}
	named, name := evidence.NameOf(o.Person), evidence.NameIn(who.Person)
	if singledOut { // not every means gives a birth date
		name.Born = cmp.Or(name.Born, named.Born)
	}
	return named.Is(name) || singledOut && named.Fits(name)
}

// learn takes what a sign-in has proven in place of the portal's word. A code that it has not
// proven is dropped, or a namesake could ask under that code at the sign-in's level. Of a portal
// that we do not rely on, so is every other fact by which a state could single someone out.
func (o *Order) learn(who signin.Identity, companies []registers.Company) {
	name, level := evidence.NameIn(who.Person), edm.Assurance(strings.ToUpper(string(who.Assurance[:1]))+string(who.Assurance[1:]))
	said := *cmp.Or(o.Person, &edm.Person{})
	person := said
	if o.Person == nil || o.Portal.SignIn {
		person = edm.Person{GivenName: name.Given, FamilyName: name.Family, Born: cmp.Or(edm.Date(name.Born), said.Born)}
	}
	o.PersonalCode, o.ILTUCode, person.Assurance = who.Person[signin.LTPersonalCode], who.Person[signin.ILTUCode], level
	if name.Born == "" && o.Portal.SignIn { // their birth date is only the portal's word
		person.Assurance = "Low"
	}
	switch proven := who.Person[signin.EIDASCode]; {
	case who.Means == signin.EIDAS && edm.IsEIDAS(proven):
		person.EIDAS = proven
	case o.PersonalCode != "" && evidence.CodeIn(edm.Party{Natural: &said}) == o.PersonalCode:
		person.EIDAS = said.EIDAS
	default:
		person.EIDAS = ""
	}
	if o.Person = &person; o.Company != nil {
		o.learnCompany(level, companies)
	}
}

func (o *Order) learnCompany(level edm.Assurance, companies []registers.Company) {
	listed := o.among(companies)
	switch {
	case listed != nil && o.Portal.SignIn:
		o.Company, o.Represents = &edm.LegalPerson{Name: listed.Name, Assurance: level}, true
	case listed != nil:
		o.Company.Assurance, o.Company.EIDAS, o.Represents = level, "", true
	case o.Portal.SignIn: // that they act for it is only the portal's word
		o.Company.Assurance = "Low"
	}
}

// among returns the register's entry for the company that the portal named, or nil.
func (o *Order) among(companies []registers.Company) *registers.Company {
	if i := slices.IndexFunc(companies, func(c registers.Company) bool { return c.Code == o.CompanyCode }); i >= 0 {
		return &companies[i]
	}
	return nil
}

// NeedsCompanies reports whether the company register must say whom the person represents.
func (o *Order) NeedsCompanies() bool {
	return o.CompanyCode != "" && (o.Person == nil || o.Portal.SignIn || o.Represents)
}

// IsBelow reports whether the person is known less surely than a provider wants.
func (o *Order) IsBelow(wanted edm.Assurance) bool {
	subject, _ := o.parties("")
	return !evidence.IsAssured(subject, signin.Assurance(strings.ToLower(string(wanted))))
}

// parties returns the subject and the representative of a request to a country. A personal code
// goes only to Lithuania, where it means something. A level that nobody stated is the lowest.
func (o *Order) parties(country string) (subject, representative edm.Party) {
	if o.Person != nil && o.Person.Born != "" {
		person := *o.Person
		if person.Assurance = cmp.Or(person.Assurance, "Low"); country == evidence.Home && o.PersonalCode != "" {
			person.EIDAS = evidence.Home + "/" + evidence.Home + "/" + o.PersonalCode
		}
		representative.Natural = &person
	}
	if o.Company == nil {
		return representative, edm.Party{}
	}
	company := *o.Company
	company.Assurance, company.EIDAS = cmp.Or(company.Assurance, "Low"), cmp.Or(company.EIDAS, evidence.Home+"/"+country+"/"+o.CompanyCode)
	return edm.Party{Legal: &company}, representative
}
