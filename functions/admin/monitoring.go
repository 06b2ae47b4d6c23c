package admin

import (
	"net/url"

	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// What the monitoring screens say.
var (
	wordMoment  = console.T("Data ir laikas", "Date and time")
	wordEvent   = console.T("Įvykis", "Event")
	wordDetail  = console.T("Išsamiau", "Detail")
	wordEvents  = console.T("Įvykių istorija", "History")
	wordOutcome = console.T("Rezultatas", "Result")
	wordShow    = console.T("Peržiūrėti", "View")
	wordFetch   = console.T("Atsisiųsti", "Download")
)

// addMonitors is UC-ADM-MONITOR-01.
func (f *function) addMonitors() {
	for _, m := range f.app.Config.Admin.Monitoring {
		f.Menu(console.Monitoring, console.Plain(m.Name), m.URL)
	}
}

// inLogs is an id that leads an internal administrator to its lines in the log system.
func (f *function) inLogs(v *console.Visit, id string) console.Cell {
	if search := f.app.Config.Admin.LogSearchURL; search != "" && v.Admin.Kind() == staff.Internal {
		return console.Code(id).To(search + url.QueryEscape(id))
	}
	return console.Code(id)
}
