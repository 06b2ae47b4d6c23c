package portals

import (
	"cmp"
	"strings"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/functions/admin/requests"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	portalsPath = topology.AdminPath + "portals"
	portalPath  = portalsPath + "/{portal}"
)

type storedPortal = evidencestore.Stored[catalogue.Portal]

var (
	portalViewers  = console.Rights{staff.IntPortalView, staff.ExtPortalView}
	portalManagers = console.Rights{staff.IntPortalManage, staff.ExtPortalManage}

	toPortals        = console.Link{Label: console.T("Procedūrų portalai", "Procedure portals"), Path: portalsPath}
	portalProcedures = console.T("Susietos procedūros", "Linked procedures")
	portalOrigins    = console.T("Leidžiami grįžimo serveriai", "Allowed callback origins")

	portalEffects = map[catalogue.State]lang.Text{
		catalogue.Enabled: console.T("Portalas ir visos jo procedūros galės prašyti įrodymų.",
			"The portal and all its procedures will be able to ask for evidence."),
		catalogue.Disabled: console.T(
			"Portalas ir visos jo procedūros nebegalės prašyti įrodymų. Jo prieigos žetonai ir SER nuorodos nustos veikti.",
			"The portal and all its procedures will no longer be able to ask for evidence. Its tokens and SER links will stop working."),
		catalogue.Archived: console.T("Portalas ir visos jo procedūros nustos veikti. Šio veiksmo atšaukti negalima.",
			"The portal and all its procedures will stop working. This cannot be undone."),
	}
)

// AddPortals is UC-ADM-PORTAL-01 to 04, and 08.
func (f *Screens) AddPortals() {
	f.Menu(console.Configuration, toPortals.Label, portalsPath)
	f.Owner("portal", f.portalOwner)

	r := f.Resource("PORTAL")
	r.Get(portalsPath, portalViewers, f.listPortals)
	r.Get(portalPath, portalViewers, f.showPortal)
	r.Form(portalsPath+area.NewSuffix, portalManagers, audit.Create, func(v *console.Visit) (console.Form, error) {
		fresh := storedPortal{Entry: catalogue.Portal{Institution: v.Admin.Institution, State: catalogue.Enabled, SignIn: true}}
		return f.portalForm(v, console.Screen{Title: console.T("Naujas procedūrų portalas", "New procedure portal"), Back: toPortals}, fresh)
	})
	r.Form(portalPath+"/edit", portalManagers, audit.Update, func(v *console.Visit) (console.Form, error) {
		stored, err := f.changeablePortal(v)
		if err != nil {
			return console.Form{}, err
		}
		return f.portalForm(v, console.Screen{Title: console.T("Portalo redagavimas", "Edit the portal"), Back: toPortal(stored.Entry)}, stored)
	})
	for _, m := range area.EntryMoves {
		rights := portalManagers
		if m.To == catalogue.Archived {
			rights = console.Rights{staff.IntPortalManage}
		}
		r.Confirm(portalPath+m.Suffix, rights, m.Action, func(v *console.Visit) (console.Confirmation, error) {
			stored, err := f.changeablePortal(v)
			if err == nil && stored.Entry.State == catalogue.Disabled && !v.Admin.MayLift(stored.Entry.DisabledByInstitution) {
				err = staff.ErrSetByPlatform
			}
			stored.Entry.State, stored.Entry.DisabledByInstitution = m.To, m.To == catalogue.Disabled && v.Admin.Kind() == staff.External
			return f.ConfirmMove(v, m, stored.Entry, stored.Number, portalEffects[m.To], toPortal(stored.Entry), toPortals), err
		})
	}

	keys := f.Resource("PORTAL_API_KEY")
	keys.Get(portalPath+"/api", portalManagers, f.showPortalAccess)
	keys.Confirm(portalPath+"/api/key", portalManagers, audit.Create, f.renewPortalKey)
}

func (f *Screens) portalOwner(v *console.Visit, id string) (string, error) {
	stored, err := evidencestore.Find[catalogue.Portal](v.Context(), f.EvidenceStore, id)
	return stored.Entry.Institution, err
}

func (f *Screens) portalIn(v *console.Visit) (storedPortal, error) {
	return evidencestore.Find[catalogue.Portal](v.Context(), f.EvidenceStore, v.Wildcard("portal"))
}

func (f *Screens) changeablePortal(v *console.Visit) (storedPortal, error) {
	stored, err := f.portalIn(v)
	if stored.Entry.State == catalogue.Archived {
		return stored, evidence.ErrArchived
	}
	return stored, err
}

func toPortal(p catalogue.Portal) console.Link {
	return console.Link{Label: p.Name, Path: console.At(portalPath, p.ID)}
}

func (f *Screens) listPortals(v *console.Visit) (console.Reply, error) {
	institutions, _, err := f.Institutions(v)
	if err != nil {
		return nil, err
	}
	return console.List[storedPortal]{
		Screen: console.Screen{Title: toPortals.Label, Actions: []console.Link{
			{Label: console.T("Pridėti procedūrų portalą", "Add a procedure portal"), Path: portalsPath + area.NewSuffix, Primary: true},
		}},
		Filters: []console.Field{{Name: "id", Label: console.WordID}, {Name: "name", Label: console.WordName}},
		Columns: []console.Column[storedPortal]{
			{Key: "id", Label: console.WordID, Cell: func(p storedPortal) console.Cell { return console.Code(p.Entry.ID) }},
			{
				Key: "name", Label: console.WordName,
				Cell: func(p storedPortal) console.Cell { return console.Phrase(p.Entry.Name).To(toPortal(p.Entry).Path) },
			},
			{
				Key: "institution", Label: console.WordInstitution,
				Cell: func(p storedPortal) console.Cell { return console.Phrase(institutions.Label(p.Entry.Institution)) },
			},
			{
				Key: "description", Label: area.EntryDescription,
				Cell: func(p storedPortal) console.Cell { return console.Phrase(p.Entry.Description) },
			},
			{Key: "procedures", Label: portalProcedures, Cell: func(p storedPortal) console.Cell { return console.Number(len(p.Entry.Procedures)) }},
			{Key: "changed", Label: console.WordChanged, Cell: func(p storedPortal) console.Cell { return console.Time(p.At) }},
			{Key: "state", Label: console.WordState, Cell: func(p storedPortal) console.Cell { return area.EntryState(p.Entry.State) }},
		},
		Sort: "-changed", Export: "portals",
		Owner: func(p storedPortal) string { return p.Entry.Institution },
		All: func(q console.Query) ([]storedPortal, error) {
			return area.EntriesWhere(f.Base, v, func(p catalogue.Portal) bool {
				return q.Matches("id", p.ID) && q.Matches("name", p.Name.LT, p.Name.EN)
			})
		},
	}.Show(v)
}

// portalScreen is one of a portal's tabs.
func portalScreen(v *console.Visit, p catalogue.Portal, sections ...console.Section) console.Screen {
	here := toPortal(p).Path
	actions := area.EntryActions(here, p.State)
	var warning lang.Text
	switch {
	case p.State != catalogue.Disabled:
	case !v.Admin.MayLift(p.DisabledByInstitution):
		actions, warning = actions[:1], console.T("Portalą išjungė platformos administratoriai. Įjungti jį gali tik jie.",
			"The platform's administrators disabled this portal. Only they can enable it.")
	case p.DisabledByInstitution && v.Admin.Kind() == staff.Internal:
		actions = append(actions, console.Link{
			Label: console.T("Neleisti institucijai įjungti", "Keep the institution from enabling it"), Path: here + "/disable",
		})
	}
	return console.Screen{
		Title: p.Name, Back: toPortals, State: area.EntryState(p.State), Warning: warning, Actions: actions, Sections: sections,
		Tabs: []console.Link{
			{Label: console.T("Portalo informacija", "Portal details"), Path: here},
			{Label: portalProcedures, Path: here + "/procedures"},
			{Label: console.T("API prieiga", "API access"), Path: here + "/api"},
			{Label: console.T("Istorija", "History"), Path: requests.OutgoingPath + "?portal=" + p.ID},
		},
	}
}

func (f *Screens) showPortal(v *console.Visit) (console.Reply, error) {
	stored, err := f.portalIn(v)
	if err != nil {
		return nil, err
	}
	p := stored.Entry
	institutions, _, err := f.Institutions(v)
	return portalScreen(v, p, console.Section{ID: "facts", Facts: []console.Fact{
		{Label: console.WordID, Value: console.Code(p.ID)},
		{
			Label: console.WordInstitution,
			Value: console.Phrase(institutions.Label(p.Institution)).To(console.At(area.InstitutionPath, p.Institution)),
		},
		{Label: area.PortalSignIn, Value: console.YesNo(p.SignIn)},
		{Label: portalOrigins, Value: console.Code(strings.Join(p.CallbackOrigins, " "))},
		console.ChangedFact(stored.At, stored.By),
	}}, area.EntryTexts(p.Name, p.Description)), err
}

func (f *Screens) portalForm(v *console.Visit, screen console.Screen, stored storedPortal) (console.Form, error) {
	p, internal := stored.Entry, v.Admin.Kind() == staff.Internal
	_, institutions, err := f.Institutions(v)
	fields := append(area.EntryIDFields(stored.Number), area.EntryNameField, area.EntryDescriptionField)
	// Internal staff took the portal's word for people with these origins in view.
	setsOrigins := internal || p.SignIn
	if setsOrigins {
		fields = append(fields, console.Field{
			Name: "callback_origins", Label: portalOrigins, Input: console.Area, Max: area.MaxEntryDescription,
			Hint: console.T("Po vieną eilutėje, pavyzdžiui, https://portalas.example. Jei nenurodyta, leidžiami visi.",
				"One to a line, such as https://portal.example. With none, any is allowed."),
		})
	}
	if internal {
		fields = append(fields, console.Field{
			Name: "institution", Label: console.WordInstitution, Input: console.Select, Choices: institutions, Required: true,
		},
			console.Field{Name: "sign_in", Label: area.PortalSignIn, Input: console.Tick, Hint: console.T(
				"Jei nepažymėta, kitoms valstybėms perduodame tai, ką apie asmenį teigia portalas. "+
					"Lietuvos dokumentams gauti visada reikia prisijungti.",
				"Without it, other states get the portal's word for who the person is. A Lithuanian document always needs a sign-in.")})
	}
	return console.Form{
		Screen: screen, Kind: string(catalogue.Portals), Revision: stored.Number, Fields: fields,
		Values: console.Values{}.SetText("name", p.Name).SetText("description", p.Description).
			Set("callback_origins", strings.Join(p.CallbackOrigins, "\n")).Set("institution", p.Institution).SetBool("sign_in", p.SignIn),
		Save: func(in console.Values) (console.Reply, error) {
			p.ID, p.Name, p.Description = cmp.Or(p.ID, in.Get("id")), in.Text("name"), in.Text("description")
			if setsOrigins {
				p.CallbackOrigins = strings.Fields(in.Get("callback_origins"))
			}
			if internal {
				p.DisabledByInstitution = p.DisabledByInstitution && p.Institution == in.Get("institution")
				p.Institution, p.SignIn = in.Get("institution"), in.Bool("sign_in")
			}
			return f.SaveEntry(v, p, stored.Number, toPortal(p).Path)
		},
	}, err
}
