package providing

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// maxTrialDifference is the most bytes shown from where two runs part.
const maxTrialDifference = 300

var (
	trialSaved    = console.T("Išsaugotas testas", "Saved test")
	trialSource   = console.T("Pirminiai duomenys", "Source data")
	trialDocument = console.T("Dokumentas", "Document")
	trialRecordNo = console.T("Įrašas", "Record")
)

func (f *Screens) showTrial(v *console.Visit) (console.Reply, error) {
	trial, err := f.EvidenceStore.Trial(v.Context(), v.Wildcard("trial"))
	if err != nil {
		return nil, err
	}
	screen := console.Screen{
		Title:    console.T("Testo rezultatai", "Test results"),
		Back:     console.Link{Label: evidenceTypeDistributions, Path: console.At(evidenceTypePath, trial.EvidenceType) + "/distributions"},
		Sections: []console.Section{trialFacts(trial), trialFiles(trial)},
	}
	if trial.Saved {
		screen.State = console.Badge(console.Neutral, trialSaved)
		return screen, nil
	}
	screen.Actions = []console.Link{
		{
			Label: console.T("Išsaugoti rezultatus", "Save the results"), Path: console.At(trialPath, trial.ID) + "/save", Post: true, Primary: true,
		},
	}
	saved, err := f.EvidenceStore.SavedTrials(v.Context(), trial.EvidenceType)
	before, found := saved[trial.Distribution]
	if !found {
		screen.State = console.Badge(console.Neutral, console.T("Nėra su kuo palyginti", "Nothing to compare with"))
		return screen, err
	}
	changes, err := f.trialChanges(v, before.Outcome, trial.Outcome)
	if screen.State = console.Badge(console.Good, console.T("Pasikeitimų nėra", "No changes")); len(changes.Rows) > 0 {
		screen.State = console.Badge(console.Caution, console.T("Yra pasikeitimų", "Changed"))
		screen.Sections = append(screen.Sections, console.Section{ID: "changes", Title: changes.Title, Table: &changes})
	}
	screen.Sections[0].Facts = append(screen.Sections[0].Facts,
		console.FactOf("Palyginta su", "Compared with", console.Time(before.At).To(console.At(trialPath, before.ID))))
	return screen, err
}

func trialFacts(trial evidencestore.Trial) console.Section {
	found := console.Number(trial.Outcome.Found)
	if trial.Outcome.Found > maxTrialRecords {
		found.Hint = console.T(fmt.Sprintf("Testuoti pirmieji %d.", maxTrialRecords), fmt.Sprintf("The first %d were tested.", maxTrialRecords))
	}
	return console.Section{Facts: []console.Fact{
		console.FactOf("Atliktas", "Run", console.ChangedFact(trial.At, trial.By).Value),
		{Label: area.EntryFormat, Value: console.Phrase(distributionFormats.Label(trial.Outcome.DocumentType))},
		console.FactOf("Rasta įrašų", "Records found", found),
	}}
}

func trialFiles(trial evidencestore.Trial) console.Section {
	table := &console.Table{Title: console.T("Failai", "Files"), Columns: []lang.Text{trialRecordNo, trialDocument, trialSource}}
	for i := range trial.Outcome.Records {
		file := fmt.Sprintf("%s/file?record=%d&part=", console.At(trialPath, trial.ID), i)
		table.Rows = append(table.Rows, []console.Cell{
			console.Number(i + 1),
			console.Links(console.Link{Label: console.T("Atverti dokumentą", "Open the document"), Path: file + "document", NewTab: true}),
			console.Links(console.Link{Label: console.T("Atverti duomenis", "Open the data"), Path: file + "source", NewTab: true}),
		})
	}
	return console.Section{ID: "files", Title: table.Title, Table: table}
}

// trialChanges has a row for each thing that differs. Checksums decide, so it works after the files have expired.
func (f *Screens) trialChanges(v *console.Visit, before, now evidencestore.TrialOutcome) (console.Table, error) {
	table := console.Table{
		Title:   console.T("Pasikeitimai", "Changes"),
		Columns: []lang.Text{console.T("Kas pasikeitė", "What"), trialSaved, console.T("Šis testas", "This test")},
	}
	count := func(label lang.Text, was, is int) {
		if was != is {
			table.Rows = append(table.Rows, []console.Cell{console.Phrase(label), console.Number(was), console.Number(is)})
		}
	}
	var failures error
	compare := func(label lang.Text, place int, was, is evidence.File) {
		if was.SHA256 != is.SHA256 {
			cells, err := f.trialDifference(v, was, is)
			what := console.Phrase(console.T(fmt.Sprintf("%s Nr. %d", label.LT, place+1), fmt.Sprintf("%s %d", label.EN, place+1)))
			table.Rows, failures = append(table.Rows, append([]console.Cell{what}, cells...)), cmp.Or(failures, err)
		}
	}
	count(console.T("Transformacijos versija", "Version of the transformation"), before.Version, now.Version)
	count(console.T("Įrašų skaičius", "Number of records"), before.Found, now.Found)
	for i := range min(len(before.Records), len(now.Records)) {
		compare(trialSource, i, before.Records[i].Source, now.Records[i].Source)
		compare(trialDocument, i, before.Records[i].Content, now.Records[i].Content)
	}
	return table, failures
}

// trialDifference shows two files from just before the place where they part.
func (f *Screens) trialDifference(v *console.Visit, was, is evidence.File) ([]console.Cell, error) {
	old, errOld := f.Exchanges.Document(v.Context(), was)
	fresh, errFresh := f.Exchanges.Document(v.Context(), is)
	if err := cmp.Or(errOld, errFresh); errors.Is(err, evidence.ErrDocumentUnknown) {
		return []console.Cell{console.Phrase(console.T("Failas nebesaugomas", "The file is no longer kept")), {}}, nil
	} else if err != nil {
		return nil, err
	}
	same := 0
	for same < min(len(old), len(fresh)) && old[same] == fresh[same] {
		same++
	}
	excerpt := func(text []byte) console.Cell {
		from := text[max(same-maxTrialDifference/5, 0):]
		return console.Code(strings.ToValidUTF8(string(from[:min(len(from), maxTrialDifference)]), ""))
	}
	return []console.Cell{excerpt(old), excerpt(fresh)}, nil
}

func (f *Screens) showTrialFile(v *console.Visit) (console.Reply, error) {
	trial, err := f.EvidenceStore.Trial(v.Context(), v.Wildcard("trial"))
	query := console.Values(v.Request.URL.Query())
	place := query.Int("record")
	if err != nil || place < 0 || place >= len(trial.Outcome.Records) {
		return nil, cmp.Or[error](err, fault.NotFound)
	}
	part, file, mediaType := "document", trial.Outcome.Records[place].Document, trial.Outcome.DocumentType
	if query.Get("part") == "source" {
		part, file, mediaType = "source", trial.Outcome.Records[place].Source, trial.Outcome.SourceType
	}
	name := fmt.Sprintf("%s-%s-%d", trial.EvidenceType, part, place+1)
	v.Note("file", name)
	data, err := f.Exchanges.Document(v.Context(), file)
	return console.Document{Name: name, MediaType: mediaType, Data: data}, err
}

func (f *Screens) saveTrial(v *console.Visit) (console.Reply, error) {
	trial, err := f.EvidenceStore.Trial(v.Context(), v.Wildcard("trial"))
	if err != nil {
		return nil, err
	}
	trial.Saved = true
	return console.Saved(console.At(trialPath, trial.ID)),
		f.EvidenceStore.PutTrial(v.Context(), trial, v.Record(trial.EvidenceType+"/"+trial.ID))
}
