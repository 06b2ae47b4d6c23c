package signinpages

import (
	"cmp"
	_ "embed"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const maxAddressLength = 300

// owner is someone whose profile the person may change.
type owner struct {
	signin.Party
	Role signin.Role
}

func (o owner) Path() string { return topology.ProfilePath + "?for=" + o.ID }

type profileView struct {
	Menu         menu
	Owner        owner
	Others       []owner
	RegisterDown bool
	// Form is what the fields hold: the stored profile, or what was just typed.
	Form       signin.Profile
	Problems   problems
	Saved      bool
	Unverified []signin.Value
}

//go:embed profile.html
var profileHTML string

var profilePage = web.NewPage[profileView](profileHTML + menuHTML + roleNameHTML)

// profileOf finds the profile that ?for= names among the person's charges, or else the first.
func (f *function) profileOf(v *web.Visit, who signin.Identity) (profileView, error) {
	roles, down, err := f.charges(v, who, signin.Targets...)
	if err != nil {
		return profileView{}, err
	}
	view := profileView{Menu: menuOf(v, &who), RegisterDown: down, Problems: problems{}, Saved: v.Field("saved") != ""}
	for _, role := range roles {
		party, err := f.PartyIn(v.Context(), role, who)
		if err != nil {
			return view, err
		}
		view.Others = append(view.Others, owner{party, role})
	}
	named := v.Request.URL.Query().Get("for")
	i := slices.IndexFunc(view.Others, func(o owner) bool { return named == "" || o.ID == named })
	if i < 0 {
		if v.WayBack = topology.CataloguePath; down {
			return view, signin.ErrRegisterDown
		}
		return view, signin.ErrRoleRefused
	}
	view.Owner, view.Form = view.Others[i], view.Others[i].Profile
	view.Others = slices.Delete(view.Others, i, i+1)
	view.Unverified = view.Owner.Profile.Unverified(f.Config.Verification())
	return view, nil
}

func (f *function) showProfile(v *web.Visit, who signin.Identity) error {
	view, err := f.profileOf(v, who)
	if err != nil {
		return err
	}
	return profilePage.Show(v, view)
}

func (f *function) changeProfile(v *web.Visit, who signin.Identity) error {
	view, err := f.profileOf(v, who)
	if err != nil {
		return err
	}
	if err := mayChange(v, who, view.Owner.Profile.Author); err != nil {
		return err
	}
	if err := f.Sessions.Afford(v.Context(), who, "profile changes"); err != nil {
		return err
	}
	record := f.record(v, events.ProfileChanged, who.Person[signin.PlatformID], view.Owner.ID, audit.Details{})
	pending := func(field string) int {
		return slices.IndexFunc(view.Unverified, func(c signin.Value) bool { return string(c.Item) == v.Field(field) })
	}
	switch confirm, resend := pending("confirm"), pending("resend"); {
	case confirm >= 0:
		err = f.confirm(v, view.Unverified[confirm], record, view.Problems)
	case resend >= 0:
		err = f.sendCode(v, who, view.Owner.ID, view.Unverified[resend])
	case v.Field("action") == "save":
		err = f.saveProfile(v, who, &view, record)
	}
	if err != nil {
		return err
	}
	if len(view.Problems) > 0 {
		view.Saved = false
		return profilePage.ShowWithStatus(v, http.StatusUnprocessableEntity, view)
	}
	return v.Redirect(view.Owner.Path() + "&saved=yes")
}

func (f *function) saveProfile(v *web.Visit, who signin.Identity, view *profileView, record audit.Record) error {
	typed, before := &view.Form, view.Owner.Profile
	typed.Address = strings.Join(strings.Fields(v.Field("address")), " ")
	typed.Email.Value, typed.Phone.Value = strings.TrimSpace(v.Field("email")), strings.TrimSpace(v.Field("phone"))
	email, emailOK := contact.ParseEmail(typed.Email.Value)
	phone, phoneOK := contact.ParsePhone(typed.Phone.Value)
	view.Problems.check("address", typed.Address == "" || charset.IsText(typed.Address, maxAddressLength))
	view.Problems.check("email", emailOK || typed.Email.Value == "")
	view.Problems.check("phone", phoneOK || typed.Phone.Value == "")
	if len(view.Problems) > 0 {
		return nil
	}
	changed := signin.Profile{
		Address: typed.Address, Author: who.AuthorIn(view.Owner.Role),
		Email: signin.Contact{Value: email, Verified: email == before.Email.Value},
		Phone: signin.Contact{Value: phone, Verified: phone == before.Phone.Value},
	}
	if saved, err := f.SQL.SaveProfile(v.Context(), changed, view.Owner.Void, record); !saved {
		return cmp.Or[error](err, signin.ErrSetMoreSurely)
	}
	var unsent error
	for _, c := range changed.Unverified(f.Config.Verification()) {
		unsent = errors.Join(unsent, f.sendCode(v, who, view.Owner.ID, c))
	}
	if unsent != nil { // whatever the cause, the person must learn that the profile is saved
		return fault.NotSent.Because(unsent)
	}
	return nil
}
