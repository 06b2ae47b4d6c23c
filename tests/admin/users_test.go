package admin

import (
	"fmt"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// UC-ADM-AUTH-01
func TestSignInAndOut(t *testing.T) {
	p := start(t)
	a, packet := &rig.Admin{Browser: p.Browser(), Who: p.Hire("Bankinė", "")}, p.Packet()
	byBank := func() {
		a.Go("/admin/users?language=en").Do(a.Buttons("do")[0], nil).Press("provider", p.Bank.ID).Submit(p.BankForm(packet))
	}
	byBank()
	require.Contains(t, a.TextOf("warning"), "no access")
	packet.PersonCode = string(a.Who.PersonalCode)
	byBank()
	require.Equal(t, "/admin/users", a.URL.Path)
	require.Equal(t, console.SignInPath, a.Do("sign-out", nil).Go("/admin/").URL.Path)
	trail := a.Trail()
	require.Len(t, trail, 3)
	require.Equal(t, []string{"LOGIN", "VIEW", "LOGOUT", "127.0.0.1"}, []string{string(trail[0].Action), string(trail[1].Action), string(trail[2].Action), trail[2].IP})

	require.Contains(t, a.SignIn(p.Admin.External.Email, "wrong").TextOf("warning"), "password is wrong")
	require.Contains(t, a.SignIn(p.Admin.External.Email, p.Admin.External.Password).TextOf("who"), "Example Agency")
}

// UC-ADM-USER-01, UC-ADM-USER-02, UC-ADM-USER-03
func TestAddAndFindAUser(t *testing.T) {
	a, code := start(t).SignedIn(""), rig.NewPersonalCode()
	a.Follow("Users").Follow("Add a user").Do("next", url.Values{"first_name": {"=Ąžuolas"}, "last_name": {"Naujokas"}, "email": {"x"}, "personal_code": {code}, "kind": {"EXT"}})
	require.NotEmpty(t, a.TextOf("email-error"))
	require.NotEmpty(t, a.Do("next", url.Values{"email": {a.Who.Email}}).TextOf("institution-error"))
	require.NotEmpty(t, a.Do("next", url.Values{"institution": {"nsa"}}).Save(url.Values{"rights": {"INT_USER_MANAGE"}}).TextOf("rights-error"))
	require.Contains(t, a.Save(url.Values{"rights": {"EXT_USER_VIEW"}}).TextOf("email-error"), "Another user")
	a.Do("next", url.Values{"email": {"Naujokas@nsa.example"}}).Save(url.Values{"password": {"slaptas-1"}, "password_again": {"slaptas-1"}}).Saved()
	filed := a.LastAudited()
	require.Equal(t, audit.Create, filed.Action)
	require.Equal(t, "EXT_USER_VIEW", filed.Body["rights"])
	require.NotRegexp(t, "slaptas|"+code, fmt.Sprint(a.Trail()))

	require.NotContains(t, a.Do("search", url.Values{"q": {"azuolas"}, "kind": {"EXT"}}).TextOf("rows"), "egle@")
	require.Contains(t, a.Follow("naujokas@nsa.example").TextOf("rights"), "EXT_USER_VIEW")
	require.Contains(t, a.Go("/admin/users").Follow("Export CSV").Source, "'=Ąžuolas")
	require.Equal(t, audit.Export, a.LastAudited().Action)
}

// UC-ADM-USER-04
func TestAnExternalManagerGrantsOnlyWhatTheyHold(t *testing.T) {
	p := start(t)
	a, edit := p.SignedIn("nsa", staff.ExtUserManage, staff.ExtPortalManage), "/admin/users/"+p.Hire("Kolegė", "nsa", staff.ExtPortalManage).ID
	require.NotEmpty(t, a.Go(edit+"/edit").Save(url.Values{"rights": {"EXT_SER_EVIDENCE_MONITOR"}}).TextOf("rights-error"))
	require.Regexp(t, "EXT_USER_VIEW.*EXT_PORTAL_VIEW$", a.Save(url.Values{"rights": {"EXT_USER_VIEW", "EXT_PORTAL_VIEW"}}).Saved().Go(edit).TextOf("rights"))
}

// UC-ADM-USER-05
func TestBlockingEndsASessionForGoodAndSparesTheLastManager(t *testing.T) {
	p := start(t)
	a, other := p.SignedIn(""), p.SignedIn("nsa")
	a.Go("/admin/users/" + other.Who.ID).Follow("Block").Save(nil).Saved()
	require.Contains(t, other.Go("/admin/").TextOf("warning"), "no access")
	a.Follow("Activate").Save(nil).Saved()
	require.Equal(t, console.SignInPath, other.Go("/admin/").URL.Path)
	require.NotEmpty(t, other.SignIn(other.Who.Email, rig.AdminPassword).TextOf("who"))

	a.Go("/admin/users/ula/block").Save(nil).Saved()
	require.Contains(t, a.Go("/admin/users/"+a.Who.ID+"/block").Save(nil).TextOf("warning"), "must remain")
	require.Contains(t, a.Go("/admin/users/"+a.Who.ID+"/edit").Save(url.Values{"rights": {"INT_USER_VIEW"}}).TextOf("warning"), "must remain")
	require.Equal(t, "last_user_manager", a.LastAudited().Error)
}
