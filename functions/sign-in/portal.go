package signinpages

import (
	_ "embed"
	"errors"
	"net/http"
	"net/url"
	"slices"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

// What the catalogue and the person's own pages have in common.

//go:embed menu.html
var menuHTML string

// menu heads each of those pages.
type menu struct {
	// Name is empty if nobody is signed in.
	Name, Company string
	Path          string
	// ForSelf is false in a session that is held to another's role.
	ForSelf, Restored bool
}

func menuOf(v *web.Visit, who *signin.Identity) menu {
	v.Here = v.Request.URL.RequestURI()
	if who == nil {
		return menu{Path: v.Request.URL.Path}
	}
	return menu{who.Person.Name(), who.Company.Name(), v.Request.URL.Path, who.SpeaksForSelf(), who.IsRestored()}
}

// levelField asks one of the person's pages for a stronger sign-in than it needs itself.
const levelField = "assurance"

// signedIn guards a person's own pages. It has them sign in first if need be, and brings them back.
func (f *function) signedIn(handle func(*web.Visit, signin.Identity) error) web.Handler {
	return func(v *web.Visit) error {
		who, err := f.Sessions.Person(v)
		if err != nil {
			return err
		}
		least, changes := f.Config.OwnPages.Assurance, v.Request.Method == http.MethodPost
		if asked := signin.Assurance(v.Field(levelField)); asked.Meets(least) {
			least = asked
		}
		v.WayBack = v.Request.URL.RequestURI()
		switch {
		case who != nil && who.IsRestored() && (changes || !f.Config.MayLead(who.RestoredBy, v.Request.URL.Path)):
			v.WayBack = topology.CataloguePath
			return signin.ErrSessionRestored
		case who != nil && who.Assurance.Meets(least):
			return handle(v, *who)
		case who != nil && changes:
			return signin.ErrAssuranceTooLow
		case changes:
			return signin.ErrSessionEnded
		}
		return f.Sessions.Require(v, least, v.Request.URL.Path, "")
	}
}

// mayChange refuses to change what a stronger sign-in has set. The way back leads through such a sign-in.
func mayChange(v *web.Visit, who signin.Identity, setBy signin.Author) error {
	if who.MayChange(setBy) {
		return nil
	}
	v.WayBack = web.WithQuery(v.Request.URL.Path, url.Values{levelField: {string(setBy.Assurance)}})
	return signin.ErrSetMoreSurely
}

// startSignIn is section 2.3.2: the platform issues the ticket itself.
func (f *function) startSignIn(v *web.Visit, service *signinconfig.Service, next string) error {
	return f.Sessions.Begin(v, f.Config.PortalTicket(service, v.MarkBrowser(), next, f.Now()))
}

func (f *function) signOut(v *web.Visit) error {
	if err := f.Sessions.End(v); err != nil {
		return err
	}
	return v.Redirect(topology.CataloguePath)
}

// charges lists the roles in which a person may change what the platform keeps: their own data,
// their posts', their children's, and their companies' if the register names them. A mandate or a
// bank account is not enough. If a register is down it says so, and lists the rest.
func (f *function) charges(v *web.Visit, who signin.Identity, targets ...signin.Target) (roles []signin.Role, down bool, err error) {
	asking := signinconfig.Portal()
	asking.Targets, asking.Children, asking.RepresentativesOnly = targets, true, true
	roles, err = f.Roles(v.Context(), asking, signin.Request{}, who)
	if down = errors.Is(err, signin.ErrRegisterDown); down || errors.Is(err, signin.ErrNotARepresentative) {
		err = nil
	}
	return slices.DeleteFunc(roles, func(r signin.Role) bool { return asking.Policy().Trusts(r) != nil }), down, err
}

// record starts the audit record of something that a person does on these pages.
func (f *function) record(v *web.Visit, action events.Type, person, subject string, details audit.Details) audit.Record {
	return audit.Record{Action: action, Actor: audit.Person(person), Subject: subject, Details: details}.Stamped(v.Context(), f.Now())
}

// problems names the fields of a form that need mending.
type problems map[string]bool

func (p problems) check(field string, ok bool) {
	if !ok {
		p[field] = true
	}
}
