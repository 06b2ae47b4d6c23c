package providing

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	transformationsPath = topology.AdminPath + "transformations"
	transformationPath  = transformationsPath + "/{transformation}"

	transformationResource = "TRANSFORMATION"
)

type storedTransformation = evidencestore.Stored[catalogue.Transformation]

// What the transformations' screens share.
var (
	ToTransformations = console.Link{Label: console.T("Duomenų transformacijos", "Transformations"), Path: transformationsPath}

	transformationInput   = console.T("Įvesties tipas", "Input")
	transformationOutput  = console.T("Išvesties tipas", "Output")
	transformationVersion = console.T("Versija", "Version")
	transformationNote    = console.T("Pakeitimų pranešimas", "What changed")
	transformationSteps   = console.T("Redaguoti žingsnius", "Edit the steps")
)

// AddTransformations is UC-ADM-TRANSFORM-01 and 02.
func (f *Screens) AddTransformations() {
	manage := console.Rights{staff.IntEvidenceConfigManage}
	f.Menu(console.Configuration, ToTransformations.Label, transformationsPath)

	r := f.Resource(transformationResource)
	r.Get(transformationsPath, manage, f.listTransformations)
	r.Get(transformationPath, manage, f.showTransformation)
	r.Download(transformationPath+"/stylesheet", manage, audit.Download, f.sendStylesheet)
	r.Form(transformationsPath+area.NewSuffix, manage, audit.Create, f.newTransformation)
	r.Form(transformationPath+"/edit", manage, audit.Update, f.editTransformation)
	r.Form(transformationPath+"/steps", manage, audit.Update, f.editTransformationSteps)
	r.Form(transformationPath+"/test", manage, audit.Execute, f.testTransformation)
	r.Form(transformationsPath+"/_git", manage, audit.Sync, f.gitFormForAll)
	r.Form(transformationPath+"/git", manage, audit.Sync, f.gitFormForOne)
	r.Confirm(transformationPath+"/delete", manage, audit.Delete, func(v *console.Visit) (console.Confirmation, error) {
		stored, err := f.transformationIn(v)
		return f.EntryDeletion(v, stored.Revision, toTransformation(stored.Entry), ToTransformations), err
	})
}

func (f *Screens) transformationIn(v *console.Visit) (storedTransformation, error) {
	return evidencestore.Find[catalogue.Transformation](v.Context(), f.EvidenceStore, v.Wildcard("transformation"))
}

// transformationVersions returns the revisions that began a version, newest first.
func (f *Screens) transformationVersions(v *console.Visit, current catalogue.Transformation) (versions []storedTransformation, _ error) {
	past, err := f.EvidenceStore.PastRevisions(v.Context(), current.Key())
	for i, t := range past.Catalogue().Transformations {
		versions = append(versions, storedTransformation{Revision: past[i], Entry: t})
	}
	versions = slices.CompactFunc(versions, func(a, b storedTransformation) bool { return a.Entry.Version == b.Entry.Version })
	slices.Reverse(versions)
	return versions, err
}

// askedTransformation returns the current one, and the version that the address names, if that is another.
func (f *Screens) askedTransformation(v *console.Visit) (current storedTransformation, asked catalogue.Transformation, err error) {
	number := v.Request.URL.Query().Get("version")
	if current, err = f.transformationIn(v); err != nil || number == "" {
		return current, current.Entry, err
	}
	versions, err := f.transformationVersions(v, current.Entry)
	if i := slices.IndexFunc(versions, func(t storedTransformation) bool { return strconv.Itoa(t.Entry.Version) == number }); i >= 0 {
		return current, versions[i].Entry, nil
	}
	return current, asked, cmp.Or[error](err, fault.NotFound)
}

func toTransformation(t catalogue.Transformation) console.Link {
	return console.Link{Label: console.Plain(t.Name), Path: console.At(transformationPath, t.ID)}
}

// TransformationChoices offers every transformation.
func TransformationChoices(b *area.Base, v *console.Visit) (console.Choices, error) {
	return area.EntryChoices(b, v, func(t catalogue.Transformation) lang.Text {
		return console.Plain(t.Name + " (" + strings.ToUpper(string(t.Input+" → "+t.Output())) + ")")
	})
}

func transformationFormat(format transform.Format) console.Cell {
	return console.Text(strings.ToUpper(string(format)))
}

func transformationFormats(formats ...transform.Format) (choices console.Choices) {
	for _, format := range formats {
		choices = append(choices, console.Choice{Value: string(format), Label: transformationFormat(format).Text})
	}
	return choices
}

func (f *Screens) listTransformations(v *console.Visit) (console.Reply, error) {
	return console.List[storedTransformation]{
		Screen: console.Screen{Title: ToTransformations.Label, Actions: append([]console.Link{
			{Label: console.T("Pridėti transformaciją", "Add a transformation"), Path: transformationsPath + area.NewSuffix, Primary: true},
		}, withGit(f, console.Link{Label: gitSyncAll, Path: transformationsPath + "/_git"})...)},
		Filters: []console.Field{{Name: "q", Label: area.EntryIDOrName}},
		Columns: []console.Column[storedTransformation]{
			{Key: "id", Label: console.WordID, Cell: func(t storedTransformation) console.Cell { return console.Code(t.Entry.ID) }},
			{Key: "name", Label: console.WordName, Cell: func(t storedTransformation) console.Cell {
				return console.Text(t.Entry.Name).To(toTransformation(t.Entry).Path)
			}},
			{
				Key: "input", Label: transformationInput,
				Cell: func(t storedTransformation) console.Cell { return transformationFormat(t.Entry.Input) },
			},
			{
				Key: "output", Label: transformationOutput,
				Cell: func(t storedTransformation) console.Cell { return transformationFormat(t.Entry.Output()) },
			},
			{Key: "language", Label: console.WordLanguage, Cell: func(t storedTransformation) console.Cell {
				return console.Phrase(console.LanguageNames[string(t.Entry.Language)])
			}},
			{Key: "git", Label: console.Plain("Git"), Cell: func(t storedTransformation) console.Cell { return f.gitState(t.Entry) }},
		},
		Sort: "id", Export: "transformations",
		All: func(q console.Query) ([]storedTransformation, error) {
			return area.EntriesWhere(f.Base, v, func(t catalogue.Transformation) bool { return q.Matches("q", t.ID, t.Name) })
		},
	}.Show(v)
}

func (f *Screens) showTransformation(v *console.Visit) (console.Reply, error) {
	stored, shown, err := f.askedTransformation(v)
	if err != nil {
		return nil, err
	}
	t, here := stored.Entry, toTransformation(stored.Entry).Path
	versions, err := f.transformationVersions(v, t)
	if err != nil {
		return nil, err
	}
	uses, err := f.evidenceTypesUsing(v, func(e catalogue.EvidenceType) bool {
		return slices.ContainsFunc(e.Distributions, func(d catalogue.Distribution) bool { return d.Transformation == t.ID })
	})
	actions := []console.Link{
		{Label: transformationSteps, Path: here + "/steps", Primary: true},
		{Label: console.WordEdit, Path: here + "/edit"}, {Label: area.EntryTest, Path: here + "/test"},
	}
	if t.InGit() {
		actions = append(actions, withGit(f, console.Link{Label: gitSyncOne, Path: here + "/git"})...)
	}
	return console.Screen{
		Title: console.Plain(t.Name), Back: ToTransformations,
		Actions: append(actions, console.Link{Label: area.EntryDelete, Path: here + "/delete", Danger: true}),
		Sections: []console.Section{{ID: "facts", Facts: []console.Fact{
			{Label: console.WordID, Value: console.Code(t.ID)}, {Label: transformationVersion, Value: console.Number(t.Version)},
			{Label: transformationInput, Value: transformationFormat(t.Input)},
			{Label: transformationOutput, Value: transformationFormat(t.Output())},
			{Label: console.WordLanguage, Value: console.Phrase(console.LanguageNames[string(t.Language)])},
			console.FactOf("Git", "Git", f.gitState(t)), console.ChangedFact(stored.At, stored.By),
		}}, transformationStepsSection(shown), transformationHistory(t, versions), uses},
	}, err
}

func transformationStepsSection(t catalogue.Transformation) console.Section {
	title := console.T(fmt.Sprintf("%d versijos žingsniai", t.Version), fmt.Sprintf("Steps of version %d", t.Version))
	table := &console.Table{
		Title: title, Columns: []lang.Text{stepWord, transformationInput, transformationOutput, toClassifiers.Label, stepStylesheet},
	}
	after := func(steps int) console.Cell {
		return transformationFormat(transform.Chain{Input: t.Input, Steps: t.Steps[:steps]}.Output())
	}
	for i, step := range t.Steps {
		kind, file := console.Phrase(stepKinds.Label(string(step.Kind))), console.Cell{}
		if step.Seal {
			kind.Hint = stepSeal
		}
		if step.Stylesheet != "" {
			file = console.Code(stylesheetName(t, i+1)).To(fmt.Sprintf("%s/stylesheet?version=%d&step=%d", toTransformation(t).Path, t.Version, i+1))
		}
		table.Rows = append(table.Rows, []console.Cell{kind, after(i), after(i + 1), console.Code(strings.Join(step.Classifiers, ", ")), file})
	}
	return console.Section{ID: "steps", Title: title, Table: table}
}

func transformationHistory(current catalogue.Transformation, versions []storedTransformation) console.Section {
	title, here := console.T("Versijų istorija", "Versions"), toTransformation(current).Path
	table := &console.Table{
		Title: title, Columns: []lang.Text{transformationVersion, transformationNote, console.T("Sukurta", "Made"), console.WordActions},
	}
	for _, s := range versions {
		query, restore := fmt.Sprintf("?version=%d", s.Entry.Version), console.Cell{}
		if s.Entry.Version != current.Version {
			restore = console.Links(console.Link{Label: console.T("Atkurti versiją", "Restore"), Path: here + "/steps" + query})
		}
		table.Rows = append(table.Rows, []console.Cell{
			console.Number(s.Entry.Version).To(here + query), console.Text(s.Entry.Note), console.ChangedFact(s.At, s.By).Value, restore,
		})
	}
	return console.Section{ID: "versions", Title: title, Table: table}
}

func stylesheetName(t catalogue.Transformation, step int) string {
	return fmt.Sprintf("%s-v%d-%d.xsl", t.ID, t.Version, step)
}

func (f *Screens) sendStylesheet(v *console.Visit) (console.Reply, error) {
	_, t, err := f.askedTransformation(v)
	step := console.Values(v.Request.URL.Query()).Int("step")
	if err != nil || step < 1 || step > len(t.Steps) || t.Steps[step-1].Stylesheet == "" {
		return nil, cmp.Or[error](err, fault.NotFound)
	}
	v.Note("file", stylesheetName(t, step))
	return console.File{Name: stylesheetName(t, step), MediaType: "application/xslt+xml", Data: []byte(t.Steps[step-1].Stylesheet)}, nil
}

func (f *Screens) testTransformation(v *console.Visit) (console.Form, error) {
	stored, err := f.transformationIn(v)
	t := stored.Entry
	return console.Form{
		Screen: console.Screen{Title: console.T("Transformacijos testavimas", "Test the transformation"), Back: toTransformation(t)},
		Submit: area.EntryTest,
		Fields: []console.Field{{
			Name: "data", Label: console.T("Pavyzdiniai duomenys", "Sample data"),
			Hint: transformationFormat(t.Input).Text, Input: console.Area, Required: true, Secret: true,
		}},
		Save: func(in console.Values) (console.Reply, error) {
			made, err := f.runTransformation(v, t, []byte(strings.TrimSpace(in.Get("data"))))
			if t.Output() == transform.PDF {
				return console.Document{Name: t.ID, MediaType: t.Output().MediaType(), Data: made}, err
			}
			return console.Again{{ID: "result", Title: console.T("Rezultatas", "Result"), Pre: string(made)}}, err
		},
	}, err
}

// runTransformation seals nothing, since staff choose what it prints. It may quote the data in its
// error's detail, which is shown and never logged.
func (f *Screens) runTransformation(v *console.Visit, t catalogue.Transformation, data []byte) ([]byte, error) {
	classifiers, err := f.EvidenceStore.Classifiers(v.Context(), t.Classifiers())
	if err != nil {
		return nil, err
	}
	made, err := f.tools.engine.Run(v.Context(), t.Unsealed(), engine.Job{
		Data: data, Language: t.Language, Classifiers: classifiers, Now: f.App.Now(),
	})
	if failure, ok := errors.AsType[*engine.Failure](err); ok {
		return nil, staff.ErrRunFailed.Saying(strings.TrimSuffix(failure.Error()+": "+failure.Detail, ": "))
	}
	return made, err
}
