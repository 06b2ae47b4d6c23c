package evidence

import (
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Home is our country's code.
const Home = "LT"

// CodeIn returns the personal or company code in an eIDAS identifier that Lithuania issued, or "".
func CodeIn(subject edm.Party) string {
	issued := func(identifier string) string {
		parts := strings.SplitN(identifier, "/", 3)
		if len(parts) < 3 || !strings.EqualFold(parts[0], Home) {
			return ""
		}
		return parts[2]
	}
	if subject.Legal != nil {
		if code := issued(subject.Legal.EIDAS); len(code) == 9 && strings.Trim(code, "0123456789") == "" {
			return code
		}
		return ""
	}
	code, _ := signin.ParsePersonalCode(issued(subject.Natural.EIDAS))
	return string(code)
}

// IsAssured reports whether the other state knows everyone in a party surely enough.
func IsAssured(party edm.Party, least signin.Assurance) bool {
	meets := func(level edm.Assurance) bool { return signin.Assurance(strings.ToLower(string(level))).Meets(least) }
	return (party.Legal == nil || meets(party.Legal.Assurance)) && (party.Natural == nil || meets(party.Natural.Assurance))
}

// Called returns a party's name, as a page shows it.
func Called(party edm.Party) string {
	switch {
	case party.Legal != nil:
		return party.Legal.Name
	case party.Natural != nil:
		return party.Natural.GivenName + " " + party.Natural.FamilyName
	}
	return ""
}

// IsSameParty reports whether two messages name the same subject.
func IsSameParty(a, b edm.Party) bool {
	return (a.Legal == nil) == (b.Legal == nil) && (a.Natural == nil) == (b.Natural == nil) &&
		(a.Legal == nil || a.Legal.EIDAS == b.Legal.EIDAS) &&
		(a.Natural == nil || a.Natural.EIDAS == b.Natural.EIDAS && NameOf(a.Natural).Is(NameOf(b.Natural)))
}

// HaveSameCodes reports whether two records are about one person or company.
func HaveSameCodes(a, b dataservice.Subject) bool {
	return a.PersonalCode == b.PersonalCode && a.EIDASCode == b.EIDASCode
}

// Belongs reports whether a record is the subject's. A register is not trusted to have searched
// strictly. Where both have a code, that decides, since a diploma keeps a former name.
func Belongs(record dataservice.Subject, subject edm.Party, code string) bool {
	switch {
	case subject.Legal != nil:
		return code != "" && record.CompanyCode == code
	case code != "" && record.PersonalCode != "":
		return record.PersonalCode == code
	}
	return !AreOtherPeople(record.EIDASCode, subject.Natural.EIDAS) &&
		NameOf(subject.Natural).Is(Name{record.FirstName, record.LastName, record.Birthday})
}

// AreOtherPeople reports whether two eIDAS identifiers cannot be one person's. Each destination
// country gets another identifier for the same person, so only those for one country are compared.
func AreOtherPeople(a, b string) bool {
	return a != "" && b != "" && strings.EqualFold(CountriesOf(a), CountriesOf(b)) && !strings.EqualFold(a, b)
}

// CountriesOf returns the start of an eIDAS identifier, such as ES/LT/.
func CountriesOf(identifier string) string { return identifier[:min(len(identifier), len("ES/LT/"))] }
