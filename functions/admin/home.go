package admin

import (
	"time"

	"github.com/vartai-gateway/vartai/functions/admin/users"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
)

// homeSpan is a stretch of time that the front page can show.
type homeSpan struct {
	console.Link
	layout string
	bars   int
	// start returns that of a bar. Bar 0 is the present one, and the earlier ones are negative.
	start func(now time.Time, bar int) time.Time
}

var (
	homeTitle = console.T("Pradžia", "Home")
	homeDay   = homeSpan{
		console.Link{Label: console.T("24 valandos", "24 hours"), Path: topology.AdminPath}, "15:04", 24, func(now time.Time, bar int) time.Time {
			return now.Truncate(time.Hour).Add(time.Duration(bar) * time.Hour)
		},
	}
	homeMonth = homeSpan{
		console.Link{Label: console.T("30 dienų", "30 days"), Path: topology.AdminPath + "month"},
		time.DateOnly, 30, func(now time.Time, bar int) time.Time {
			return time.Date(now.Year(), now.Month(), now.Day()+bar, 0, 0, 0, 0, now.Location())
		},
	}
)

// homeChart is shown to whoever holds any of its rights.
type homeChart struct {
	id     string
	title  lang.Text
	rights console.Rights
	series console.Legend[staffstore.Measure]
}

var homeCharts = []homeChart{
	{"failures", console.T("Nesėkmės", "Failures"), staff.Internal.Rights(), console.Legend[staffstore.Measure]{
		{staffstore.FailedExchanges, console.Bad, "Nepavykusios užklausos", "Failed requests"},
		{staffstore.DeadLetters, console.Caution, "Nepristatyti įvykiai", "Undelivered events"},
	}},
	{"backlog", console.T("Laukiantys darbai", "Backlog"), staff.Internal.Rights(), console.Legend[staffstore.Measure]{
		{staffstore.Backlog, console.Caution, "Ilgiausias laukimas, s", "Longest wait, s"},
	}},
	{"sign-ins", console.T("Prisijungimai", "Sign-ins"), console.Rights{staff.IntSignInAuditMonitor}, console.Legend[staffstore.Measure]{
		{staffstore.SignIns, console.Good, "Leista", "Allowed"}, {staffstore.SignInsDenied, console.Caution, "Neleista", "Denied"},
		{staffstore.SignInsLeft, console.Neutral, "Atšaukta neprisijungus", "Cancelled before signing in"},
	}},
	{"payments", console.T("Mokėjimai", "Payments"), console.Rights{staff.IntPaymentView}, console.Legend[staffstore.Measure]{
		{staffstore.PaymentsStarted, console.Neutral, "Pradėta", "Started"},
	}},
	// Stacked on the started ones, these would be counted twice.
	{"paid", console.T("Apmokėti mokėjimai", "Completed payments"), console.Rights{staff.IntPaymentView}, console.Legend[staffstore.Measure]{
		{staffstore.PaymentsPaid, console.Good, "Apmokėta", "Paid"},
	}},
	{
		"exchanges", console.T("Įrodymų užklausos", "Evidence requests"),
		console.Rights{staff.IntIncomingMonitor, staff.IntOutgoingMonitor}, console.Legend[staffstore.Measure]{
			{staffstore.Provisions, console.Good, "Gaunamos", "Incoming"}, {staffstore.Retrievals, console.Neutral, "Siunčiamos", "Outgoing"},
		},
	},
}

func (f *function) addHome() {
	r := f.Resource("HOME")
	f.Menu(console.Overview, homeTitle, topology.AdminPath)
	r.Get(homeDay.Path+"{$}", console.Anyone(), func(v *console.Visit) (console.Reply, error) { return f.showHome(v, homeDay) })
	r.Get(homeMonth.Path, staff.Internal.Rights(), func(v *console.Visit) (console.Reply, error) { return f.showHome(v, homeMonth) })
}

func (f *function) showHome(v *console.Visit, span homeSpan) (console.Reply, error) {
	screen := console.Screen{Title: homeTitle}
	if v.Admin.Kind() == staff.External { // the volumes are all institutions'
		screen.Sections = []console.Section{users.RightsSection(console.T("Jūsų teisės", "Your rights"), v.Admin)}
		return screen, nil
	}
	now, bounds := f.App.Now().In(vilnius.Zone()), make([]time.Time, span.bars+1)
	for i := range bounds {
		bounds[i] = span.start(now, i+1-span.bars)
	}
	volumes, err := f.StaffStore.Volumes(v.Context(), bounds)
	screen.Tabs = []console.Link{homeDay.Link, homeMonth.Link}
	for _, chart := range homeCharts {
		if v.Admin.May(chart.rights...) && (chart.id != "exchanges" || f.Exchanges != nil) {
			screen.Sections = append(screen.Sections, chart.section(volumes, span.layout))
		}
	}
	return screen, err
}

func (c homeChart) section(volumes []staffstore.Volume, layout string) console.Section {
	chart := &console.Chart{Title: c.title, Axis: console.T("Laikas", "Time"), Bars: make([]console.Bar, len(volumes))}
	section := console.Section{ID: c.id, Title: c.title, Chart: chart}
	for _, s := range c.series {
		total := 0
		for i, volume := range volumes {
			amount := int(volume.Amounts[s.Value])
			chart.Bars[i] = console.Bar{Label: volume.Start.Format(layout), Values: append(chart.Bars[i].Values, amount)}
			if s.Value == staffstore.Backlog {
				total = max(total, amount)
			} else {
				total += amount
			}
		}
		chart.Series = append(chart.Series, console.Series{Label: console.T(s.LT, s.EN), Tone: s.Tone})
		section.Figures = append(section.Figures, console.FactOf(s.LT, s.EN, console.Number(total)))
	}
	return section
}
