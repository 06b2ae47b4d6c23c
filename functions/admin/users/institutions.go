package users

import (
	"cmp"
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var (
	toInstitutions = console.Link{Label: console.T("Institucijos", "Institutions"), Path: area.InstitutionsPath}
)

// AddInstitutions is UC-ADM-INST-01 to 03.
func (f *Screens) AddInstitutions() {
	view := console.Rights{staff.IntEntitiesView, staff.ExtInstitutionManage}
	edit := console.Rights{staff.IntEntitiesManage, staff.ExtInstitutionManage}
	manage := console.Rights{staff.IntEntitiesManage}
	f.Menu(console.Entities, toInstitutions.Label, area.InstitutionsPath)
	f.Owner("institution", func(_ *console.Visit, id string) (string, error) { return id, nil })

	r := f.Resource("INSTITUTION")
	r.Get(area.InstitutionsPath, view, f.listInstitutions)
	r.Get(area.InstitutionPath, view, f.showInstitution)
	r.Form(area.InstitutionsPath+area.NewSuffix, manage, audit.Create, f.newInstitution)
	r.Form(area.InstitutionPath+"/edit", edit, audit.Update, f.editInstitution)
	r.Form(area.InstitutionPath+"/names", edit, audit.Update, f.editInstitutionNames)
	r.Confirm(area.InstitutionPath+"/archive", manage, audit.Archive, f.archiveInstitution)
}

func institutionState(i area.StoredInstitution) console.Cell {
	if i.Entry.Archived {
		return console.Badge(console.Neutral, console.T("Archyvuota", "Archived"))
	}
	return console.Badge(console.Good, console.T("Aktyvi", "Active"))
}

func toInstitution(i area.StoredInstitution) console.Link {
	return console.Link{Label: i.Entry.Name, Path: console.At(area.InstitutionPath, i.Entry.ID)}
}

func (f *Screens) listInstitutions(v *console.Visit) (console.Reply, error) {
	return console.List[area.StoredInstitution]{
		Screen: console.Screen{Title: toInstitutions.Label, Actions: []console.Link{
			{Label: console.T("Pridėti instituciją", "Add an institution"), Path: area.InstitutionsPath + area.NewSuffix, Primary: true},
		}},
		Filters: []console.Field{{Name: "q", Label: console.T("Pavadinimas arba kodas", "Name or code")}},
		Columns: []console.Column[area.StoredInstitution]{
			{Key: "name", Label: console.WordName, Cell: func(i area.StoredInstitution) console.Cell {
				return console.Phrase(i.Entry.Name).To(toInstitution(i).Path)
			}},
			{Key: "code", Label: area.WordCompanyCode, Cell: func(i area.StoredInstitution) console.Cell { return console.Code(i.Entry.Code) }},
			{Key: "changed", Label: console.WordChanged, Cell: func(i area.StoredInstitution) console.Cell { return console.Time(i.At) }},
			{Key: "state", Label: console.WordState, Cell: institutionState},
		},
		Sort: "name", Export: "institutions",
		Owner: func(i area.StoredInstitution) string { return i.Entry.ID },
		All: func(q console.Query) ([]area.StoredInstitution, error) {
			return area.EntriesWhere(f.Base, v, func(i catalogue.Institution) bool { return q.Matches("q", i.Name.LT, i.Name.EN, i.Code, i.ID) })
		},
	}.Show(v)
}

func (f *Screens) showInstitution(v *console.Visit) (console.Reply, error) {
	stored, err := evidencestore.Find[catalogue.Institution](v.Context(), f.EvidenceStore, v.Wildcard("institution"))
	i, here := stored.Entry, toInstitution(stored).Path
	facts := []console.Fact{{Label: console.WordID, Value: console.Code(i.ID)}, {Label: area.WordCompanyCode, Value: console.Code(i.Code)}}
	for _, field := range addressFields {
		facts = append(facts, console.Fact{Label: field.Label, Value: console.Text(institutionValues(i).Get(field.Name))})
	}
	names := console.Section{ID: "names", Title: console.T("Lokalizacijos", "Localisations"), Facts: []console.Fact{
		{Label: console.LanguageNames["lt"], Value: console.Text(i.Name.LT)},
		{Label: console.LanguageNames["en"], Value: console.Text(i.Name.EN)},
	}}
	for _, code := range slices.Sorted(maps.Keys(i.OtherNames)) {
		names.Facts = append(names.Facts, console.Fact{Label: console.LanguageNames[code], Value: console.Text(i.OtherNames[code])})
	}
	screen := console.Screen{Title: i.Name, Back: toInstitutions, State: institutionState(stored)}
	if !i.Archived {
		screen.Actions = []console.Link{
			{Label: console.WordEdit, Path: here + "/edit", Primary: true}, {Label: console.WordArchive, Path: here + "/archive", Danger: true},
		}
		names.Actions = []console.Link{
			{Label: console.T("Pridėti ar keisti lokalizaciją", "Add or change a localisation"), Path: here + "/names"},
		}
	}
	screen.Sections = []console.Section{{Facts: append(facts, console.ChangedFact(stored.At, stored.By))}, names}
	return screen, err
}

// changeableInstitution returns the one in the path, unless it is archived.
func (f *Screens) changeableInstitution(v *console.Visit) (area.StoredInstitution, error) {
	stored, err := evidencestore.Find[catalogue.Institution](v.Context(), f.EvidenceStore, v.Wildcard("institution"))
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

func (f *Screens) newInstitution(v *console.Visit) (console.Form, error) {
	screen := console.Screen{Title: console.T("Nauja institucija", "New institution"), Back: toInstitutions}
	return f.institutionForm(v, screen, area.StoredInstitution{}, area.IDField, area.CompanyCodeField), nil
}

func (f *Screens) editInstitution(v *console.Visit) (console.Form, error) {
	stored, err := f.changeableInstitution(v)
	screen := console.Screen{Title: console.T("Institucijos redagavimas", "Edit the institution"), Back: toInstitution(stored)}
	if v.Admin.Kind() == staff.External { // the code is who other states take the institution for
		return f.institutionForm(v, screen, stored), err
	}
	return f.institutionForm(v, screen, stored, area.CompanyCodeField), err
}

func (f *Screens) institutionForm(
	v *console.Visit, screen console.Screen, stored area.StoredInstitution, first ...console.Field,
) console.Form {
	return console.Form{
		Screen: screen, Kind: string(catalogue.Institutions), Revision: stored.Number, Values: institutionValues(stored.Entry),
		Fields: slices.Concat(first, []console.Field{{Name: "name", Label: console.WordName, Bilingual: true, Required: true}}, addressFields),
		Save: func(in console.Values) (console.Reply, error) {
			i := stored.Entry
			i.ID, i.Code, i.Name = cmp.Or(in.Get("id"), i.ID), cmp.Or(in.Get("code"), i.Code), in.Text("name")
			i.Address = catalogue.Address{
				Street: in.Get("address.street"), Number: in.Get("address.number"), PostCode: in.Get("address.post_code"), City: in.Get("address.city"),
			}
			return f.SaveEntry(v, i, stored.Number, screen.Back.Path)
		},
	}
}

func (f *Screens) archiveInstitution(v *console.Visit) (console.Confirmation, error) {
	stored, err := f.changeableInstitution(v)
	return console.Confirmation{
		Title: console.T("Archyvuoti instituciją?", "Archive the institution?"),
		Text: console.T("Šio veiksmo atšaukti negalima. Institucijos administratoriai neteks prieigos. "+
			"Pirmiausia turi būti archyvuoti jos portalai ir teikiami įrodymai.",
			"This cannot be undone. Its administrators will lose their access. Its portals and provided evidence must be archived first."),
		Submit: console.WordArchive, Danger: true, Back: toInstitution(stored), Revision: stored.Number,
		Do: func() (console.Reply, error) {
			stored.Entry.Archived = true
			return f.SaveEntry(v, stored.Entry, stored.Number, area.InstitutionsPath)
		},
	}, err
}
