package trail

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	auditPath        = topology.AdminPath + "action-audit"
	auditRecordPath  = auditPath + "/{record}"
	auditExportLimit = 5000
)

// What the lists of administrators' actions say.
var (
	toAudit       = console.Link{Label: console.T("Administratorių veiksmai", "Administrators' actions"), Path: auditPath}
	AuditUser     = console.T("Naudotojas", "User")
	AuditAction   = console.T("Veiksmo tipas", "Action")
	auditResource = console.T("Resurso tipas", "Resource type")
	auditID       = console.T("Resurso ID", "Resource ID")
	auditAddress  = console.T("IP adresas", "IP address")

	auditStatuses = console.Legend[audit.Status]{
		{audit.Succeeded, console.Good, "Pavyko", "Succeeded"}, {audit.Failed, console.Bad, "Nepavyko", "Failed"},
	}
	AuditActions = console.Legend[audit.Action]{
		{audit.Create, "", "Sukūrimas", "Create"}, {audit.Update, "", "Atnaujinimas", "Update"}, {audit.Delete, "", "Ištrynimas", "Delete"},
		{audit.Enable, "", "Įjungimas", "Enable"}, {audit.Disable, "", "Išjungimas", "Disable"}, {audit.Archive, "", "Archyvavimas", "Archive"},
		{audit.Execute, "", "Vykdymas", "Execute"}, {audit.Sync, "", "Sinchronizavimas", "Synchronise"},
		{audit.Export, "", "Eksportavimas", "Export"},
		{audit.Preview, "", "Dokumento peržiūra", "Preview"}, {audit.Download, "", "Atsisiuntimas", "Download"},
		{audit.SignIn, "", "Prisijungimas", "Sign-in"}, {audit.SignOut, "", "Atsijungimas", "Sign-out"},
		{audit.Draft, "", "Formos pildymas", "Draft"}, {audit.View, "", "Puslapio atvėrimas", "Open a page"},
	}

	auditTimeColumn = console.Column[audit.Record]{
		Key: "time", Label: console.WordMoment, Cell: func(r audit.Record) console.Cell { return console.Time(r.Time) },
	}
	auditColumns = []console.Column[audit.Record]{
		auditTimeColumn,
		{Label: AuditUser, Cell: AuditWho},
		{Label: AuditAction, Cell: func(r audit.Record) console.Cell { return AuditActions.Cell(r.Details.Admin.Action) }},
		{Label: auditResource, Cell: func(r audit.Record) console.Cell { return console.Text(r.Details.Admin.Resource) }},
		{Label: auditID, Cell: func(r audit.Record) console.Cell { return console.Code(r.Details.Admin.ResourceID) }},
		{Label: auditAddress, Cell: func(r audit.Record) console.Cell { return console.Text(r.Details.Admin.IP) }},
		{Label: console.WordOutcome, Cell: func(r audit.Record) console.Cell { return auditStatuses.Cell(r.Details.Admin.Status) }},
		{
			Label: console.T("Klaida", "Error"), ExportOnly: true,
			Cell: func(r audit.Record) console.Cell { return console.Code(r.Details.Admin.Error) },
		},
		{
			Label: console.T("Užklausos kelias", "Request path"), ExportOnly: true,
			Cell: func(r audit.Record) console.Cell { return console.Code(r.Details.Admin.Path) },
		},
		{
			Label: console.WordInstitution, ExportOnly: true, Cell: func(r audit.Record) console.Cell { return console.Code(r.Details.Institution) },
		},
		{Label: console.WordID, ExportOnly: true, Cell: func(r audit.Record) console.Cell { return console.Code(r.ID) }},
	}
)

// AddAudit is UC-ADM-AUDIT-01 and 02.
func (f *Screens) AddAudit() {
	r, monitor := f.Personal("AUDIT"), console.Rights{staff.IntAdminAuditMonitor}
	f.Menu(console.Monitoring, toAudit.Label, auditPath)
	r.Get(auditPath, monitor, f.listAudit)
	r.Get(auditRecordPath, monitor, f.showAuditRecord)
}

// AuditWho names the administrator in a record.
func AuditWho(r audit.Record) console.Cell {
	return console.Text(strings.TrimSpace(r.Details.Admin.User + " " + r.Details.Admin.Name))
}

// auditPage reads the page of the trail that a list asks for.
func (f *Screens) auditPage(v *console.Visit, q console.Query, filter sqlstore.AuditFilter) ([]audit.Record, string, error) {
	filter.From, filter.Until = console.PeriodOf(q)
	filter.After, filter.OldestFirst = q.After, !q.Descending
	records, err := f.SQL.AuditRecords(v.Context(), filter, q.Limit+1)
	if len(records) <= q.Limit {
		return records, "", err
	}
	return records[:q.Limit], records[q.Limit-1].ID, err
}

func (f *Screens) auditFilters(v *console.Visit) ([]console.Field, error) {
	users := console.Field{Name: "user", Label: AuditUser, Input: console.Select}
	admins, err := f.StaffStore.Administrators(v.Context())
	for _, a := range admins {
		users.Choices = append(users.Choices, console.Choice{
			Value: string(audit.Administrator(a.ID)), Label: console.Plain(a.Email + " " + a.Name()),
		})
	}
	resources, named := console.Field{Name: "resource", Label: auditResource, Input: console.Select}, map[string]bool{}
	for _, route := range f.Routes() {
		named[route.Resource] = true
	}
	delete(named, "")
	for _, name := range slices.Sorted(maps.Keys(named)) {
		resources.Choices = append(resources.Choices, console.Choice{Value: name, Label: console.Plain(name)})
	}
	return console.WithPeriod(users, AuditActions.Filter("action", AuditAction), resources, console.Field{Name: "id", Label: auditID},
		console.Field{Name: "address", Label: auditAddress}, auditStatuses.Filter("status", console.WordOutcome)), err
}

func (f *Screens) listAudit(v *console.Visit) (console.Reply, error) {
	filters, err := f.auditFilters(v)
	if err != nil {
		return nil, err
	}
	signed, err := f.SQL.LastCheckpoint(v.Context())
	if err != nil {
		return nil, err
	}
	chain := console.Section{
		ID:    "chain",
		Facts: []console.Fact{console.FactOf("Žurnalas paskutinį kartą pasirašytas", "The trail was last signed", console.Time(signed.Time))},
	}
	return console.List[audit.Record]{
		Screen: console.Screen{Title: toAudit.Label, Sections: []console.Section{chain}}, Filters: filters, Defaults: f.SinceToday(),
		Columns: console.LinkedFirst(auditColumns, func(r audit.Record) string { return console.At(auditRecordPath, r.ID) }),
		Sort:    "-time", Export: "action-audit", ExportLimit: auditExportLimit, PDF: f.PrintTable,
		Page: func(q console.Query) ([]audit.Record, string, error) {
			return f.auditPage(v, q, sqlstore.AuditFilter{
				Actions: []events.Type{events.AdminActed}, Actor: audit.Actor(q.Get("user")), Terms: audit.Terms{
					ActionType: q.Get("action"), Resource: q.Get("resource"), ResourceID: q.Get("id"), Address: q.Get("address"), Status: q.Get("status"),
				},
			})
		},
	}.Show(v)
}

func (f *Screens) showAuditRecord(v *console.Visit) (console.Reply, error) {
	r, err := f.SQL.AuditRecord(v.Context(), v.Wildcard("record"))
	if err != nil || r.Details.Admin == nil { // the other records need another right
		return nil, cmp.Or[error](err, fault.NotFound)
	}
	body := r.Details.Admin.Body
	return console.Screen{Title: console.T("Audito įrašas", "Audit record"), Back: toAudit, Sections: []console.Section{
		{ID: "summary", Facts: append(console.FactsOf(auditColumns, r), console.FactOf("Užklausos ID", "Request ID", f.InLogs(v, r.RequestID)))},
		console.TableSection("body", console.T("Užklausos turinys", "Request body"),
			[]lang.Text{console.T("Laukas", "Field"), console.T("Reikšmė", "Value")},
			slices.Sorted(maps.Keys(body)), func(name string) []console.Cell {
				return []console.Cell{console.Code(name), console.Text(body[name])}
			}),
	}}, nil
}
