package signin

import (
	_ "embed"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

const maxHolderNameLength = 200

type mandatesView struct {
	Menu menu
	// Companies are those that the person heads, and Granted their mandates.
	Companies     []identity.Role
	Granted, Held []identity.Mandate
	RegisterDown  bool
	// Services are those that are for companies, by pid.
	Services map[string]lang.Text
	Form     identity.Mandate
	Problems problems
}

// ServiceName falls back on the pid of a service that has left the config.
func (m mandatesView) ServiceName(pid string) lang.Text {
	if name, ok := m.Services[pid]; ok {
		return name
	}
	return lang.Text{LT: pid}
}

//go:embed mandates.html
var mandatesHTML string

var mandatesPage = web.NewPage[mandatesView](mandatesHTML + menuHTML)

func (f *function) mandatesOf(v *web.Visit, who identity.Identity) (view mandatesView, err error) {
	today := f.Today().Format(time.DateOnly)
	view = mandatesView{
		Menu: menuOf(v, &who), Services: map[string]lang.Text{}, Problems: problems{},
		Form: identity.Mandate{ID: uuid.NewString(), From: today, Until: f.Today().AddDate(1, 0, 0).Format(time.DateOnly)},
	}
	for _, service := range f.Config.Services {
		if slices.Contains(service.Targets, identity.Business) && !service.RepresentativesOnly {
			view.Services[service.PID] = service.Name
		}
	}
	if view.Companies, view.RegisterDown, err = f.charges(v, who, identity.Business); err != nil {
		return view, err
	}
	for _, company := range view.Companies {
		granted, err := f.SQL.MandatesOf(v.Context(), company.Code().Text, today)
		if err != nil {
			return view, err
		}
		view.Granted = append(view.Granted, granted...)
	}
	if who.SpeaksForSelf() {
		view.Held, err = f.SQL.MandatesHeldBy(v.Context(), who.Person[identity.LTPersonalCode], today)
	}
	return view, err
}

func (f *function) showMandates(v *web.Visit, who identity.Identity) error {
	view, err := f.mandatesOf(v, who)
	if err != nil {
		return err
	}
	return mandatesPage.Show(v, view)
}

// changeMandates asks the company register each time whether the person is still the company's head.
func (f *function) changeMandates(v *web.Visit, who identity.Identity) error {
	view, err := f.mandatesOf(v, who)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(view.Companies, func(r identity.Role) bool { return r.Code().Text == v.Field("company") })
	if i < 0 && view.RegisterDown {
		return fault.RegisterDown
	} else if i < 0 {
		return fault.NotARepresentative
	}
	company := view.Companies[i]
	party, err := f.Party(v.Context(), company.Code(), "")
	if err != nil {
		return err
	}
	record := func(action events.Type, mandate string) audit.Record {
		return f.record(v, action, who.Person[identity.PlatformID], party.ID, audit.Details{Mandate: mandate})
	}

	if revoke := v.Field("revoke"); revoke != "" {
		err = f.SQL.RevokeMandate(v.Context(), company.Code().Text, record(events.MandateRevoked, revoke))
	} else if view.readForm(v, company, who.Assurance); len(view.Problems) > 0 {
		return mandatesPage.ShowWithStatus(v, http.StatusUnprocessableEntity, view)
	} else {
		err = f.SQL.GrantMandate(v.Context(), view.Form, record(events.MandateGranted, view.Form.ID))
	}
	if err != nil {
		return err
	}
	return v.Redirect(topology.MandatesPath)
}

func (m *mandatesView) readForm(v *web.Visit, company identity.Role, assurance identity.Assurance) {
	today, fresh := m.Form.From, m.Form.ID
	m.Form = identity.Mandate{
		ID: v.Field("id"), CompanyCode: company.Code().Text, CompanyName: company.Subject.Name(),
		Holder: identity.PersonalCode(strings.Join(strings.Fields(v.Field("holder")), "")), HolderName: strings.TrimSpace(v.Field("name")),
		Service: v.Field("service"), From: v.Field("from"), Until: v.Field("until"), Assurance: assurance,
	}
	// The form carries its own id, so that sending it twice grants one mandate.
	if uuid.Validate(m.Form.ID) != nil {
		m.Form.ID = fresh
	}
	isDay := func(text string) bool { _, err := time.Parse(time.DateOnly, text); return err == nil }
	_, codeErr := identity.ParsePersonalCode(string(m.Form.Holder))
	_, offered := m.Services[m.Form.Service]
	m.Problems.check("holder", codeErr == nil)
	m.Problems.check("name", identity.IsText(m.Form.HolderName, maxHolderNameLength))
	m.Problems.check("service", offered || m.Form.Service == "")
	m.Problems.check("from", isDay(m.Form.From) && m.Form.From >= today)
	m.Problems.check("until", isDay(m.Form.Until) && m.Form.Until >= m.Form.From)
}
