package admin

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func portalFixture(of *tenant) string {
	procedure := sandbox.Procedures[0]
	procedure.Name, procedure.SER = lang.Text{LT: of.marker, EN: of.marker}, &catalogue.SER{}
	of.apply(catalogue.Portal{ID: of.id, Name: procedure.Name, Institution: of.id, State: catalogue.Enabled, Procedures: []catalogue.Procedure{procedure}})
	return of.id
}

func TestAPortalsLife(t *testing.T) {
	p := start(t)
	a, inside := p.SignedIn("nsa"), p.SignedIn("")
	initiate := func(key string) error {
		entry := sandbox.PortalEntry{Username: "ours", APIKey: key, URL: p.Manifest.Portal.URL}
		portal, err := entry.Client(p.URL, p.HTTP())
		require.NoError(t, err)
		_, err = portal.Initiate(t.Context(), entry.Request(sandbox.BirthRequirement, sandbox.People[1].PortalSubject(true)))
		return err
	}

	// UC-ADM-PORTAL-01, UC-ADM-PORTAL-02, UC-ADM-PORTAL-03
	a.Follow("Procedure portals").Follow("Add").Save(url.Values{
		"id": {"ours"}, "name.lt": {"Savas"}, "name.en": {"Ours"}, "institution": {"example-agency"}, "sign_in": {""}, "callback_origins": {"https://a.example/path"},
	})
	require.Contains(t, a.TextOf("callback_origins-error"), "no path")
	require.Contains(t, a.Save(url.Values{"callback_origins": {""}}).Saved().TextOf("facts"), "National Agency for Education Make everyone sign in again Yes")
	require.NotContains(t, inside.Go("/admin/portals?name=savas").TextOf("rows"), "Example portal")
	inside.Follow("Ours").Follow("Edit").Save(url.Values{"sign_in": {"yes"}}).Saved()
	require.Contains(t, a.Follow("Edit").Save(url.Values{"name.lt": {"Mūsų"}}).Saved().TextOf("facts"), "sign in again Yes")

	// UC-ADM-PORTAL-05, UC-ADM-PORTAL-07
	birth := "R1/" + eudirectory.Requirements[0].Procedures[0].ID
	a.Follow("Linked procedures").Follow("Link a new").Do("next", url.Values{"code": {birth}, "id": {"no spaces"}})
	require.Contains(t, a.Do("next", nil).TextOf("requirements-error"), "required")
	a.Do("next", url.Values{"requirements": {sandbox.BirthRequirement}}).Save(url.Values{"ser": {"yes"}})
	require.NotEmpty(t, a.TextOf("id-error"))
	require.Contains(t, a.Do("next", url.Values{"id": {"birth"}}).Do("next", nil).Save(nil).Saved().TextOf("rows"), "birth R1")

	// UC-ADM-PORTAL-08
	confirmation := a.Follow("API access").Follow("Make a new key").Form("do", "save")
	oldKey := a.Save(nil).TextOf("secret")
	require.Equal(t, http.StatusConflict, a.Submit(confirmation).Status, "a reload makes no other key")
	require.NoError(t, initiate(oldKey))
	key := a.Save(nil).TextOf("secret")
	require.Error(t, initiate(oldKey))
	require.NotContains(t, a.Go("/admin/portals/ours/api").Source+fmt.Sprint(a.Trail())+p.Log.String(), key)

	// UC-ADM-PORTAL-06
	const procedure = "/admin/portals/ours/procedures/birth"
	opens := func(link string) bool { return p.Browser().Open(link).Status == http.StatusOK }
	oldLink := a.Go(procedure).TextOf("secret")
	require.True(t, opens(oldLink))
	link := a.Follow("Make a new link").Save(nil).Saved().TextOf("secret")
	require.True(t, opens(link))
	require.False(t, opens(oldLink))
	a.Follow("Edit").Do("next", url.Values{"name.en": {"Births"}}).Do("next", nil).Save(url.Values{"ser": nil}).Saved()
	require.Contains(t, a.TextOf("rows"), "Births 1")
	require.False(t, opens(link))

	// UC-ADM-PORTAL-04
	require.Equal(t, "Disabled", a.Follow("Disable").Save(nil).Saved().TextOf("state"))
	require.Error(t, initiate(key))
	require.Empty(t, a.Follow("Enable").Save(nil).Saved().Link("Archive"))
	require.NoError(t, initiate(key))
	require.Contains(t, a.Go(procedure).Follow("Unlink").Save(nil).Saved().TextOf("rows"), "no records")
	require.Error(t, initiate(key))
	inside.Go("/admin/portals/ours/archive").Save(nil).Saved()
	require.Equal(t, "archived", a.Go("/admin/portals/ours/enable").Problem())
}

func TestAMovedPortalLosesItsKey(t *testing.T) {
	p := start(t)
	to := newTenant(p, "theirs", "Svetimoji")
	for entry, move := range map[*sandbox.PortalEntry]func(id string){
		&p.Manifest.Portal: func(id string) {
			p.SignedIn("").Go("/admin/portals/" + id + "/edit").Save(url.Values{"institution": {to.id}}).Saved()
		},
		&p.Manifest.OtherPortal: func(id string) {
			applied, err := p.SQL().Portal(t.Context(), id)
			require.NoError(t, err)
			applied.Institution = to.id
			to.apply(applied)
		},
	} {
		portal, err := entry.Client(p.URL, p.HTTP())
		require.NoError(t, err)
		ask := func() error { _, err := portal.Countries(t.Context(), sandbox.BirthRequirement); return err }
		p.SignedIn("").Go("/admin/portals/" + entry.Username + "/edit").Save(url.Values{"name.en": {"Renamed"}}).Saved()
		require.NoError(t, ask(), "another change leaves the key")
		move(entry.Username)
		require.Equal(t, evidence.ErrInvalidCredentials.Code, rig.Code(ask()), "neither its token nor its key may ask in the new institution's name")
	}
}

func TestAnUnlinkedProceduresLinkDoesNotComeBackWithIt(t *testing.T) {
	p := start(t)
	a, ours := p.SignedIn(""), newTenant(p, "ours", "Savoji")
	here := "/admin/portals/" + portalFixture(ours) + "/procedures/" + sandbox.Procedures[0].ID
	oldLink := a.Go(here).TextOf("secret")
	require.Equal(t, http.StatusOK, p.Browser().Open(oldLink).Status)

	a.Follow("Unlink").Save(nil).Saved()
	portalFixture(ours)
	require.Equal(t, http.StatusOK, p.Browser().Open(a.Go(here).TextOf("secret")).Status)
	require.Equal(t, http.StatusNotFound, p.Browser().Open(oldLink).Status)
}
