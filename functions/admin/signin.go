package admin

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/functions/admin/users"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	eIDPath         = console.SignInPath + "/eid"
	sessionResource = "SESSION"
)

// addSignIn is UC-ADM-AUTH-01.
func (f *function) addSignIn() {
	if f.App.Config.Sandbox {
		f.OpenForm(console.SignInPath, f.passwordForm)
	} else {
		f.Open(http.MethodGet, console.SignInPath, func(v *console.Visit) (console.Reply, error) { return f.signInScreen(v) })
	}
	f.Open(http.MethodPost, eIDPath, f.startSignIn)
	f.Resource(sessionResource).Post(console.SignOutPath, console.Anyone(), audit.SignOut, f.signOut)
}

// identify reads the administrator afresh for each request, so that any change acts at once.
func (f *function) identify(v *console.Visit) error {
	who, err := f.visitor(v)
	if err != nil {
		return err
	}
	if v.Admin, v.Employer, err = f.admit(v, who); errors.Is(err, staff.ErrNotAnAdministrator) {
		return f.refuseOnce(v, who, err)
	} else if err != nil {
		return err
	}
	// PostgreSQL keeps microseconds.
	if at := who.At.Truncate(time.Microsecond); at.After(v.Admin.SignedInAt) {
		return f.StaffStore.NoteSignIn(v.Context(), v.Admin.ID, at, v.RecordOf(audit.SignIn, sessionResource, ""))
	}
	return nil
}

// byAdmin stands in the audit trail where a provider's id would.
const byAdmin = "admin"

// maxNamedRefusals is how many tries of one sign-in are audited as a blocked administrator's. The
// rest are only logged, or blocking someone would not stop them from filling the trail.
const maxNamedRefusals = 20

// refuseOnce audits that someone who has signed in was turned away, once for each of their sign-ins.
func (f *function) refuseOnce(v *console.Visit, who signin.Identity, refusal error) error {
	person := who.Person[signin.PlatformID]
	tries, err := f.Redis.Count(v.Context(),
		"not an administrator "+person+" "+who.At.UTC().Format(time.RFC3339Nano), 1, f.App.Config.Lifetimes.Session)
	if tries > maxNamedRefusals {
		v.Admin = staff.Administrator{}
	}
	if err != nil || tries > 1 {
		return cmp.Or(err, refusal)
	}
	return f.auth.Failed(v.Visit, audit.Record{
		Actor: audit.Person(person), Subject: person, Details: audit.Details{Provider: byAdmin},
	}, refusal)
}

// visitor takes no session that another site started, or that came through a company's account.
func (f *function) visitor(v *console.Visit) (signin.Identity, error) {
	who, err := f.auth.Visitor(v.Visit, f.AdminConfig.Assurance)
	if err != nil {
		return signin.Identity{}, err
	}
	if who == nil || who.Pushed || who.Company != nil {
		return signin.Identity{}, signin.ErrSessionEnded
	}
	return *who, nil
}

// admit returns a known administrator even with a refusal, so that the refusal is audited.
func (f *function) admit(v *console.Visit, who signin.Identity) (a staff.Administrator, employer lang.Text, err error) {
	a, err = f.StaffStore.AdministratorByCode(v.Context(), who.Person[signin.LTPersonalCode])
	var institution area.StoredInstitution
	if err == nil && a.Kind() == staff.External {
		institution, err = evidencestore.Find[catalogue.Institution](v.Context(), f.EvidenceStore, a.Institution)
	}
	switch {
	case errors.Is(err, sqlstore.ErrMissing), a.Blocked, institution.Entry.Archived:
		err = staff.ErrNotAnAdministrator
	case err == nil && !who.At.After(a.SessionsFrom):
		err = signin.ErrSessionEnded
	}
	return a, institution.Entry.Name, err
}

// wanted returns the page that the visitor was on the way to, if that is one of ours.
func wanted(v *console.Visit) string {
	next := v.Request.URL.Query().Get("next")
	if _, err := url.Parse(next); err != nil || !strings.HasPrefix(next, topology.AdminPath) || strings.Contains(next, "..") {
		return topology.AdminPath
	}
	return next
}

func withWanted(v *console.Visit, path string) string {
	return path + "?" + url.Values{"next": {wanted(v)}}.Encode()
}

func (f *function) signInScreen(v *console.Visit) (console.Screen, error) {
	screen := console.Screen{Title: console.T("Administravimo portalas", "Administration portal"), Sections: []console.Section{{
		Title: console.T("Elektroninė tapatybė", "Electronic identity"),
		Text: console.T("Prisijunkite per banką, su elektroniniu parašu arba kortele.",
			"Sign in through a bank, or with an electronic signature or a card."),
		Actions: []console.Link{{Label: console.T("Prisijungti", "Sign in"), Path: withWanted(v, eIDPath), Post: true, Primary: true}},
	}}}
	who, err := f.visitor(v)
	if err == nil {
		_, _, err = f.admit(v, who)
	}
	if errors.Is(err, staff.ErrNotAnAdministrator) {
		screen.Warning = staff.ErrNotAnAdministrator.Message
	} else if !errors.Is(err, signin.ErrSessionEnded) {
		return screen, err
	}
	return screen, nil
}

func (f *function) startSignIn(v *console.Visit) (console.Reply, error) {
	return console.Raw(func(w *web.Visit) error {
		return f.auth.SignIn(w, f.AdminConfig.Assurance, wanted(v), withWanted(v, console.SignInPath))
	}), nil
}

func (f *function) passwordForm(v *console.Visit) (console.Form, error) {
	screen, err := f.signInScreen(v)
	screen.Sections = append(screen.Sections, console.Section{
		Title: console.T("Slaptažodis (tik bandomojoje aplinkoje)", "Password (only in the sandbox)"),
	})
	return console.Form{
		Screen: screen,
		Fields: []console.Field{
			{Name: "email", Label: users.WordEmail, Required: true},
			{Name: "password", Label: users.WordPassword, Input: console.Password, Required: true},
		},
		Submit: console.T("Prisijungti su slaptažodžiu", "Sign in with a password"),
		Save: func(in console.Values) (console.Reply, error) {
			reply, err := f.signInByPassword(v, in)
			return reply, f.auth.Failed(v.Visit, audit.Record{Details: audit.Details{Provider: byAdmin}}, err)
		},
	}, err
}

func (f *function) signInByPassword(v *console.Visit, in console.Values) (console.Reply, error) {
	a, err := f.StaffStore.AdministratorByEmail(v.Context(), in.Get("email"))
	if err != nil && !errors.Is(err, sqlstore.ErrMissing) {
		return nil, err
	}
	if !a.HasPassword(in.Get("password")) {
		return nil, signin.ErrWrongPassword
	}
	who := signin.Identity{
		Means: signin.TestPassword, Assurance: signin.Low, At: f.App.Now(), Person: signin.Resident(a.PersonalCode, a.FirstName, a.LastName),
	}
	if _, _, err := f.admit(v, who); err != nil {
		return nil, err
	}
	party, err := f.auth.Links.SQL.EnsureParty(v.Context(), who.At, who.Code(), "")
	if err != nil {
		return nil, err
	}
	who.Person[signin.PlatformID] = party.ID
	return console.Redirect{To: wanted(v)}, f.auth.Start(v.Visit, who)
}

func (f *function) signOut(v *console.Visit) (console.Reply, error) {
	return console.Redirect{To: console.SignInPath, Notice: console.T("Atsijungėte.", "You have signed out.")}, f.auth.End(v.Visit)
}
