package requests

import (
	"cmp"
	"fmt"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/functions/admin/trail"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	serProcessesPath = topology.AdminPath + "ser-processes"
	serProcessPath   = serProcessesPath + "/{process}"
	serResource      = "SER_EVIDENCE"
	serAccessLimit   = 1000
)

var (
	toSERProcesses = console.Link{Label: console.T("SER gauti įrodymai", "SER evidence"), Path: serProcessesPath}
	serOperation   = console.T("Operacijos ID", "Operation ID")
	serEIDAS       = console.T("eIDAS ID", "eIDAS ID")

	serProcessColumns = []console.Column[*retrieve.Retrieval]{
		{Key: "number", Label: serOperation, Cell: func(r *retrieve.Retrieval) console.Cell { return console.Code(r.Number) }},
		{
			Key: "institution", Label: console.WordInstitution,
			Cell: func(r *retrieve.Retrieval) console.Cell { return console.Phrase(r.Order.Institution.Name) },
		},
		{Key: "state", Label: console.WordState, Cell: func(r *retrieve.Retrieval) console.Cell { return requestStages.Cell(r.Stage) }},
		{Key: "time", Label: console.WordMoment, Cell: func(r *retrieve.Retrieval) console.Cell { return console.Time(r.Confirmed) }},
		{
			Key: "name", Label: console.T("Vardas ir pavardė", "Name"),
			Cell: func(r *retrieve.Retrieval) console.Cell { return console.Text(evidence.Called(r.Order.Subject())) },
		},
		{
			Key: "born", Label: console.T("Gimimo data", "Date of birth"),
			Cell: func(r *retrieve.Retrieval) console.Cell { return console.Text(string(serPerson(r).Born)) },
		},
		{Label: serEIDAS, ExportOnly: true, Cell: func(r *retrieve.Retrieval) console.Cell { return console.Code(serPerson(r).EIDAS) }},
		{
			Key: "procedure", Label: console.T("Procedūra", "Procedure"),
			Cell: func(r *retrieve.Retrieval) console.Cell { return console.Phrase(r.Order.Procedure.Name) },
		},
		{
			Key: "documents", Label: console.T("Įrodymai", "Documents"),
			Cell: func(r *retrieve.Retrieval) console.Cell { return console.Number(len(r.Documents)) },
		},
		{
			Key: "until", Label: console.T("Galioja iki", "Available until"),
			Cell: func(r *retrieve.Retrieval) console.Cell { return console.Time(r.Until) },
		},
	}
)

// AddSERProcesses is UC-ADM-SER-01 and 02.
func (f *Screens) AddSERProcesses() {
	r, monitor := f.Personal(serResource), console.Rights{staff.IntSERMonitor, staff.ExtSERMonitor}
	f.Menu(console.Monitoring, toSERProcesses.Label, serProcessesPath)
	f.Owner("process", func(v *console.Visit, _ string) (string, error) {
		process, err := f.serProcess(v)
		if err != nil {
			return "", err
		}
		return process.Order.Institution.ID, nil
	})
	r.Get(serProcessesPath, monitor, f.listSERProcesses)
	r.Get(serProcessPath, monitor, f.showSERProcess)
	r.Download(serProcessPath+"/view", monitor, audit.Preview, func(v *console.Visit) (console.Reply, error) { return f.serDocument(v) })
	r.Download(serProcessPath+"/download", monitor, audit.Download, func(v *console.Visit) (console.Reply, error) {
		d, err := f.serDocument(v)
		return console.File{Name: d.Name + web.Extension(d.MediaType), MediaType: web.KnownType(d.MediaType), Data: d.Data}, err
	})
}

func serPerson(r *retrieve.Retrieval) *edm.Person { return cmp.Or(r.Order.Person, &edm.Person{}) }

// isSERProcess is false until the person has confirmed, because the institution learns nothing before that.
func isSERProcess(r *retrieve.Retrieval) bool { return r.Order.Simplified && !r.Confirmed.IsZero() }

func (f *Screens) serProcess(v *console.Visit) (*retrieve.Retrieval, error) {
	r, err := f.Exchanges.Retrievals.Get(v.Context(), v.Wildcard("process"))
	if err != nil || !isSERProcess(r) {
		return nil, cmp.Or[error](err, fault.NotFound)
	}
	r.Expire(f.App.Now()) // the tick that stores this may be late
	return r, nil
}

func (f *Screens) listSERProcesses(v *console.Visit) (console.Reply, error) {
	institutions, _, err := f.Institutions(v)
	if err != nil {
		return nil, err
	}
	var readers map[string]string
	return console.List[*retrieve.Retrieval]{
		Screen: console.Screen{Title: toSERProcesses.Label}, Sort: "-time",
		Owner: func(r *retrieve.Retrieval) string { return r.Order.Institution.ID },
		Filters: []console.Field{
			{Name: "number", Label: serOperation}, {Name: "first_name", Label: console.T("Vardas", "First name")},
			{Name: "last_name", Label: console.T("Pavardė", "Last name")},
			{Name: "eidas", Label: serEIDAS}, {Name: "institution", Label: console.WordInstitution, Input: console.Select, Choices: institutions},
		},
		Columns: append(console.LinkedFirst(serProcessColumns,
			func(r *retrieve.Retrieval) string { return console.At(serProcessPath, r.ID) }), console.Column[*retrieve.Retrieval]{
			Key: "reader", Label: console.T("Atsisiuntė", "Opened by"),
			Cell: func(r *retrieve.Retrieval) console.Cell { return console.Text(readers[r.ID]) },
		}),
		All: func(q console.Query) ([]*retrieve.Retrieval, error) {
			found, err := f.findSERProcesses(v, q)
			if len(found) > 0 {
				readers, err = f.SQL.LastReaders(v.Context(), serResource, found[0].Created)
			}
			return found, err
		},
	}.Show(v)
}

// findSERProcesses returns the oldest first. Anonymisation keeps them few enough to sort in memory.
func (f *Screens) findSERProcesses(v *console.Visit, q console.Query) (found []*retrieve.Retrieval, _ error) {
	for r, err := range f.Exchanges.Retrievals.List(v.Context(), evidencestore.ExchangeFilter{ForStaff: true, OldestFirst: true}) {
		if err != nil {
			return nil, err
		}
		if who := serPerson(r); isSERProcess(r) && q.Allows("institution", r.Order.Institution.ID) && q.Matches("number", r.Number) &&
			q.Matches("first_name", who.GivenName) && q.Matches("last_name", who.FamilyName) && q.Matches("eidas", who.EIDAS) {
			found = append(found, r)
		}
	}
	return found, nil
}

func (f *Screens) showSERProcess(v *console.Visit) (console.Reply, error) {
	r, err := f.serProcess(v)
	if err != nil {
		return nil, err
	}
	sections := []console.Section{{ID: "summary", Facts: console.FactsOf(serProcessColumns, r)}}
	for i, requirement := range r.Order.Procedure.Requirements {
		if section := serDocuments(r, i, requirement); len(section.Table.Rows) > 0 {
			sections = append(sections, section)
		}
	}
	accesses, err := f.SQL.AuditRecords(v.Context(), sqlstore.AuditFilter{
		Actions: []events.Type{events.AdminActed}, Terms: audit.Terms{Exchange: r.ID},
	}, serAccessLimit)
	sections = append(sections, console.TableSection("accesses", console.T("Prieigos istorija", "Access history"),
		[]lang.Text{
			console.WordMoment, trail.AuditUser, trail.AuditAction, console.T("Dokumentas", "Document"),
		}, accesses, func(a audit.Record) []console.Cell {
			return []console.Cell{
				console.Time(a.Time), trail.AuditWho(a), trail.AuditActions.Cell(a.Details.Admin.Action),
				console.Code(a.Details.Admin.Body["document"]),
			}
		}))
	return console.Screen{
		Title: console.T("SER procesas", "SER process"), Back: toSERProcesses, State: requestStages.Cell(r.Stage), Sections: sections,
	}, err
}

// serDocuments lists those that meet a requirement, each followed by what was made of it.
func serDocuments(r *retrieve.Retrieval, index int, requirement catalogue.Requirement) console.Section {
	table := &console.Table{
		Title:   requirement.Name,
		Columns: []lang.Text{console.WordID, console.WordName, console.T("Formatas", "Format"), requestCountry, console.WordActions},
	}
	for _, d := range r.Documents {
		q := r.Queries[d.Query]
		add := func(id string, name lang.Text, part evidence.Part) {
			var actions console.Cell
			if here := console.At(serProcessPath, r.ID); r.Stage == retrieve.Ready {
				actions = console.Links(console.Link{Label: console.WordShow, Path: here + "/view?document=" + id, NewTab: true},
					console.Link{Label: console.WordFetch, Path: here + "/download?document=" + id})
			}
			title := console.Cell{Text: name, Hint: evidence.Phrase(d.Provider.Names)}
			table.Rows = append(table.Rows, []console.Cell{console.Code(id), title, console.Text(part.MediaType), console.Text(q.Country), actions})
		}
		if q.Requirement == requirement.ID {
			add(d.ID, evidence.Phrase(q.Type.Titles), d.Original)
			for _, made := range d.Made {
				add(made.ID, console.Plain(made.Name), made.Part)
			}
		}
	}
	return console.Section{ID: fmt.Sprint("requirement-", index+1), Title: requirement.Name, Table: table}
}

// serDocument returns nothing until the access is in the audit trail.
func (f *Screens) serDocument(v *console.Visit) (document console.Document, _ error) {
	process, err := f.serProcess(v)
	if err != nil {
		return document, err
	}
	id := v.Field("document")
	v.Note("document", id)
	// The file is read inside the change, so that one which cannot be had is not audited as shown.
	_, err = f.Exchanges.Retrievals.Update(v.Context(), process.ID, func(r *retrieve.Retrieval) error {
		part, err := r.Download(audit.Administrator(v.Admin.ID), id, f.App.Now())
		if err != nil {
			return err
		}
		r.Audit = append(r.Audit, v.Record(r.ID))
		document = console.Document{Name: "evidence-" + id, MediaType: part.MediaType}
		document.Data, err = f.Exchanges.Document(v.Context(), part.File)
		return err
	})
	return document, err
}
