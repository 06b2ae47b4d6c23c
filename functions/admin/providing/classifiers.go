package providing

import (
	"maps"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/refresh"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	classifiersPath = topology.AdminPath + "classifiers"
	classifierPath  = classifiersPath + "/{classifier}"

	classifierSynced   = "sync"
	classifierUploaded = "upload"
)

type storedClassifier = evidencestore.Stored[catalogue.Classifier]

var (
	toClassifiers = console.Link{Label: console.T("Klasifikatoriai", "Classifiers"), Path: classifiersPath}

	classifierMethod   = console.T("Apdorojimo metodas", "Method")
	classifierPeriod   = console.T("Sinchronizavimo periodas, min.", "Synchronisation period, minutes")
	classifierLastSync = console.T("Paskutinis sinchronizavimas", "Last synchronised")
	classifierSyncNow  = console.T("Sinchronizuoti dabar", "Synchronise now")
	classifierMethods  = console.Choices{
		{Value: classifierSynced, Label: console.T("Sinchronizuojamas iš šaltinio", "Synchronised from a source")},
		{Value: classifierUploaded, Label: console.T("Įkeliamas iš failo", "Uploaded from a file")},
	}
)

// AddClassifiers is UC-ADM-CLASSIFIER-01 to 03.
func (f *Screens) AddClassifiers() {
	manage := console.Rights{staff.IntSystemManage}
	f.Menu(console.Configuration, toClassifiers.Label, classifiersPath)

	r := f.Resource("CLASSIFIER")
	r.Get(classifiersPath, manage, f.listClassifiers)
	r.Get(classifierPath, manage, f.showClassifier)
	r.Form(classifiersPath+area.NewSuffix, manage, audit.Create, func(v *console.Visit) (console.Form, error) {
		return f.classifierForm(v, console.Screen{
			Title: console.T("Naujas klasifikatorius", "New classifier"), Back: toClassifiers,
		}, storedClassifier{}), nil
	})
	r.Form(classifierPath+"/edit", manage, audit.Update, func(v *console.Visit) (console.Form, error) {
		stored, err := f.changeableClassifier(v)
		return f.classifierForm(v, console.Screen{
			Title: console.T("Klasifikatoriaus redagavimas", "Edit the classifier"), Back: toClassifier(stored.Entry),
		}, stored), err
	})
	r.Confirm(classifierPath+"/sync", manage, audit.Sync, f.syncClassifier)
	r.Confirm(classifierPath+"/delete", manage, audit.Delete, func(v *console.Visit) (console.Confirmation, error) {
		stored, err := f.changeableClassifier(v)
		return f.EntryDeletion(v, stored.Revision, toClassifier(stored.Entry), toClassifiers), err
	})
}

func toClassifier(c catalogue.Classifier) console.Link {
	return console.Link{Label: c.Name, Path: console.At(classifierPath, c.ID)}
}

func (f *Screens) changeableClassifier(v *console.Visit) (storedClassifier, error) {
	stored, err := evidencestore.Find[catalogue.Classifier](v.Context(), f.EvidenceStore, v.Wildcard("classifier"))
	if err == nil && stored.Entry.IsSystem() {
		return stored, staff.ErrRightLacking.Saying("a system classifier is changed only with vartai apply")
	}
	return stored, err
}

func classifierMethodOf(c catalogue.Classifier) console.Cell {
	switch {
	case c.IsSystem():
		return console.Phrase(console.T("Sisteminis", "System"))
	case c.Sync == nil:
		return console.Phrase(classifierMethods.Label(classifierUploaded))
	}
	return console.Phrase(classifierMethods.Label(classifierSynced))
}

func classifierPeriodOf(c catalogue.Classifier) console.Cell {
	if c.Sync == nil || c.Sync.Minutes == 0 {
		return console.Cell{}
	}
	return console.Number(c.Sync.Minutes)
}

func classifierRunOf(c catalogue.Classifier, runs map[string]sqlstore.Run) console.Cell {
	if c.Sync == nil {
		return console.Cell{}
	}
	run := runs[refresh.RunName(c.ID)]
	cell := console.Time(run.Started)
	if run.Failure != "" {
		cell.Tone, cell.Hint = console.Bad, console.T("Nepavyko: "+run.Failure, "Failed: "+run.Failure)
	}
	return cell
}

func (f *Screens) listClassifiers(v *console.Visit) (console.Reply, error) {
	runs, err := f.SQL.Runs(v.Context())
	if err != nil {
		return nil, err
	}
	return console.List[storedClassifier]{
		Screen: console.Screen{Title: toClassifiers.Label, Actions: []console.Link{
			{Label: console.T("Pridėti klasifikatorių", "Add a classifier"), Path: classifiersPath + area.NewSuffix, Primary: true},
		}},
		Filters: []console.Field{{Name: "id", Label: console.WordID}, {Name: "name", Label: console.WordName}},
		Columns: []console.Column[storedClassifier]{
			{
				Key: "id", Label: console.WordID,
				Cell: func(c storedClassifier) console.Cell { return console.Code(c.Entry.ID).To(toClassifier(c.Entry).Path) },
			},
			{Key: "name", Label: console.WordName, Cell: func(c storedClassifier) console.Cell { return console.Phrase(c.Entry.Name) }},
			{Key: "method", Label: classifierMethod, Cell: func(c storedClassifier) console.Cell { return classifierMethodOf(c.Entry) }},
			{Key: "period", Label: classifierPeriod, Cell: func(c storedClassifier) console.Cell { return classifierPeriodOf(c.Entry) }},
			{Key: "synced", Label: classifierLastSync, Cell: func(c storedClassifier) console.Cell { return classifierRunOf(c.Entry, runs) }},
		},
		Sort: "id", Export: "classifiers",
		All: func(q console.Query) ([]storedClassifier, error) {
			return area.EntriesWhere(f.Base, v, func(c catalogue.Classifier) bool {
				return q.Matches("id", c.ID) && q.Matches("name", c.Name.LT, c.Name.EN)
			})
		},
	}.Show(v)
}

func (f *Screens) showClassifier(v *console.Visit) (console.Reply, error) {
	stored, err := evidencestore.Find[catalogue.Classifier](v.Context(), f.EvidenceStore, v.Wildcard("classifier"))
	if err != nil {
		return nil, err
	}
	runs, err := f.SQL.Runs(v.Context())
	if err != nil {
		return nil, err
	}
	c := stored.Entry
	return console.List[string]{
		Screen:  classifierScreen(stored, runs),
		Filters: []console.Field{{Name: "q", Label: console.T("Kodas arba reikšmė", "Code or value")}},
		Columns: []console.Column[string]{
			{Key: "code", Label: area.EntryCode, Cell: console.Code},
			{
				Key: "lt", Label: console.T("Reikšmė (LT)", "Value (LT)"),
				Cell: func(code string) console.Cell { return console.Text(c.Values[code].LT) },
			},
			{
				Key: "en", Label: console.T("Reikšmė (EN)", "Value (EN)"),
				Cell: func(code string) console.Cell { return console.Text(c.Values[code].EN) },
			},
		},
		Sort: "code",
		All: func(q console.Query) ([]string, error) {
			return slices.DeleteFunc(slices.Sorted(maps.Keys(c.Values)), func(code string) bool {
				return !q.Matches("q", code, c.Values[code].LT, c.Values[code].EN)
			}), nil
		},
	}.Show(v)
}

func classifierScreen(stored storedClassifier, runs map[string]sqlstore.Run) console.Screen {
	c, here := stored.Entry, toClassifier(stored.Entry).Path
	screen := console.Screen{Title: c.Name, Back: toClassifiers}
	facts := []console.Fact{{Label: console.WordID, Value: console.Code(c.ID)}, {Label: classifierMethod, Value: classifierMethodOf(c)}}
	if c.Sync != nil {
		screen.Actions = []console.Link{{Label: classifierSyncNow, Path: here + "/sync", Primary: true}}
		facts = append(facts, console.FactOf("URL adresas", "URL", console.Code(c.Sync.URL)),
			console.Fact{Label: classifierPeriod, Value: classifierPeriodOf(c)},
			console.Fact{Label: classifierLastSync, Value: classifierRunOf(c, runs)})
	}
	if !c.IsSystem() {
		screen.Actions = append(screen.Actions, console.Link{Label: console.WordEdit, Path: here + "/edit"},
			console.Link{Label: area.EntryDelete, Path: here + "/delete", Danger: true})
	}
	screen.Sections = []console.Section{{ID: "facts", Facts: append(facts, console.ChangedFact(stored.At, stored.By))}}
	return screen
}

func (f *Screens) syncClassifier(v *console.Visit) (console.Confirmation, error) {
	stored, err := f.changeableClassifier(v)
	if err == nil && stored.Entry.Sync == nil {
		err = fault.NotFound
	}
	return console.Confirmation{
		Title: console.T("Sinchronizuoti klasifikatorių?", "Synchronise the classifier?"),
		Text: console.T("Reikšmės bus pakeistos šaltinio reikšmėmis. Tos, kurių šaltinyje nebėra, bus pašalintos.",
			"The source's values replace these. Any that it no longer has are removed."),
		Submit: classifierSyncNow, Back: toClassifier(stored.Entry), Revision: stored.Number,
		Do: func() (_ console.Reply, err error) {
			c, started := stored.Entry, f.App.Now()
			if c.Values, err = f.tools.refresher.Values(v.Context(), c.Sync.URL); err != nil {
				f.noteClassifierRun(v, c, started, err.Error())
				return nil, staff.ErrRunFailed.Saying(err.Error())
			}
			return f.saveClassifier(v, c, stored.Number, started)
		},
	}, err
}

func (f *Screens) saveClassifier(v *console.Visit, c catalogue.Classifier, revision int, started time.Time) (console.Reply, error) {
	reply, err := f.SaveEntry(v, c, revision, toClassifier(c).Path)
	if err == nil && c.Sync != nil {
		f.noteClassifierRun(v, c, started, "")
	}
	return reply, err
}

// noteClassifierRun only logs a failure, which must not hide how the run itself went.
func (f *Screens) noteClassifierRun(v *console.Visit, c catalogue.Classifier, started time.Time, failure string) {
	if err := f.SQL.RecordRun(v.Context(), refresh.RunName(c.ID), started, f.App.Now(), failure); err != nil {
		f.App.Log.WarnContext(v.Context(), "a synchronisation was not recorded", "classifier", c.ID, "cause", err)
	}
}
