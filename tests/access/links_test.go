package access

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// A link lasts only as long as the migration register stands by it.

func (w *world) saveAddress(b *rig.Browser, address string) *rig.Browser {
	return w.page(b, topology.ProfilePath).Fill("action", "save", "address", address)
}

func (w *world) subOf(by way) string {
	flow := w.Flow("")
	return rig.ClaimsOf(w.T, flow.Finish(by(flow.Open(w.Browser().Open(w.URL+"/portal/?language=en"))).Press("decision", "allow")).ID)["sub"]
}

func TestACorrectedLinkTakesTheResidentsIdBack(t *testing.T) {
	w := start(t, "")
	resident := signedIn(w.Platform, byBank(ceslovas))
	w.saveAddress(resident, "Tikra g. 1")
	_, own := w.released(resident, "PLAIN")

	w.linkJanis(ceslovas)
	earlier, idle := signedIn(w.Platform, asJanis(signin.High)), signedIn(w.Platform, asJanis(signin.High))
	_, got := w.released(earlier, "PLAIN")
	require.Equal(t, []string{own["id"], "Tikra g. 1"}, []string{got["id"], got["address"]}, "the register's word")
	allow := w.enter(earlier, "PLAIN").Form("decision", "allow")

	w.linkJanis(sandbox.Person{})
	_, got = w.released(signedIn(w.Platform, asJanis(signin.High)), "PLAIN")
	require.NotEqual(t, own["id"], got["id"])
	require.Empty(t, got["address"]+got["lt-personal-code"])
	require.True(t, needsSignIn(earlier.Submit(allow)), "a review that was open")
	require.True(t, needsSignIn(w.page(idle, topology.RecordPath)), "a session from before")
	_, after := w.released(resident, "PLAIN")
	require.Equal(t, own, after)
	require.Regexp(t, `^\[register `+own["id"]+" .*eidas-eid", filed(w.Platform, "code.unlinked"))

	w.linkJanis(ceslovas)
	require.Equal(t, own["id"], w.idOf(asJanis(signin.High)), "the register may go back on a correction")
}

func TestWhoKeepsAnIdThatTwoPeopleShared(t *testing.T) {
	foreigner := asJanis(signin.Substantial)
	t.Run("the resident, if their code was there from its start", func(t *testing.T) {
		w := start(t, "")
		w.linkJanis(ceslovas)
		b := signedIn(w.Platform, foreigner)
		w.saveAddress(b, "Svetima g. 2")
		shared := w.collect("PLAIN", ticketOn(w.enter(b, "PLAIN").Fill("decision", "allow", "remember", "yes"))).Subject["id"]
		w.linkJanis(sandbox.Person{})
		require.NotEqual(t, shared, w.idOf(foreigner))
		resident := signedIn(w.Platform, byBank(ceslovas))
		require.Empty(t, w.page(resident, topology.ConsentsPath).Buttons("withdraw"))
		_, got := w.released(resident, "PLAIN")
		require.Equal(t, []string{shared, ""}, []string{got["id"], got["address"]}, "without what the foreigner set")
	})
	t.Run("the foreigner, if the resident joined it", func(t *testing.T) {
		w := start(t, "")
		shared := w.idOf(foreigner)
		w.linkJanis(ceslovas)
		require.Equal(t, shared, w.idOf(byBank(ceslovas)))
		w.linkJanis(sandbox.Person{})
		require.NotEqual(t, shared, w.idOf(byBank(ceslovas)))
		require.Equal(t, shared, w.idOf(foreigner))
	})
	t.Run("never the resident whom the link was meant for", func(t *testing.T) {
		w := start(t, "")
		w.linkJanis(ceslovas)
		wrong := w.idOf(foreigner)
		w.linkJanis(egle)
		right := w.idOf(byBank(egle))
		require.NotEqual(t, wrong, right)
		require.Equal(t, right, w.idOf(foreigner))
	})
}

func TestACorrectedLinkChangesTheSub(t *testing.T) {
	w := start(t, "")
	viaEIDAS := func(b *rig.Browser) *rig.Browser {
		b.Client.CheckRedirect = stopAt(w.OpenID.RedirectURI)
		return asJanis(signin.High)(b)
	}
	w.linkJanis(ceslovas)
	own := w.subOf(byBank(ceslovas))
	require.Equal(t, own, w.subOf(viaEIDAS))
	w.linkJanis(sandbox.Person{})
	require.NotEqual(t, own, w.subOf(viaEIDAS))
}

func stopAt(address string) func(*http.Request, []*http.Request) error {
	return func(next *http.Request, _ []*http.Request) error {
		if strings.HasPrefix(next.URL.String(), address) {
			return http.ErrUseLastResponse
		}
		return nil
	}
}

func TestWhatWasDoneThroughAWrongLinkDoesNotLast(t *testing.T) {
	w := start(t, "")
	hired := w.Hire("Tikroji", "")
	w.linkJanis(sandbox.Person{PersonalCode: string(hired.PersonalCode)})
	b := signedIn(w.Platform, asJanis(signin.High))
	require.Equal(t, "/admin/users", w.page(b, "/admin/users").URL.Path)
	w.linkJanis(zydrunas)
	require.Equal(t, "/admin/sign-in", w.page(b, "/admin/users").URL.Path, "an administrator's session")

	b = signedIn(w.Platform, asJanis(signin.High))
	w.grant(b, egle)
	w.enter(b, "PLAIN").Fill("decision", "allow", "remember", "yes")
	holder := signedIn(w.Platform, byBank(egle))
	require.Contains(t, w.rolesOf(holder), companyRole)
	w.linkJanis(sandbox.Person{})
	require.NotContains(t, w.rolesOf(holder), companyRole, "a mandate, though he never comes back and the resident is still the head")
	require.NotEmpty(t, w.enter(signedIn(w.Platform, byBank(zydrunas)), "PLAIN").Items(), "a standing consent")
}

func TestAProfileSavedThroughAWrongLinkIsNotReleased(t *testing.T) {
	w := start(t, "")
	resident := signedIn(w.Platform, byBank(zydrunas))
	w.linkJanis(zydrunas)
	foreigner := signedIn(w.Platform, asJanis(signin.High))
	w.saveAddress(foreigner, "Svetima g. 2")
	foreigner.Open(foreigner.Link(sandbox.Company.Name)).Fill("action", "save", "address", "Svetima g. 3")
	addresses := func() []string {
		own := w.enter(resident, "PLAIN").Items()["address"]
		return []string{own, resident.Open(resident.Link("Act for")).Press("role", companyRole).Items()["address"]}
	}
	require.Equal(t, []string{"Svetima g. 2", "Svetima g. 3"}, addresses())

	w.linkJanis(sandbox.Person{})
	require.Equal(t, []string{"", ""}, addresses(), "though he never comes back")
	require.Contains(t, w.saveAddress(resident, "Tikra g. 1").Text(), "Saved", "and its level no longer counts")
}

func TestARegisterThatWaversCostsNobodyTheirId(t *testing.T) {
	w := start(t, "")
	resident := w.idOf(byBank(ceslovas))
	b := w.saveAddress(signedIn(w.Platform, asJanis(signin.High)), "Sava g. 4")
	_, own := w.released(b, "PLAIN")
	for _, said := range []registers.Codes{
		{}, {PersonalCode: ceslovas.PersonalCode, EIDASCode: janis.Identifier}, {PersonalCode: ceslovas.PersonalCode, ILTUCode: janisILTU, EIDASCode: janis.Identifier},
		{ILTUCode: janisILTU, EIDASCode: janis.Identifier},
	} {
		w.say(&said)
		_, got := w.released(b, "PLAIN")
		require.Equal(t, []string{own["id"], "Sava g. 4"}, []string{got["id"], got["address"]}, said)
		require.Equal(t, resident, w.idOf(byBank(ceslovas)), said)
	}
}

// joined has Jānis sign in first, and then a personal code that is linked to him. They share an id.
func joined(t *testing.T) (w *world, shared string) {
	w = start(t, "")
	shared = w.idOf(asJanis(signin.High))
	w.linkJanis(ceslovas)
	require.Equal(t, shared, w.idOf(byBank(ceslovas)))
	return w, shared
}

func TestAPersonalCodeThatJoinedOutlastsAWaveringRegister(t *testing.T) {
	w, shared := joined(t)
	w.saveAddress(signedIn(w.Platform, byBank(ceslovas)), "Sava g. 4")
	w.say(&registers.Codes{PersonalCode: ceslovas.PersonalCode, EIDASCode: janis.Identifier})
	require.Equal(t, shared, w.idOf(byBank(ceslovas)))

	w.say(nil)
	w.linkJanis(sandbox.Person{})
	apart := w.idOf(byBank(ceslovas))
	w.linkJanis(ceslovas)
	for _, by := range []way{byBank(ceslovas), asJanis(signin.High)} {
		_, got := w.released(signedIn(w.Platform, by), "PLAIN")
		require.Equal(t, []string{shared, "Sava g. 4"}, []string{got["id"], got["address"]})
	}
	w.linkJanis(sandbox.Person{})
	require.Equal(t, apart, w.idOf(byBank(ceslovas)), "and has one id of its own, however often they are parted")
}

func TestWhatAResidentSetsWhileTheRegisterIsDownStaysTheirs(t *testing.T) {
	w, _ := joined(t)
	w.say(&registers.Codes{PersonalCode: ceslovas.PersonalCode, ILTUCode: "against\nthe contract"})
	resident := w.saveAddress(signedIn(w.Platform, byBank(ceslovas)), "Tikra g. 1")
	w.enter(resident, "PLAIN").Fill("decision", "allow", "remember", "yes")
	require.Len(t, column(w.Platform, `SELECT institution FROM consents`), 1)

	w.say(nil)
	w.linkJanis(sandbox.Person{})
	_, got := w.released(signedIn(w.Platform, asJanis(signin.Substantial)), "PLAIN")
	require.Empty(t, got["address"])
}

func TestAConsentGivenThroughAWrongLinkDoesNotOutrankTheResident(t *testing.T) {
	w := start(t, "")
	resident := signedIn(w.Platform, byBank(ceslovas))
	w.linkJanis(ceslovas)
	w.enter(signedIn(w.Platform, asJanis(signin.High)), "PLAIN").Fill("decision", "allow", "remember", "yes")
	require.Len(t, w.page(resident, topology.ConsentsPath).Buttons("withdraw"), 1)
	w.linkJanis(sandbox.Person{})
	w.enter(resident, "PLAIN").Fill("decision", "allow", "remember", "yes")
	require.Empty(t, w.page(resident, topology.ConsentsPath).Press("withdraw", "examples").Problem())
	require.Empty(t, column(w.Platform, `SELECT institution FROM consents`))
}

// Whichever came first and whichever leaves, the other keeps the id, and neither keeps what the other set.
func TestAnUnlinkLeavesTheIdWithTheCodeThatStays(t *testing.T) {
	type person struct {
		by   way
		code signin.Value
	}
	resident := person{byCard(ceslovas), signin.Value{Item: signin.LTPersonalCode, Text: ceslovas.PersonalCode}}
	foreigner := person{asJanis(signin.High), signin.Value{Item: signin.EIDASCode, Text: janis.Identifier}}
	for name, begin := range map[string]func(*world){
		"the resident first":          func(w *world) { w.idOf(resident.by) },
		"the foreigner first":         func(w *world) { w.idOf(foreigner.by) },
		"the foreigner first, linked": func(w *world) { w.linkJanis(ceslovas); w.idOf(foreigner.by) },
	} {
		for _, pair := range [][2]person{{resident, foreigner}, {foreigner, resident}} {
			t.Run(name+", and "+string(pair[0].code.Item)+" leaves", func(t *testing.T) {
				w, leaving, staying := start(t, ""), pair[0], pair[1]
				begin(w)
				w.linkJanis(ceslovas)
				shared := w.idOf(staying.by)
				b := w.saveAddress(signedIn(w.Platform, leaving.by), "Išeinančio g. 1")
				w.enter(b, "PLAIN").Fill("decision", "allow", "remember", "yes")
				unlink(w.Platform, leaving.code, staying.code)
				for range 2 {
					require.NotEqual(t, shared, w.idOf(leaving.by))
					_, got := w.released(signedIn(w.Platform, staying.by), "PLAIN")
					require.Equal(t, []string{shared, ""}, []string{got["id"], got["address"]})
				}
			})
		}
	}
}
