package trail

import (
	"net/url"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const signInAuditPath = topology.AdminPath + "identity-audit"

var (
	signInService = console.T("Paslauga", "Service")
	signInSubject = console.T("Asmens platformos ID", "The subject's platform ID")
	signInEvents  = console.Legend[events.Type]{
		{events.SignInPrompted, console.Neutral, "Paprašyta patvirtinti", "Prompted"},
		{events.SignInIdentified, console.Neutral, "Tapatybė nustatyta", "Identified"},
		{events.SignInAllowed, console.Good, "Leista perduoti", "Allowed"},
		{events.SignInDenied, console.Caution, "Neleista perduoti", "Denied"},
		{events.SignInCollected, console.Good, "Duomenys paimti", "Collected"},
		{events.SessionRestored, console.Neutral, "Sesija atkurta", "Session restored"},
		{events.SessionEnded, console.Neutral, "Sesija užbaigta", "Session ended"},
		{events.SignInFailed, console.Bad, "Prisijungti nepavyko", "Failed"},
		{events.CodeUnlinked, console.Caution, "Kodas atsietas", "Code unlinked"},
	}
	signInColumns = []console.Column[audit.Record]{
		auditTimeColumn,
		{Label: console.WordEvent, Cell: func(r audit.Record) console.Cell { return signInEvents.Cell(r.Action) }},
		{Label: signInService, Cell: func(r audit.Record) console.Cell { return console.Text(r.Service) }},
		{Label: console.T("Prisijungimo būdas", "Provider"), Cell: func(r audit.Record) console.Cell { return console.Text(r.Details.Provider) }},
		{Label: signInSubject, Cell: func(r audit.Record) console.Cell {
			return console.Code(r.Subject).To(signInAuditPath + "?" + url.Values{"from": {""}, "subject": {r.Subject}}.Encode())
		}},
		{
			Label: console.T("Perduoti duomenys", "Released items"),
			Cell:  func(r audit.Record) console.Cell { return console.WordsCell(r.Details.Items) },
		},
		{Label: console.T("Klaida", "Error"), Cell: func(r audit.Record) console.Cell { return console.Code(r.Details.Error) }},
		{
			Label: console.T("Veikėjas", "Actor"), ExportOnly: true,
			Cell: func(r audit.Record) console.Cell { return console.Code(string(r.Actor)) },
		},
		{
			Label: console.T("Bilieto nuoroda", "Ticket reference"), ExportOnly: true,
			Cell: func(r audit.Record) console.Cell { return console.Code(r.Ticket) },
		},
	}
)

// AddSignInAudit adds the list of sign-ins.
func (f *Screens) AddSignInAudit() {
	title := console.T("Prisijungimai", "Sign-ins")
	services := console.Field{Name: "service", Label: signInService, Input: console.Select}
	for _, s := range f.SignInConfig.Services {
		services.Choices = append(services.Choices, console.Choice{Value: s.PID, Label: s.Name})
	}
	f.Menu(console.Services, title, signInAuditPath)
	f.Personal("SIGN_IN_AUDIT").Get(signInAuditPath,
		console.Rights{staff.IntSignInAuditMonitor}, func(v *console.Visit) (console.Reply, error) {
			return console.List[audit.Record]{
				Screen: console.Screen{Title: title}, Defaults: f.SinceToday(),
				Columns: signInColumns, Sort: "-time", Export: "sign-ins", PDF: f.PrintTable,
				Filters: console.WithPeriod(signInEvents.Filter("event", console.WordEvent),
					services, console.Field{Name: "subject", Label: signInSubject}),
				Page: func(q console.Query) ([]audit.Record, string, error) {
					filter := sqlstore.AuditFilter{Service: q.Get("service"), Subject: q.Get("subject")}
					for _, event := range signInEvents {
						if q.Allows("event", string(event.Value)) {
							filter.Actions = append(filter.Actions, event.Value)
						}
					}
					return f.auditPage(v, q, filter)
				},
			}.Show(v)
		})
}
