package providing

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	trialPath = topology.AdminPath + "distribution-tests/{trial}"
	// maxTrialRecords keeps a test within one request's time.
	maxTrialRecords = 5
)

// AddDistributionTests is UC-ADM-EVIDENCE-04. A run holds someone's data, so each look at one is audited.
func (f *Screens) AddDistributionTests() {
	manage, r := console.Rights{staff.IntEvidenceConfigManage}, f.Resource("DISTRIBUTION_TEST")
	r.Form(evidenceTypePath+"/test", manage, audit.Execute, f.trialForm)
	r.Download(trialPath, manage, audit.Preview, f.showTrial)
	r.Download(trialPath+"/file", manage, audit.Preview, f.showTrialFile)
	r.Post(trialPath+"/save", manage, audit.Update, f.saveTrial)
}

// distributionKey names a distribution by what a request chooses it by.
func distributionKey(d catalogue.Distribution) string {
	return strings.Join([]string{d.Format, string(d.Language), d.ConformsTo, d.Profile}, " ")
}

func (f *Screens) trialForm(v *console.Visit) (console.Form, error) {
	stored, err := f.changeableEvidenceType(v)
	t, place := stored.Entry, console.Values(v.Request.URL.Query()).Int("distribution")
	if err != nil || place < 0 || place >= len(t.Distributions) {
		return console.Form{}, cmp.Or[error](err, fault.NotFound)
	}
	d := t.Distributions[place]
	return console.Form{
		Screen: console.Screen{
			Title: console.T("Distribucijos testavimas", "Test the distribution"),
			Back:  console.Link{Label: t.Title, Path: toEvidenceType(t).Path + "/distributions"},
			State: console.Badge(console.Neutral,
				console.Plain(strings.TrimSpace(distributionFormats.Label(d.Format).LT+" "+strings.ToUpper(string(d.Language))))),
			Sections: []console.Section{
				{
					Text: console.T("Užklausa siunčiama tikram duomenų servisui ir įrašoma į audito žurnalą.",
						"The real data service is asked, and that is audited."),
				},
			},
		},
		Revision: stored.Number, Fields: trialFields(t), Submit: area.EntryTest,
		Save: func(in console.Values) (console.Reply, error) { return f.runTrial(v, t, d, trialQuestion(t, in)) },
	}, nil
}

func trialFields(t catalogue.EvidenceType) []console.Field {
	fields := []console.Field{
		{Name: "first_name", Label: console.T("Vardas", "First name"), Required: true},
		{Name: "last_name", Label: console.T("Pavardė", "Last name"), Required: true},
		{Name: "birthday", Label: console.T("Gimimo data", "Date of birth"), Input: console.Date, Required: true},
		{Name: "personal_code", Label: console.T("Asmens kodas arba ILTU kodas", "Personal code or ILTU code"), Required: !t.ByName},
		{Name: "eidas_code", Label: console.T("eIDAS kodas", "eIDAS identifier")},
	}
	if t.AboutCompany {
		fields = []console.Field{area.CompanyCodeField, {Name: "company_name", Label: console.WordName}}
	}
	if p := t.Preselection; p != nil && p.By == catalogue.ByList {
		fields = append(fields, console.Field{
			Name: "record", Label: console.T("Įrašo ID", "Record ID"),
			Hint: console.T("Palikite tuščią, kad pamatytumėte sąrašą.", "Leave it empty to see the list."),
		})
	} else if p != nil {
		fields = append(fields, console.Field{Name: "parameter", Label: p.Label, Hint: p.Hint, Required: true})
	}
	for i := range fields {
		fields[i].Secret = true
	}
	return fields
}

func trialQuestion(t catalogue.EvidenceType, in console.Values) dataservice.Question {
	return dataservice.Question{
		Subject: dataservice.Subject{
			PersonalCode: in.Get("personal_code"), EIDASCode: in.Get("eidas_code"), FirstName: in.Get("first_name"), LastName: in.Get("last_name"),
			Birthday: in.Get("birthday"), CompanyCode: in.Get("code"), CompanyName: in.Get("company_name"),
		},
		List:    t.Preselection != nil && t.Preselection.By == catalogue.ByList && in.Get("record") == "",
		Records: in["record"], Parameter: in.Get("parameter"),
	}
}

func (f *Screens) runTrial(
	v *console.Visit, t catalogue.EvidenceType, d catalogue.Distribution, q dataservice.Question,
) (console.Reply, error) {
	service, err := evidencestore.Find[catalogue.DataService](v.Context(), f.EvidenceStore, t.DataService)
	if err != nil {
		return nil, err
	}
	records, err := f.askForTrial(v, service.Entry, q)
	if err != nil {
		return nil, err
	}
	if q.List {
		return trialList(records), nil
	}
	trial := evidencestore.Trial{
		ID: uuid.NewString(), EvidenceType: t.ID, Distribution: distributionKey(d), At: f.App.Now(), By: v.Admin.Email,
	}
	if trial.Outcome, err = f.trialOutcome(v, service.Entry, d, records); err != nil {
		return nil, err
	}
	return console.Redirect{To: console.At(trialPath, trial.ID)}, f.EvidenceStore.PutTrial(v.Context(), trial, v.Record(t.ID+"/"+trial.ID))
}

// askForTrial returns at least one record, in an order that holds from run to run.
func (f *Screens) askForTrial(v *console.Visit, service catalogue.DataService, q dataservice.Question) ([]dataservice.Record, error) {
	if !f.Exchanges.Evidence.IsDataService(service.URL) {
		return nil, staff.ErrRunFailed.Saying("the data service's address is not under evidence.data_service_origins")
	}
	if err := f.noteTrialSubject(v, q.Subject); err != nil {
		return nil, err
	}
	records, err := f.tools.services.Ask(v.Context(), service.URL, q)
	if err != nil {
		return nil, staff.ErrRunFailed.Saying(err.Error())
	} else if len(records) == 0 {
		return nil, console.Problems{
			"": console.T("Duomenų servisas neturi šio subjekto įrašų.", "The data service has no records of this subject."),
		}
	}
	slices.SortFunc(records, func(a, b dataservice.Record) int { return cmp.Compare(a.ID, b.ID) })
	return records, nil
}

// noteTrialSubject lets the audit trail say whose data was asked for, by their platform id or else their name.
func (f *Screens) noteTrialSubject(v *console.Visit, subject dataservice.Subject) error {
	code := signin.Value{Item: signin.LTPersonalCode, Text: subject.PersonalCode}
	if subject.CompanyCode != "" {
		code = signin.Value{Item: signin.CompanyCode, Text: subject.CompanyCode}
	} else if code.Text == "" {
		v.Note("subject", subject.FirstName+" "+subject.LastName+" "+subject.Birthday)
		return nil
	}
	party, err := signinstore.New(f.SQL).EnsureParty(v.Context(), f.App.Now(), code, "")
	v.Note("subject", party.ID)
	return err
}

func trialList(records []dataservice.Record) console.Again {
	table := &console.Table{
		Title: console.T("Subjekto įrašai", "The subject's records"), Columns: []lang.Text{console.WordID, console.WordName},
	}
	for _, r := range records {
		table.Rows = append(table.Rows, []console.Cell{console.Code(r.ID), console.Phrase(r.Title)})
	}
	return console.Again{{ID: "records", Title: table.Title, Table: table}}
}

func (f *Screens) trialOutcome(
	v *console.Visit, service catalogue.DataService, d catalogue.Distribution, records []dataservice.Record,
) (_ evidencestore.TrialOutcome, err error) {
	var t catalogue.Transformation
	if d.Transformation != "" {
		if t, err = f.EvidenceStore.Transformation(v.Context(), d.Transformation); err != nil {
			return evidencestore.TrialOutcome{}, err
		}
	}
	outcome := evidencestore.TrialOutcome{
		SourceType: service.Format.MediaType(), DocumentType: d.Format, Version: t.Version, Found: len(records),
	}
	for _, r := range records[:min(len(records), maxTrialRecords)] {
		made, err := f.trialRecord(v, t, r.Content)
		if err != nil {
			return outcome, err
		}
		outcome.Records = append(outcome.Records, made)
	}
	return outcome, nil
}

// trialRecord runs a PDF's last step apart, to keep what goes into it.
func (f *Screens) trialRecord(v *console.Visit, t catalogue.Transformation, data []byte) (made evidencestore.TrialRecord, err error) {
	text, printing := t, t
	if printing.Steps = nil; t.Output() == transform.PDF {
		last := len(t.Steps) - 1
		text.Steps = t.Steps[:last]
		printing.Chain = transform.Chain{Input: text.Output(), Steps: t.Steps[last:]}
	}
	file, err := f.Exchanges.Keep(v.Context(), data)
	run := func(part catalogue.Transformation) evidence.File {
		if err == nil && len(part.Steps) > 0 {
			if data, err = f.runTransformation(v, part, data); err == nil {
				file, err = f.Exchanges.Keep(v.Context(), data)
			}
		}
		return file
	}
	made.Source = file
	made.Content = run(text)
	made.Document = run(printing)
	return made, err
}
