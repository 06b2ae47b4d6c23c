package access

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/link"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// Wrong links among three people, or three codes.

var (
	residentCode = signin.Value{Item: signin.LTPersonalCode, Text: ceslovas.PersonalCode}
	latvian      = signin.Value{Item: signin.EIDASCode, Text: janis.Identifier}
	estonian     = signin.Value{Item: signin.EIDASCode, Text: "EE/LT/1"}
	eResident    = signin.Value{Item: signin.ILTUCode, Text: janisILTU}
)

// tangle is a platform's stored links, under a register that says what it is told to.
type tangle struct {
	*rig.Platform
	link.Linker
	groups atomic.Pointer[[][]signin.Value]
}

func newTangle(t *testing.T) *tangle {
	g := &tangle{Platform: rig.Start(t, rig.Options{})}
	register := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var q registers.Question
		_ = json.NewDecoder(r.Body).Decode(&q)
		facts := signin.Facts{}
		for _, group := range slices.Backward(*g.groups.Load()) {
			if slices.ContainsFunc(group, func(c signin.Value) bool { return c.Text == q.PersonalCode+q.ILTUCode+q.EIDASCode }) {
				facts = signin.Facts{}
				for _, c := range group {
					facts[c.Item] = c.Text
				}
			}
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(registers.Codes{PersonalCode: facts[signin.LTPersonalCode], ILTUCode: facts[signin.ILTUCode], EIDASCode: facts[signin.EIDASCode]})
	}))
	t.Cleanup(register.Close)
	g.Linker = link.Linker{SQL: g.Platform.SQL().SignInStore, Registers: registers.Client{URL: register.URL, HTTP: register.Client()}, Now: g.Platform.Now}
	g.links()
	return g
}

// links has the register answer with the first group that holds the code.
func (g *tangle) links(groups ...[]signin.Value) { g.groups.Store(&groups) }

func (g *tangle) signIn(code signin.Value) (signin.Identity, signin.Party) {
	means := map[signin.Item]signin.Means{signin.LTPersonalCode: signin.Bank, signin.EIDASCode: signin.EIDAS, signin.ILTUCode: signin.EResidentCard}
	who := signin.Identity{Means: means[code.Item], Assurance: signin.High, Person: signin.Facts{code.Item: code.Text}}
	party, err := g.Recognise(g.T.Context(), &who, "", true)
	require.NoError(g.T, err)
	return who, party
}

func (g *tangle) id(code signin.Value) string {
	_, party := g.signIn(code)
	return party.ID
}

func unlink(p *rig.Platform, leaving, staying signin.Value) {
	record := func() audit.Record { return audit.Record{}.Stamped(p.T.Context(), p.Now()) }
	require.NoError(p.T, p.SQL().Unlink(p.T.Context(), leaving, staying, record(), record()))
}

func TestNobodyInheritsAnIdByBeingTheLastToLeaveIt(t *testing.T) {
	g := newTangle(t)
	shared := g.id(latvian)
	g.links([]signin.Value{residentCode, latvian})
	require.Equal(t, shared, g.id(residentCode))
	g.links([]signin.Value{residentCode, estonian})
	g.id(latvian)
	own := g.id(residentCode)
	require.Equal(t, own, g.id(estonian))

	g.links([]signin.Value{residentCode, latvian})
	require.Equal(t, shared, g.id(residentCode))
	require.NotContains(t, []string{shared, own}, g.id(estonian))
}

func TestAProfileEndsWithTheLinkThatLedToIt(t *testing.T) {
	g := newTangle(t)
	owner := g.id(eResident)
	g.links([]signin.Value{residentCode, eResident, latvian})
	who, party := g.signIn(latvian)
	require.Equal(t, owner, party.ID)
	vetted := func() string {
		party := signin.Party{ID: owner, Profile: signin.Profile{Address: "Svetima g. 2", Author: who.Author()}}
		require.NoError(t, g.Vet(t.Context(), &party))
		return party.Profile.Address
	}
	require.NotEmpty(t, vetted())
	g.links([]signin.Value{residentCode, latvian})
	require.Empty(t, vetted())
}

func TestTheRegisterCannotUndoAnUnlinkThroughAThirdCode(t *testing.T) {
	g := newTangle(t)
	g.links([]signin.Value{eResident, latvian})
	shared := g.id(latvian)
	g.links([]signin.Value{residentCode, eResident, latvian})
	require.Equal(t, shared, g.id(residentCode))
	unlink(g.Platform, residentCode, latvian)
	g.links([]signin.Value{eResident, latvian}, []signin.Value{residentCode, eResident})
	require.Equal(t, shared, g.id(latvian))
	require.NotEqual(t, shared, g.id(residentCode))
}

func TestAnUnlinkEndsTheSessionsOfAResidentWhoNeverSawTheLink(t *testing.T) {
	w := start(t, "")
	idle, busy := signedIn(w.Platform, byBank(ceslovas)), signedIn(w.Platform, byBank(ceslovas))
	w.linkJanis(ceslovas)
	w.idOf(asJanis(signin.High))
	w.linkJanis(sandbox.Person{})
	allow := w.enter(busy, "PLAIN").Form("decision", "allow")
	unlink(w.Platform, residentCode, latvian)
	require.True(t, needsSignIn(w.page(idle, topology.RecordPath)))
	require.True(t, needsSignIn(busy.Submit(allow)))
}

func TestAnUnlinkMustNameTheWeightiestCode(t *testing.T) {
	g := newTangle(t)
	g.links([]signin.Value{residentCode, eResident, latvian})
	shared := g.id(residentCode)
	require.Equal(t, shared, g.id(latvian))
	record := audit.Record{}.Stamped(t.Context(), g.Platform.Now())
	require.ErrorContains(t, g.Platform.SQL().Unlink(t.Context(), latvian, eResident, record, record), "name that personal or ILTU code")
	require.Equal(t, shared, g.id(eResident), "the refusal changed nothing")

	unlink(g.Platform, latvian, residentCode)
	who, party := g.signIn(latvian)
	require.NotEqual(t, shared, party.ID)
	require.Empty(t, who.Person[signin.LTPersonalCode])
	require.Equal(t, shared, g.id(residentCode))
}
