package area

import (
	"regexp"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// The institutions' pages.
const (
	InstitutionsPath = topology.AdminPath + "institutions"
	InstitutionPath  = InstitutionsPath + "/{institution}"
)

// StoredInstitution is an institution with its revision.
type StoredInstitution = evidencestore.Stored[catalogue.Institution]

// What the forms that name an institution share.
var (
	WordCompanyCode = console.T("Juridinio asmens kodas", "Company code")

	// IDField asks for the id of a new catalogue entry.
	IDField = console.Field{
		Name: "id", Label: console.WordID, Required: true, Hint: console.T("Vėliau jo pakeisti nebus galima.", "It cannot be changed later."),
		Valid: catalogue.IsID,
		Rule: console.T("Naudokite a–z, 0–9, - ir _. Pradėkite raide arba skaitmeniu.",
			"Use a-z, 0-9, - and _. Start with a letter or a digit."),
	}
	CompanyCodeField = console.Field{
		Name: "code", Label: WordCompanyCode, Required: true, Valid: regexp.MustCompile(`^\d{9}$`).MatchString,
		Rule: console.T("Įveskite 9 skaitmenis.", "Enter 9 digits."),
	}
)

// Institutions returns those that the administrator reaches, as choices: all, and those not archived.
func (b *Base) Institutions(v *console.Visit) (all, active console.Choices, _ error) {
	stored, err := evidencestore.Every[catalogue.Institution](v.Context(), b.EvidenceStore)
	for _, i := range stored {
		if choice := (console.Choice{Value: i.Entry.ID, Label: i.Entry.Name}); v.Admin.Reaches(i.Entry.ID) {
			if all = append(all, choice); !i.Entry.Archived {
				active = append(active, choice)
			}
		}
	}
	return all, active, err
}
