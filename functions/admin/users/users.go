package users

import (
	"slices"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	usersPath = topology.AdminPath + "users"
	userPath  = usersPath + "/{user}"
)

// What the users' screens say.
var (
	toUsers      = console.Link{Label: console.T("Naudotojai", "Users"), Path: usersPath}
	WordEmail    = console.T("El. paštas", "E-mail")
	WordPassword = console.T("Slaptažodis", "Password")
	wordUserKind = console.T("Tipas", "Kind")
	wordRights   = console.T("Teisės", "Rights")
	wordTransfer = console.T("Perkelti", "Transfer")
	wordBlock    = console.T("Užblokuoti", "Block")
	wordActivate = console.T("Aktyvuoti", "Activate")

	userKinds = console.Choices{
		{
			Value: string(staff.Internal), Label: console.T("Vidinis", "Internal"),
			Hint: console.T("Administruoja visą platformą", "Runs the whole platform"),
		},
		{
			Value: string(staff.External), Label: console.T("Išorinis", "External"),
			Hint: console.T("Mato tik savo instituciją", "Sees only their own institution"),
		},
	}
	userStates = console.Choices{
		{Value: "active", Label: console.T("Aktyvus", "Active")}, {Value: "blocked", Label: console.T("Užblokuotas", "Blocked")},
	}
)

// AddUsers is UC-ADM-USER-01 to 05.
func (f *Screens) AddUsers() {
	view, manage := console.Rights{staff.IntUserView, staff.ExtUserView}, console.Rights{staff.IntUserManage, staff.ExtUserManage}
	f.Menu(console.Entities, toUsers.Label, usersPath)
	f.Owner("user", func(v *console.Visit, id string) (string, error) {
		a, err := f.StaffStore.Administrator(v.Context(), id)
		return a.Institution, err
	})

	r := f.Personal("USER")
	r.Get(usersPath, view, f.listUsers)
	r.Get(userPath, view, f.showUser)
	r.Form(usersPath+area.NewSuffix, manage, audit.Create, f.newUser)
	r.Form(userPath+"/edit", manage, audit.Update, f.editUser)
	r.Form(userPath+"/transfer", console.Rights{staff.IntUserManage}, audit.Update, f.transferUser)
	r.Confirm(userPath+"/block", manage, audit.Disable, f.blockUser)
	r.Confirm(userPath+"/activate", manage, audit.Enable, f.activateUser)
}

func userState(a staff.Administrator) (console.Choice, console.Tone) {
	if a.Blocked {
		return userStates[1], console.Bad
	}
	return userStates[0], console.Good
}

func userBadge(a staff.Administrator) console.Cell {
	state, tone := userState(a)
	return console.Badge(tone, state.Label)
}

func toUser(a staff.Administrator) console.Link {
	return console.Link{Label: console.Plain(a.Name()), Path: console.At(userPath, a.ID)}
}

// userActions offers what the viewer may do. Internal staff can block again whom an institution has blocked, so that it stays.
func userActions(viewer, a staff.Administrator) (links []console.Link) {
	if !viewer.Manages(a) {
		return nil
	}
	here := toUser(a).Path
	links = append(links, console.Link{Label: console.WordEdit, Path: here + "/edit"})
	if a.Blocked && viewer.MayLift(a.BlockedByInstitution) {
		links = append(links, console.Link{Label: wordActivate, Path: here + "/activate"})
	}
	if !a.Blocked || a.BlockedByInstitution && viewer.Kind() == staff.Internal {
		links = append(links, console.Link{Label: wordBlock, Path: here + "/block", Danger: true})
	}
	return links
}

func (f *Screens) listUsers(v *console.Visit) (console.Reply, error) {
	institutions, _, err := f.Institutions(v)
	if err != nil {
		return nil, err
	}
	filters := []console.Field{
		{Name: "q", Label: console.T("Vardas, pavardė, el. paštas", "Name or e-mail")},
		{Name: "state", Label: console.WordState, Input: console.Select, Choices: userStates},
	}
	if v.Admin.Kind() == staff.Internal {
		filters = append(filters,
			console.Field{Name: "kind", Label: wordUserKind, Input: console.Select, Choices: userKinds},
			console.Field{Name: "institution", Label: console.WordInstitution, Input: console.Select, Choices: institutions})
	}
	type user = staff.Administrator
	return console.List[user]{
		Screen: console.Screen{
			Title:   toUsers.Label,
			Actions: []console.Link{{Label: console.T("Pridėti naują", "Add a user"), Path: usersPath + area.NewSuffix, Primary: true}},
		},
		Filters: filters,
		Columns: []console.Column[user]{
			{Key: "email", Label: WordEmail, Cell: func(a user) console.Cell { return console.Text(a.Email).To(toUser(a).Path) }},
			{Key: "name", Label: console.T("Vardas ir pavardė", "Name"), Cell: func(a user) console.Cell { return console.Text(a.Name()) }},
			{
				Key: "institution", Label: console.WordInstitution,
				Cell: func(a user) console.Cell { return console.Phrase(institutions.Label(a.Institution)) },
			},
			{Key: "kind", Label: wordUserKind, Cell: func(a user) console.Cell { return console.Phrase(userKinds.Label(string(a.Kind()))) }},
			{Key: "state", Label: console.WordState, Cell: userBadge},
			{Label: console.WordActions, ScreenOnly: true, Cell: func(a user) console.Cell { return console.Links(userActions(v.Admin, a)...) }},
		},
		Sort: "email", Export: "users",
		Owner: func(a user) string { return a.Institution },
		All: func(q console.Query) ([]user, error) {
			all, err := f.StaffStore.Administrators(v.Context())
			return slices.DeleteFunc(all, func(a user) bool {
				state, _ := userState(a)
				return !q.Matches("q", a.Name(), a.Email) || !q.Allows("state", state.Value) ||
					!q.Allows("kind", string(a.Kind())) || !q.Allows("institution", a.Institution)
			}), err
		},
	}.Show(v)
}

func (f *Screens) showUser(v *console.Visit) (console.Reply, error) {
	a, err := f.StaffStore.Administrator(v.Context(), v.Wildcard("user"))
	if err != nil {
		return nil, err
	}
	institutions, _, err := f.Institutions(v)
	actions := append(userActions(v.Admin, a), console.Link{Label: wordTransfer, Path: toUser(a).Path + "/transfer"})
	var warning lang.Text
	if a.Blocked && !a.BlockedByInstitution && a.Kind() == staff.External {
		warning = console.T("Naudotoją užblokavo platformos administratoriai. Aktyvuoti jį gali tik jie.",
			"The platform's administrators blocked this user. Only they can activate them.")
	}
	return console.Screen{
		Title: toUser(a).Label, Back: toUsers, State: userBadge(a), Warning: warning, Actions: actions, Sections: []console.Section{
			{Facts: []console.Fact{
				{Label: console.WordID, Value: console.Code(a.ID)},
				{Label: WordEmail, Value: console.Text(a.Email)},
				{Label: wordPersonalCode, Value: console.Code("•••••••" + string(a.PersonalCode[7:]))},
				{Label: wordUserKind, Value: console.Phrase(userKinds.Label(string(a.Kind())))},
				{
					Label: console.WordInstitution,
					Value: console.Phrase(institutions.Label(a.Institution)).To(console.At(area.InstitutionPath, a.Institution)),
				},
				console.FactOf("Paskutinis prisijungimas", "Last sign-in", console.Time(a.SignedInAt)),
				console.ChangedFact(a.ChangedAt, a.ChangedBy),
			}},
			RightsSection(wordRights, a),
		},
	}, err
}

// RightsSection lists an administrator's rights.
func RightsSection(title lang.Text, a staff.Administrator) console.Section {
	table := &console.Table{Title: title, Columns: []lang.Text{console.T("Leidžia", "Allows"), console.T("Teisė", "Right")}}
	for _, right := range a.Rights {
		table.Rows = append(table.Rows, []console.Cell{console.Phrase(right.Label()), console.Code(string(right))})
	}
	return console.Section{ID: "rights", Title: title, Table: table}
}

func (f *Screens) blockUser(v *console.Visit) (console.Confirmation, error) {
	return f.confirmBlocked(v, true, console.Confirmation{
		Title: console.T("Užblokuoti naudotoją?", "Block the user?"), Submit: wordBlock, Danger: true,
		Text: console.T("Naudotojo seansas iškart baigsis, ir prisijungti jis nebegalės.",
			"Their session will end at once, and they will not be able to sign in."),
	})
}

func (f *Screens) activateUser(v *console.Visit) (console.Confirmation, error) {
	return f.confirmBlocked(v, false, console.Confirmation{
		Title: console.T("Aktyvuoti naudotoją?", "Activate the user?"), Submit: wordActivate,
		Text: console.T("Naudotojas vėl galės prisijungti su anksčiau turėtomis teisėmis.",
			"They will be able to sign in again, with the rights that they had."),
	})
}

func (f *Screens) confirmBlocked(v *console.Visit, blocked bool, c console.Confirmation) (console.Confirmation, error) {
	a, err := f.StaffStore.Administrator(v.Context(), v.Wildcard("user"))
	if err != nil {
		return c, err
	}
	changed, err := v.Admin.Block(a, blocked, f.App.Now())
	c.Back, c.Revision = toUser(a), a.Revision
	c.Do = func() (console.Reply, error) {
		return console.Saved(c.Back.Path), f.StaffStore.SaveAdministrator(v.Context(), changed, v.Record(a.ID))
	}
	return c, err
}
