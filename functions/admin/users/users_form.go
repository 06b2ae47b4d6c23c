package users

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var (
	wordPersonalCode = console.T("Asmens kodas", "Personal code")

	userFields = []console.Field{
		{Name: "first_name", Label: console.T("Vardas", "First name"), Required: true, Max: staff.MaxName},
		{Name: "last_name", Label: console.T("Pavardė", "Last name"), Required: true, Max: staff.MaxName},
		{
			Name: "email", Label: WordEmail, Required: true,
			Rule:  console.T("Adresas turi būti tokio pavidalo: vardas@istaiga.lt.", "Enter an address, such as name@agency.lt."),
			Valid: func(text string) bool { _, ok := contact.ParseEmail(text); return ok },
		},
	}
	personalCodeField = console.Field{
		Name: "personal_code", Label: wordPersonalCode, Required: true, Secret: true,
		Hint: console.T("Pagal jį naudotojas atpažįstamas prisijungiant. Vėliau jo pakeisti nebus galima.",
			"It identifies them when they sign in, and cannot be changed later."),
		Valid: func(text string) bool { _, err := signin.ParsePersonalCode(text); return err == nil }, Rule: evidence.ErrCodeMalformed.Message,
	}
	passwordFields = []console.Field{
		{
			Name: "password", Label: WordPassword, Input: console.Password,
			Hint: console.T("Tik bandomojoje aplinkoje. Be jo jungiamasi elektronine tapatybe.",
				"Only in the sandbox. Without one, they sign in with their eID."),
			Valid: func(text string) bool { return len(text) >= 8 && len(text) <= 72 },
			Rule:  console.T("Slaptažodis turi būti nuo 8 iki 72 baitų ilgio.", "A password must be 8 to 72 bytes long."),
		},
		{Name: "password_again", Label: console.T("Pakartokite slaptažodį", "Repeat the password"), Input: console.Password},
	}
)

// rightsField offers what the granter may give.
func rightsField(granter, to staff.Administrator) console.Field {
	field := console.Field{Name: "rights", Label: wordRights, Input: console.Checkboxes, Required: true}
	for _, right := range granter.Grantable(to.Kind()) {
		field.Choices = append(field.Choices, console.Choice{Value: string(right), Label: right.Label(), Hint: console.Plain(string(right))})
	}
	return field
}

func chosenRights(in console.Values) (chosen []staff.Right) {
	for _, right := range in["rights"] {
		chosen = append(chosen, staff.Right(right))
	}
	return chosen
}

func employerFields(institutions console.Choices) []console.Field {
	return []console.Field{
		{Name: "kind", Label: wordUserKind, Input: console.Radios, Choices: userKinds, Required: true},
		{
			Name: "institution", Label: console.WordInstitution, Input: console.Select, Choices: institutions,
			Hint: console.T("Privaloma išoriniam naudotojui.", "Required for an external user."),
		},
	}
}

func (f *Screens) newUser(v *console.Visit) (console.Form, error) {
	_, institutions, err := f.Institutions(v)
	person := slices.Concat(userFields, []console.Field{personalCodeField})
	if v.Admin.Kind() == staff.Internal {
		person = append(person, employerFields(institutions)...)
	}
	newcomer := func(in console.Values) staff.Administrator {
		return staff.Administrator{
			PersonalCode: signin.PersonalCode(in.Get("personal_code")), Institution: cmp.Or(v.Admin.Institution, in.Get("institution")),
		}
	}
	access := func(in console.Values) ([]console.Field, error) {
		fields := []console.Field{rightsField(v.Admin, newcomer(in))}
		if f.App.Config.Sandbox {
			fields = append(fields, passwordFields...)
		}
		return fields, nil
	}
	return console.Form{
		Screen: console.Screen{Title: console.T("Naujas naudotojas", "New user"), Back: toUsers},
		Steps: []console.Step{
			{Title: console.T("Asmuo", "Person"), Fields: console.Fixed(person...), Check: checkUserKind},
			{Title: console.T("Prieiga", "Access"), Fields: access, Check: checkPasswords},
		},
		Save: func(in console.Values) (_ console.Reply, err error) {
			a := newcomer(in)
			if a.ID = uuid.NewString(); in.Get("password") != "" {
				if a, err = a.WithPassword(in.Get("password")); err != nil {
					return nil, err
				}
			}
			return f.saveUser(v, a, in)
		},
	}, err
}

func checkUserKind(in console.Values) error {
	if external := in.Get("kind") == string(staff.External); external != (in.Get("institution") != "") {
		return console.Problems{
			"institution": console.T("Išorinis naudotojas turi turėti instituciją, o vidinis – ne.",
				"An external user must have an institution, and an internal one must not."),
		}
	}
	return nil
}

func checkPasswords(in console.Values) error {
	if in.Get("password") != in.Get("password_again") {
		return console.Problems{"password_again": console.T("Slaptažodžiai nesutampa.", "The passwords differ.")}
	}
	return nil
}

func (f *Screens) editUser(v *console.Visit) (console.Form, error) {
	a, err := f.StaffStore.Administrator(v.Context(), v.Wildcard("user"))
	if err == nil && !v.Admin.Manages(a) {
		err = staff.ErrRightLacking
	}
	values := console.Values{}.Set("first_name", a.FirstName).Set("last_name", a.LastName).Set("email", a.Email)
	for _, right := range a.Rights {
		values["rights"] = append(values["rights"], string(right))
	}
	return console.Form{
		Screen:   console.Screen{Title: console.T("Naudotojo redagavimas", "Edit the user"), Back: toUser(a)},
		Revision: a.Revision, Values: values, Fields: slices.Concat(userFields, []console.Field{rightsField(v.Admin, a)}),
		Save: func(in console.Values) (console.Reply, error) { return f.saveUser(v, a, in) },
	}, err
}

// transferUser is how someone changes employer, and how a code that an institution typed in without asking is freed.
func (f *Screens) transferUser(v *console.Visit) (console.Form, error) {
	a, err := f.StaffStore.Administrator(v.Context(), v.Wildcard("user"))
	if err != nil {
		return console.Form{}, err
	}
	_, institutions, err := f.Institutions(v)
	text := console.T("Naudotojas neteks dabartinių teisių, o jo seansas baigsis. Vardą ir el. paštą galėsite pakeisti po to.",
		"They lose their present rights, and their session ends. You can change their name and e-mail address afterwards.")
	return console.Form{
		Screen: console.Screen{
			Title: console.T("Naudotojo perkėlimas", "Transfer the user"), Back: toUser(a), Sections: []console.Section{{Text: text}},
		},
		Revision: a.Revision, Submit: wordTransfer,
		Steps: []console.Step{
			{Title: console.WordInstitution, Fields: console.Fixed(employerFields(institutions)...), Check: checkUserKind},
			{Title: wordRights, Fields: func(in console.Values) ([]console.Field, error) {
				return []console.Field{rightsField(v.Admin, staff.Administrator{Institution: in.Get("institution")})}, nil
			}},
		},
		Save: func(in console.Values) (console.Reply, error) {
			moved, err := v.Admin.Transfer(a, in.Get("institution"), chosenRights(in), f.App.Now())
			if err != nil {
				return nil, err
			}
			v.Note("from_institution", a.Institution)
			return console.Saved(toUser(a).Path), f.StaffStore.SaveAdministrator(v.Context(), moved, v.Record(a.ID))
		},
	}, err
}

func (f *Screens) saveUser(v *console.Visit, a staff.Administrator, in console.Values) (console.Reply, error) {
	a.FirstName, a.LastName, a.Email = in.Get("first_name"), in.Get("last_name"), strings.ToLower(in.Get("email"))
	a, err := v.Admin.Grant(a, chosenRights(in))
	if err == nil {
		err = f.StaffStore.SaveAdministrator(v.Context(), a, v.Record(a.ID))
	}
	switch {
	case errors.Is(err, staff.ErrEmailTaken):
		err = console.Problems{"email": console.T("Šis adresas jau priskirtas kitam naudotojui.", "Another user has this address.")}
	case errors.Is(err, staff.ErrCodeTaken):
		err = console.Problems{
			"personal_code": console.T("Šis asmuo jau yra naudotojas. Į kitą instituciją jį gali perkelti platformos administratoriai.",
				"This person is already a user. The platform's administrators can transfer them to another institution."),
		}
	}
	return console.Saved(usersPath), err
}
