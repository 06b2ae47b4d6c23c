package admin

import (
	"cmp"
	"maps"
	"regexp"
	"slices"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	institutionsPath = topology.AdminPath + "institutions"
	institutionPath  = institutionsPath + "/{institution}"
	// newSuffix cannot be an entry's id.
	newSuffix = "/_new"
)

type storedInstitution = sqlstore.Stored[catalogue.Institution]

var (
	toInstitutions  = console.Link{Label: console.T("Institucijos", "Institutions"), Path: institutionsPath}
	wordCompanyCode = console.T("Juridinio asmens kodas", "Company code")
	wordLanguage    = console.T("Kalba", "Language")

	// idField asks for the id of a new catalogue entry.
	idField = console.Field{
		Name: "id", Label: wordID, Required: true, Hint: console.T("Vėliau jo pakeisti nebus galima.", "It cannot be changed later."),
		Valid: catalogue.IsID, Rule: console.T("Naudokite a–z, 0–9, - ir _. Pradėkite raide arba skaitmeniu.", "Use a-z, 0-9, - and _. Start with a letter or a digit."),
	}
	companyCodeField = console.Field{
		Name: "code", Label: wordCompanyCode, Required: true, Valid: regexp.MustCompile(`^\d{9}$`).MatchString, Rule: console.T("Įveskite 9 skaitmenis.", "Enter 9 digits."),
	}
)

// addInstitutions is UC-ADM-INST-01 to 03.
func (f *function) addInstitutions() {
	view := console.Rights{staff.IntEntitiesView, staff.ExtInstitutionManage}
	edit := console.Rights{staff.IntEntitiesManage, staff.ExtInstitutionManage}
	manage := console.Rights{staff.IntEntitiesManage}
	f.Menu(console.Entities, toInstitutions.Label, institutionsPath)
	f.Owner("institution", func(_ *console.Visit, id string) (string, error) { return id, nil })

	r := f.Resource("INSTITUTION")
	r.Get(institutionsPath, view, f.listInstitutions)
	r.Get(institutionPath, view, f.showInstitution)
	r.Form(institutionsPath+newSuffix, manage, audit.Create, f.newInstitution)
	r.Form(institutionPath+"/edit", edit, audit.Update, f.editInstitution)
	r.Form(institutionPath+"/names", edit, audit.Update, f.editInstitutionNames)
	r.Confirm(institutionPath+"/archive", manage, audit.Archive, f.archiveInstitution)
}

// institutions returns those that the administrator reaches, as choices: all, and those not archived.
func (f *function) institutions(v *console.Visit) (all, active console.Choices, _ error) {
	stored, err := sqlstore.Every[catalogue.Institution](v.Context(), f.sql)
	for _, i := range stored {
		if choice := (console.Choice{Value: i.Entry.ID, Label: i.Entry.Name}); v.Admin.Reaches(i.Entry.ID) {
			if all = append(all, choice); !i.Entry.Archived {
				active = append(active, choice)
			}
		}
	}
	return all, active, err
}

func institutionState(i storedInstitution) console.Cell {
	if i.Entry.Archived {
		return console.Badge(console.Neutral, console.T("Archyvuota", "Archived"))
	}
	return console.Badge(console.Good, console.T("Aktyvi", "Active"))
}

func toInstitution(i storedInstitution) console.Link {
	return console.Link{Label: i.Entry.Name, Path: console.At(institutionPath, i.Entry.ID)}
}

func (f *function) listInstitutions(v *console.Visit) (console.Reply, error) {
	return console.List[storedInstitution]{
		Screen: console.Screen{Title: toInstitutions.Label, Actions: []console.Link{
			{Label: console.T("Pridėti instituciją", "Add an institution"), Path: institutionsPath + newSuffix, Primary: true},
		}},
		Filters: []console.Field{{Name: "q", Label: console.T("Pavadinimas arba kodas", "Name or code")}},
		Columns: []console.Column[storedInstitution]{
			{Key: "name", Label: wordName, Cell: func(i storedInstitution) console.Cell { return console.Phrase(i.Entry.Name).To(toInstitution(i).Path) }},
			{Key: "code", Label: wordCompanyCode, Cell: func(i storedInstitution) console.Cell { return console.Code(i.Entry.Code) }},
			{Key: "changed", Label: wordChanged, Cell: func(i storedInstitution) console.Cell { return console.Time(i.At) }},
			{Key: "state", Label: wordState, Cell: institutionState},
		},
		Sort: "name", Export: "institutions",
		Owner: func(i storedInstitution) string { return i.Entry.ID },
		All: func(q console.Query) ([]storedInstitution, error) {
			return entriesWhere(f, v, func(i catalogue.Institution) bool { return q.Matches("q", i.Name.LT, i.Name.EN, i.Code, i.ID) })
		},
	}.Show(v)
}

func (f *function) showInstitution(v *console.Visit) (console.Reply, error) {
	stored, err := sqlstore.Find[catalogue.Institution](v.Context(), f.sql, v.Wildcard("institution"))
	i, here := stored.Entry, toInstitution(stored).Path
	facts := []console.Fact{{Label: wordID, Value: console.Code(i.ID)}, {Label: wordCompanyCode, Value: console.Code(i.Code)}}
	for _, field := range addressFields {
		facts = append(facts, console.Fact{Label: field.Label, Value: console.Text(institutionValues(i).Get(field.Name))})
	}
	names := console.Section{ID: "names", Title: console.T("Lokalizacijos", "Localisations"), Facts: []console.Fact{
		{Label: languageNames["lt"], Value: console.Text(i.Name.LT)}, {Label: languageNames["en"], Value: console.Text(i.Name.EN)},
	}}
	for _, code := range slices.Sorted(maps.Keys(i.OtherNames)) {
		names.Facts = append(names.Facts, console.Fact{Label: languageNames[code], Value: console.Text(i.OtherNames[code])})
	}
	screen := console.Screen{Title: i.Name, Back: toInstitutions, State: institutionState(stored)}
	if !i.Archived {
		screen.Actions = []console.Link{{Label: wordEdit, Path: here + "/edit", Primary: true}, {Label: wordArchive, Path: here + "/archive", Danger: true}}
		names.Actions = []console.Link{{Label: console.T("Pridėti ar keisti lokalizaciją", "Add or change a localisation"), Path: here + "/names"}}
	}
	screen.Sections = []console.Section{{Facts: append(facts, changedFact(stored.At, stored.By))}, names}
	return screen, err
}

// changeableInstitution returns the one in the path, unless it is archived.
func (f *function) changeableInstitution(v *console.Visit) (storedInstitution, error) {
	stored, err := sqlstore.Find[catalogue.Institution](v.Context(), f.sql, v.Wildcard("institution"))
	if stored.Entry.Archived {
		return stored, evidence.ErrArchived
	}
	return stored, err
}

var addressFields = []console.Field{
	{Name: "address.street", Label: console.T("Gatvė", "Street")},
	{Name: "address.number", Label: console.T("Namo numeris", "House number")},
	{Name: "address.post_code", Label: console.T("Pašto kodas", "Post code")},
	{Name: "address.city", Label: console.T("Miestas", "City")},
}

func institutionValues(i catalogue.Institution) console.Values {
	return console.Values{}.Set("code", i.Code).SetText("name", i.Name).
		Set("address.street", i.Address.Street).Set("address.number", i.Address.Number).
		Set("address.post_code", i.Address.PostCode).Set("address.city", i.Address.City)
}

func (f *function) newInstitution(v *console.Visit) (console.Form, error) {
	screen := console.Screen{Title: console.T("Nauja institucija", "New institution"), Back: toInstitutions}
	return f.institutionForm(v, screen, storedInstitution{}, idField, companyCodeField), nil
}

func (f *function) editInstitution(v *console.Visit) (console.Form, error) {
	stored, err := f.changeableInstitution(v)
	screen := console.Screen{Title: console.T("Institucijos redagavimas", "Edit the institution"), Back: toInstitution(stored)}
	if v.Admin.Kind() == staff.External { // the code is who other states take the institution for
		return f.institutionForm(v, screen, stored), err
	}
	return f.institutionForm(v, screen, stored, companyCodeField), err
}

func (f *function) institutionForm(v *console.Visit, screen console.Screen, stored storedInstitution, first ...console.Field) console.Form {
	return console.Form{
		Screen: screen, Kind: catalogue.Institutions, Revision: stored.Number, Values: institutionValues(stored.Entry),
		Fields: slices.Concat(first, []console.Field{{Name: "name", Label: wordName, Bilingual: true, Required: true}}, addressFields),
		Save: func(in console.Values) (console.Reply, error) {
			i := stored.Entry
			i.ID, i.Code, i.Name = cmp.Or(in.Get("id"), i.ID), cmp.Or(in.Get("code"), i.Code), in.Text("name")
			i.Address = catalogue.Address{Street: in.Get("address.street"), Number: in.Get("address.number"), PostCode: in.Get("address.post_code"), City: in.Get("address.city")}
			return f.saveEntry(v, i, stored.Number, screen.Back.Path)
		},
	}
}

func (f *function) archiveInstitution(v *console.Visit) (console.Confirmation, error) {
	stored, err := f.changeableInstitution(v)
	return console.Confirmation{
		Title: console.T("Archyvuoti instituciją?", "Archive the institution?"),
		Text: console.T("Šio veiksmo atšaukti negalima. Institucijos administratoriai neteks prieigos. Pirmiausia turi būti archyvuoti jos portalai ir teikiami įrodymai.",
			"This cannot be undone. Its administrators will lose their access. Its portals and provided evidence must be archived first."),
		Submit: wordArchive, Danger: true, Back: toInstitution(stored), Revision: stored.Number,
		Do: func() (console.Reply, error) {
			stored.Entry.Archived = true
			return f.saveEntry(v, stored.Entry, stored.Number, institutionsPath)
		},
	}, err
}
