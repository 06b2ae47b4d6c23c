package signinpages

import (
	"cmp"
	_ "embed"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const maxHolderNameLength = 200

type mandatesView struct {
	Menu menu
	// Companies are those that the person heads, and Granted their mandates.
	Companies     []signin.Role
	Granted, Held []signin.Mandate
	// Backed has, by id, the mandates that are not suspended.
	Backed       map[string]bool
	RegisterDown bool
	// Self is the person's code, and LastDay the latest on which a mandate of theirs can end.
	Self    signin.PersonalCode
	LastDay string
	// Services are those that are for companies, by pid.
	Services map[string]lang.Text
	Form     signin.Mandate
	Problems problems
}

// ServiceName falls back on the pid of a service that has left the config.
func (m mandatesView) ServiceName(pid string) lang.Text {
	if name, ok := m.Services[pid]; ok {
		return name
	}
	return lang.Text{LT: pid}
}

// IsSuspended is false of a mandate that the register did not answer about.
func (m mandatesView) IsSuspended(mandate signin.Mandate) bool {
	backed, known := m.Backed[mandate.ID]
	return known && !backed
}

// MayConfirm reports whether a mandate is suspended, and the person can take it over.
func (m mandatesView) MayConfirm(mandate signin.Mandate) bool {
	return mandate.Holder != m.Self && m.IsSuspended(mandate)
}

//go:embed mandates.html
var mandatesHTML string

var mandatesPage = web.NewPage[mandatesView](mandatesHTML + menuHTML)

func (f *function) mandatesOf(v *web.Visit, who signin.Identity) (view mandatesView, err error) {
	today, lastDay := f.Today().Format(time.DateOnly), f.Today().Add(f.Config.Lifetimes.Mandate).Format(time.DateOnly)
	view = mandatesView{
		Self: signin.PersonalCode(who.Person[signin.LTPersonalCode]), LastDay: lastDay,
		Menu: menuOf(v, &who), Services: map[string]lang.Text{}, Problems: problems{},
		Form: signin.Mandate{ID: uuid.NewString(), From: today, Until: min(f.Today().AddDate(1, 0, 0).Format(time.DateOnly), lastDay)},
	}
	for _, service := range f.Config.Services {
		if slices.Contains(service.Targets, signin.Business) && !service.RepresentativesOnly {
			view.Services[service.PID] = service.Name
		}
	}
	if view.Companies, view.RegisterDown, err = f.charges(v, who, signin.Business); err != nil {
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
		if view.Held, err = f.SQL.MandatesHeldBy(v.Context(), string(view.Self), today); err != nil {
			return view, err
		}
	}
	if view.Backed, err = f.Backed(v.Context(), slices.Concat(view.Held, view.Granted)); errors.Is(err, signin.ErrRegisterDown) {
		view.RegisterDown, err = true, nil
	}
	return view, err
}

func (f *function) showMandates(v *web.Visit, who signin.Identity) error {
	view, err := f.mandatesOf(v, who)
	if err != nil {
		return err
	}
	return mandatesPage.Show(v, view)
}

// changeMandates asks the company register each time whether the person is still the company's head.
func (f *function) changeMandates(v *web.Visit, who signin.Identity) error {
	view, err := f.mandatesOf(v, who)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(view.Companies, func(r signin.Role) bool { return r.Code().Text == v.Field("company") })
	if i < 0 && view.RegisterDown {
		return signin.ErrRegisterDown
	} else if i < 0 {
		return signin.ErrNotARepresentative
	}
	company := view.Companies[i]
	party, err := f.SQL.EnsureParty(v.Context(), f.Now(), company.Code(), "")
	if err != nil {
		return err
	}
	record := func(action events.Type, mandate string) audit.Record {
		return f.record(v, action, who.Person[signin.PlatformID], party.ID, audit.Details{Mandate: mandate})
	}

	if id := cmp.Or(v.Field("revoke"), v.Field("confirm")); id != "" {
		err = f.changeMandate(v, who, view, id, record)
	} else if view.readForm(v, company, who); len(view.Problems) > 0 {
		return mandatesPage.ShowWithStatus(v, http.StatusUnprocessableEntity, view)
	} else if !view.Form.FitsAmong(view.Granted) {
		err = signin.ErrTooManyMandates
	} else if err = f.Sessions.Afford(v.Context(), who, "mandates"); err == nil {
		err = f.SQL.GrantMandate(v.Context(), view.Form, record(events.MandateGranted, view.Form.ID))
	}
	if err != nil {
		return err
	}
	return v.Redirect(topology.MandatesPath)
}

// changeMandate revokes or confirms one of the company's. One that is gone already is no fault: the form came twice.
func (f *function) changeMandate(
	v *web.Visit, who signin.Identity, view mandatesView, id string, record func(events.Type, string) audit.Record,
) error {
	i := slices.IndexFunc(view.Granted, func(m signin.Mandate) bool { return m.ID == id && m.CompanyCode == v.Field("company") })
	if i < 0 {
		return nil
	}
	mandate := view.Granted[i]
	if err := mayChange(v, who, mandate.Author); err != nil {
		return err
	}
	if v.Field("revoke") != "" {
		if err := f.Sessions.Store.NoteRevoked(v.Context(), id, f.Config.Lifetimes.Collect+f.Config.Lifetimes.OpenIDToken); err != nil {
			return err
		}
		return f.SQL.RevokeMandate(v.Context(), mandate.CompanyCode, record(events.MandateRevoked, id))
	}
	confirmed, allowed := mandate.GrantedBy(who, view.LastDay)
	switch {
	case !allowed:
		return signin.ErrRoleRefused.Saying("nobody can confirm their own mandate")
	case !view.MayConfirm(mandate):
		return nil
	}
	return f.SQL.ConfirmMandate(v.Context(), confirmed, record(events.MandateConfirmed, id))
}

func (m *mandatesView) readForm(v *web.Visit, company signin.Role, head signin.Identity) {
	today, fresh := m.Form.From, m.Form.ID
	m.Form = signin.Mandate{
		ID: v.Field("id"), CompanyCode: company.Code().Text, CompanyName: company.Subject.Name(),
		Holder: signin.PersonalCode(strings.Join(strings.Fields(v.Field("holder")), "")), HolderName: strings.TrimSpace(v.Field("name")),
		Service: v.Field("service"), From: v.Field("from"), Until: v.Field("until"),
	}
	// The form carries its own id, so that sending it twice grants one mandate.
	if uuid.Validate(m.Form.ID) != nil {
		m.Form.ID = fresh
	}
	isDay := func(text string) bool { _, err := time.Parse(time.DateOnly, text); return err == nil }
	_, codeErr := signin.ParsePersonalCode(string(m.Form.Holder))
	_, offered := m.Services[m.Form.Service]
	m.Problems.check("holder", codeErr == nil)
	m.Problems.check("name", charset.IsText(m.Form.HolderName, maxHolderNameLength))
	m.Problems.check("service", offered || m.Form.Service == "")
	m.Problems.check("from", isDay(m.Form.From) && m.Form.From >= today)
	m.Problems.check("until", isDay(m.Form.Until) && m.Form.Until >= m.Form.From && m.Form.Until <= m.LastDay)
	granted, allowed := m.Form.GrantedBy(head, m.LastDay)
	if m.Problems.check("holder", allowed); len(m.Problems) == 0 {
		m.Form = granted
	}
}
