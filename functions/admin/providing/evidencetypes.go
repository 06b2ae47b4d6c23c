package providing

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	evidenceTypesPath = topology.AdminPath + "evidence-types"
	evidenceTypePath  = evidenceTypesPath + "/{evidencetype}"
)

type storedEvidenceType = evidencestore.Stored[catalogue.EvidenceType]

var (
	toEvidenceTypes = console.Link{Label: console.T("Teikiami įrodymai", "Provided evidence"), Path: evidenceTypesPath}

	evidenceTypeClassification = console.T("Klasifikacija", "Classification")
	evidenceTypeService        = console.T("Duomenų servisas", "Data service")
	evidenceTypeDistributions  = console.T("Platinimas", "Distributions")
	evidenceTypeChain          = console.T("Transformacija", "Transformation")

	evidenceTypeEffects = map[catalogue.State]lang.Text{
		catalogue.Enabled: console.T("Kitos valstybės galės gauti šį įrodymą.", "Other states will be able to get this evidence."),
		catalogue.Disabled: console.T("Kitų valstybių užklausos dėl šio įrodymo bus atmetamos.",
			"Other states' requests for this evidence will be refused."),
		catalogue.Archived: console.T("Šis įrodymas nebebus teikiamas. Šio veiksmo atšaukti negalima.",
			"This evidence will no longer be provided. This cannot be undone."),
	}
)

// AddEvidenceTypes is UC-ADM-EVIDENCE-01 to 03.
func (f *Screens) AddEvidenceTypes() {
	manage := console.Rights{staff.IntEvidenceConfigManage}
	f.Menu(console.Configuration, toEvidenceTypes.Label, evidenceTypesPath)

	r := f.Resource("EVIDENCE_CONFIG")
	r.Get(evidenceTypesPath, manage, f.listEvidenceTypes)
	r.Get(evidenceTypePath, manage, f.showEvidenceType)
	r.Get(evidenceTypePath+"/distributions", manage, f.showDistributions)
	r.Form(evidenceTypesPath+area.NewSuffix, manage, audit.Create, func(v *console.Visit) (console.Form, error) {
		fresh := catalogue.EvidenceType{
			State: catalogue.Enabled, MinAssurance: signin.Substantial, Distributions: make([]catalogue.Distribution, 1),
		}
		return f.evidenceTypeWizard(v, console.Screen{
			Title: console.T("Naujas teikiamas įrodymas", "New provided evidence"), Back: toEvidenceTypes,
		}, storedEvidenceType{Entry: fresh})
	})
	r.Form(evidenceTypePath+"/edit", manage, audit.Update, func(v *console.Visit) (console.Form, error) {
		stored, err := f.changeableEvidenceType(v)
		if err != nil {
			return console.Form{}, err
		}
		return f.evidenceTypeWizard(v, console.Screen{
			Title: console.T("Teikiamo įrodymo redagavimas", "Edit the provided evidence"), Back: toEvidenceType(stored.Entry),
		}, stored)
	})
	for _, m := range area.EntryMoves {
		r.Confirm(evidenceTypePath+m.Suffix, manage, m.Action, func(v *console.Visit) (console.Confirmation, error) {
			stored, err := f.changeableEvidenceType(v)
			stored.Entry.State = m.To
			return f.ConfirmMove(v, m, stored.Entry, stored.Number, evidenceTypeEffects[m.To], toEvidenceType(stored.Entry), toEvidenceTypes), err
		})
	}
}

func (f *Screens) evidenceTypeIn(v *console.Visit) (storedEvidenceType, error) {
	return evidencestore.Find[catalogue.EvidenceType](v.Context(), f.EvidenceStore, v.Wildcard("evidencetype"))
}

func (f *Screens) changeableEvidenceType(v *console.Visit) (storedEvidenceType, error) {
	stored, err := f.evidenceTypeIn(v)
	if stored.Entry.State == catalogue.Archived {
		return stored, evidence.ErrArchived
	}
	return stored, err
}

func toEvidenceType(t catalogue.EvidenceType) console.Link {
	return console.Link{Label: t.Title, Path: console.At(evidenceTypePath, t.ID)}
}

// evidenceTypesUsing lists those that use another entry.
func (f *Screens) evidenceTypesUsing(v *console.Visit, uses func(catalogue.EvidenceType) bool) (console.Section, error) {
	institutions, _, err := f.Institutions(v)
	if err != nil {
		return console.Section{}, err
	}
	types, err := area.EntriesWhere(f.Base, v, uses)
	columns := []lang.Text{console.WordName, console.WordInstitution, console.WordState}
	return console.TableSection("uses", toEvidenceTypes.Label, columns, types,
		func(stored evidencestore.Stored[catalogue.EvidenceType]) []console.Cell {
			t := stored.Entry
			return []console.Cell{
				console.Phrase(t.Title).To(toEvidenceType(t).Path), console.Phrase(institutions.Label(t.Institution)), area.EntryState(t.State),
			}
		}), err
}

func (f *Screens) listEvidenceTypes(v *console.Visit) (console.Reply, error) {
	services, err := evidencestore.Every[catalogue.DataService](v.Context(), f.EvidenceStore)
	if err != nil {
		return nil, err
	}
	states := map[string]console.Cell{}
	for _, s := range services {
		states[s.Entry.ID] = f.dataServiceState(s.Entry)
	}
	return console.List[storedEvidenceType]{
		Screen: console.Screen{Title: toEvidenceTypes.Label, Actions: []console.Link{
			{Label: console.T("Pridėti įrodymą", "Add evidence"), Path: evidenceTypesPath + area.NewSuffix, Primary: true},
		}},
		Filters: []console.Field{{Name: "classification", Label: evidenceTypeClassification}, {Name: "name", Label: console.WordName}},
		Columns: []console.Column[storedEvidenceType]{
			{Key: "name", Label: console.WordName, Cell: func(t storedEvidenceType) console.Cell {
				return console.Phrase(t.Entry.Title).To(toEvidenceType(t.Entry).Path)
			}},
			{
				Key: "description", Label: console.T("Aprašymas", "Description"),
				Cell: func(t storedEvidenceType) console.Cell { return console.Phrase(t.Entry.Description) },
			},
			{
				Key: "classification", Label: evidenceTypeClassification,
				Cell: func(t storedEvidenceType) console.Cell { return console.Code(path.Base(t.Entry.Classification)) },
			},
			{Key: "changed", Label: console.WordChanged, Cell: func(t storedEvidenceType) console.Cell { return console.Time(t.At) }},
			{Key: "state", Label: console.WordState, Cell: func(t storedEvidenceType) console.Cell { return area.EntryState(t.Entry.State) }},
			{Key: "service", Label: evidenceTypeService, Cell: func(t storedEvidenceType) console.Cell { return states[t.Entry.DataService] }},
		},
		Sort: "name", Export: "provided-evidence",
		All: func(q console.Query) ([]storedEvidenceType, error) {
			return area.EntriesWhere(f.Base, v, func(t catalogue.EvidenceType) bool {
				return q.Matches("classification", t.Classification) && q.Matches("name", t.Title.LT, t.Title.EN, t.ID)
			})
		},
	}.Show(v)
}

// evidenceTypeScreen is one of an evidence type's tabs.
func evidenceTypeScreen(t catalogue.EvidenceType, sections ...console.Section) console.Screen {
	here := toEvidenceType(t).Path
	return console.Screen{
		Title: t.Title, Back: toEvidenceTypes, State: area.EntryState(t.State), Actions: area.EntryActions(here, t.State), Sections: sections,
		Tabs: []console.Link{
			{Label: console.T("Įrodymo informacija", "Evidence details"), Path: here},
			{Label: evidenceTypeDistributions, Path: here + "/distributions"},
		},
	}
}

func (f *Screens) showEvidenceType(v *console.Visit) (console.Reply, error) {
	stored, err := f.evidenceTypeIn(v)
	if err != nil {
		return nil, err
	}
	t, values := stored.Entry, evidenceTypeValues(stored.Entry)
	institutions, _, err := f.Institutions(v)
	if err != nil {
		return nil, err
	}
	service, err := evidencestore.Find[catalogue.DataService](v.Context(), f.EvidenceStore, t.DataService)
	source := console.Phrase(service.Entry.Name).To(toDataService(service.Entry).Path)
	source.Hint = f.dataServiceState(service.Entry).Text
	facts := []console.Fact{
		{Label: console.WordID, Value: console.Code(t.ID)}, {Label: evidenceTypeClassification, Value: console.Code(t.Classification)},
		{
			Label: console.WordInstitution,
			Value: console.Phrase(institutions.Label(t.Institution)).To(console.At(area.InstitutionPath, t.Institution)),
		},
		{Label: evidenceTypeService, Value: source},
	}
	for _, field := range slices.Concat(evidenceTypeIdentityFields, evidenceTypePrivacyFields) {
		switch field.Input {
		case console.Tick:
			facts = append(facts, console.Fact{Label: field.Label, Value: console.YesNo(values.Bool(field.Name))})
		case console.Select:
			facts = append(facts, console.Fact{Label: field.Label, Value: console.Phrase(field.Choices.Label(values.Get(field.Name)))})
		default:
			facts = append(facts, console.Fact{Label: field.Label, Value: console.Phrase(values.Text(field.Name))})
		}
	}
	return evidenceTypeScreen(t, console.Section{
		ID: "facts", Facts: append(facts, console.ChangedFact(stored.At, stored.By)),
	}, area.EntryTexts(t.Title, t.Description)), err
}

func (f *Screens) showDistributions(v *console.Visit) (console.Reply, error) {
	stored, err := f.evidenceTypeIn(v)
	if err != nil {
		return nil, err
	}
	t := stored.Entry
	saved, err := f.EvidenceStore.SavedTrials(v.Context(), t.ID)
	table := &console.Table{
		Title:   evidenceTypeDistributions,
		Columns: []lang.Text{area.EntryFormat, console.WordLanguage, evidenceTypeChain, trialSaved, console.WordActions},
	}
	for i, d := range t.Distributions {
		format, trial, test := console.Phrase(distributionFormats.Label(d.Format)), saved[distributionKey(d)], console.Cell{}
		format.Hint = console.Plain(strings.TrimSpace(d.ConformsTo + " " + d.Profile))
		if t.State != catalogue.Archived {
			test = console.Links(console.Link{Label: area.EntryTest, Path: fmt.Sprintf("%s/test?distribution=%d", toEvidenceType(t).Path, i)})
		}
		table.Rows = append(table.Rows, []console.Cell{
			format, console.Phrase(console.LanguageNames[string(d.Language)]),
			console.Code(d.Transformation).To(console.At(transformationPath, d.Transformation)),
			console.Time(trial.At).To(console.At(trialPath, trial.ID)), test,
		})
	}
	return evidenceTypeScreen(t, console.Section{ID: "rows", Table: table}), err
}
