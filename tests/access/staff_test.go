package access

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// A weaker administrator does not overrule a stronger.

func userPath(a staff.Administrator) string { return "/admin/users/" + a.ID }

func TestAClerkDoesNotManageAColleagueWithMoreRights(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	clerk, boss := p.SignedIn("nsa", staff.ExtUserManage), p.Hire("Viršininkė", "nsa")
	assert.Empty(t, clerk.Go(userPath(boss)).Link("Block"))
	for _, action := range []string{"/edit", "/block", "/activate"} {
		assert.Equal(t, "right_lacking", clerk.Go(userPath(boss)+action).Problem(), action)
	}
}

func TestOnlyInternalStaffLiftTheirOwnBlock(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	inside, manager, colleague := p.SignedIn(""), p.SignedIn("nsa"), userPath(p.Hire("Kolegė", "nsa"))
	manager.Go(colleague).Follow("Block").Save(nil).Saved().Follow("Activate").Save(nil).Saved()

	inside.Go(colleague).Follow("Block").Save(nil).Saved()
	require.Equal(t, "set_by_platform", manager.Go(colleague+"/activate").Problem())
	require.Equal(t, "set_by_platform", manager.Go(colleague+"/block").Problem(), "nor can they make it their own")
	require.Contains(t, manager.Go(colleague).TextOf("warning"), "Only they can")

	inside.Follow("Activate").Save(nil).Saved()
	manager.Go(colleague).Follow("Block").Save(nil).Saved()
	inside.Go(colleague).Follow("Block").Save(nil).Saved()
	require.Empty(t, manager.Go(colleague).Link("Activate"), "internal staff have taken it over")
}

func TestOnlyInternalStaffEnableAPortalThatTheyDisabled(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	const portal = "/admin/portals/example-portal"
	inside, manager := p.SignedIn(""), p.SignedIn(p.Admin.External.Institution)
	manager.Go(portal).Follow("Disable").Save(nil).Saved().Follow("Enable").Save(nil).Saved()

	inside.Go(portal).Follow("Disable").Save(nil).Saved()
	for _, action := range []string{"/enable", "/disable"} {
		require.Equal(t, "set_by_platform", manager.Go(portal+action).Problem(), action)
	}
	require.Equal(t, "Disabled", manager.Go(portal).Follow("Edit").Save(nil).Saved().TextOf("state"))
	require.Empty(t, manager.Link("Enable"))
	inside.Follow("Edit").Save(url.Values{"callback_origins": {"https://a.example"}}).Saved()
	require.Contains(t, manager.Go(portal).Follow("Edit").Save(url.Values{"callback_origins": {""}}).Saved().TextOf("facts"), "a.example", "it skips the sign-in")

	inside.Follow("Enable").Save(nil).Saved()
	manager.Go(portal).Follow("Disable").Save(nil).Saved()
	inside.Go(portal).Follow("Keep the institution").Save(nil).Saved()
	require.Equal(t, "set_by_platform", manager.Go(portal+"/enable").Problem())
}

func TestAnAdministratorCanBeTransferred(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	inside, mover := p.SignedIn(""), p.SignedIn("nsa")
	inside.Go(userPath(mover.Who)).Follow("Transfer").Do("next", url.Values{"kind": {"EXT"}, "institution": {p.Admin.External.Institution}})
	require.Regexp(t, "Right [^_]* EXT_PORTAL_VIEW$", inside.Save(url.Values{"rights": {"EXT_PORTAL_VIEW"}}).Saved().TextOf("rights"))
	require.Equal(t, "nsa", inside.LastAudited().Body["from_institution"])
	require.Equal(t, "/admin/sign-in", mover.Go("/admin/").URL.Path)
	require.Contains(t, mover.SignIn(mover.Who.Email, rig.AdminPassword).TextOf("who"), "Example Agency")
	require.Equal(t, "right_lacking", p.SignedIn(p.Admin.External.Institution).Go(userPath(mover.Who)+"/transfer").Problem())
}

func TestMarkingAsPaidCanTakeTwo(t *testing.T) {
	p := rig.Start(t, rig.Options{Config: "admin: {enabled: true, assurance: low, second_approval: true}", EmptyCatalogue: true})
	first, second, note := p.SignedIn(""), p.SignedIn(""), url.Values{"note": {"Banko laiškas"}}
	id, stamp := p.PayFee("taken", "Už leidimą", "accept")
	p.TellServices()
	here := "/admin/payments/" + id
	propose := func(by *rig.Admin) {
		by.Go(here).Follow("Mark as paid").Save(url.Values{"note": {"Banko laiškas"}, "stamp": {stamp}}).Saved()
		require.Equal(t, "Accepted", by.TextOf("state"))
	}

	propose(first)
	require.Contains(t, second.Go("/admin/payments?flagged=yes").TextOf("rows"), "Awaits approval")
	require.Empty(t, first.Link("Approve"))
	require.Contains(t, first.Go(here+"/approve").Save(note).TextOf("warning"), "your own")
	require.NotEmpty(t, first.Go(here+"/resolve").Save(note).Saved().TextOf("proposal"), "resolving flags does not hide it")
	require.Empty(t, second.Go(here).Follow("Reject").Save(note).Saved().TextOf("proposal"))

	leaver := p.SignedIn("")
	propose(leaver)
	first.Go(userPath(leaver.Who) + "/block").Save(nil).Saved()
	require.Contains(t, second.Go(here).Follow("Approve").Save(note).Text(), "no longer has the right")
	second.Go(here).Follow("Reject").Save(note).Saved()

	propose(first)
	require.Equal(t, "Paid", second.Go(here).Follow("Approve").Save(note).Saved().TextOf("state"))
	require.NotContains(t, second.Text(), "Awaits approval")

	silent, _ := p.PayFee("silent", "Už leidimą", "silent")
	p.TellServices()
	statement := map[string][]byte{"statement": []byte(first.Fetch(p.Payments.StatementURL).Source)}
	require.Contains(t, first.Go("/admin/payments/reconcile").Upload("save", url.Values{"confirm": {"yes"}}, statement).Text(), "Waiting for another")
	require.Equal(t, "Started", first.Go("/admin/payments/"+silent).TextOf("state"), "a statement is one person's upload too")
	require.Equal(t, "Paid", second.Go("/admin/payments/"+silent).Follow("Approve").Save(note).Saved().TextOf("state"))
}

func TestABlockedAdministratorCannotFillTheTrail(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	inside, blocked := p.SignedIn(""), p.SignedIn("nsa")
	signOut := browse.Form{Action: p.URL + "/admin/sign-out", Fields: url.Values{}}
	inside.Go(userPath(blocked.Who)).Follow("Block").Save(nil).Saved()
	before := len(blocked.Trail())
	for range 30 {
		require.Equal(t, "not_an_administrator", blocked.Submit(signOut).Problem())
	}
	require.Len(t, blocked.Trail(), before+20)
}

func TestWhatStaffPrintInATestHasNoSeal(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	sealed := catalogue.Transformation{ID: "sealed", Name: "Sealed", Language: lang.English, Chain: transform.Chain{
		Input: transform.HTML, Steps: []transform.Step{{Kind: transform.HTMLToPDF, Seal: true}},
	}}
	_, err := p.SQL().ApplyCatalogue(t.Context(), catalogue.Of(sealed), "test", p.Now())
	require.NoError(t, err)
	made := p.SignedIn("").Go("/admin/transformations/sealed/test").Save(url.Values{"data": {"<p>Invented</p>"}}).Source
	require.True(t, strings.HasPrefix(made, "%PDF"), made)
	require.NotContains(t, made, "/ByteRange")
}
