package stores

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
)

func linkSuite(t *testing.T, store *allstores.Stores) {
	ctx := t.Context()
	record := func(action events.Type, actor audit.Actor, subject string) audit.Record {
		return audit.Record{Action: action, Actor: actor, Subject: subject, Ticket: "linked", Service: "SYSTEM"}.Stamped(ctx, time.Now())
	}
	resident, foreigner := signin.Value{Item: signin.LTPersonalCode, Text: "the resident"}, signin.Value{Item: signin.EIDASCode, Text: "LV/LT/Ā%_"}
	idOf := func(code signin.Value, linked ...signin.Value) string {
		party, err := store.EnsureParty(ctx, time.Now(), code, "", linked...)
		require.NoError(t, err)
		return party.ID
	}
	shared, link := idOf(resident), signin.Link{Own: foreigner, Other: resident}
	require.Equal(t, shared, idOf(foreigner, foreigner, resident))
	own := func() audit.Record { return record(events.ProfileChanged, audit.Person(shared), shared) }

	t.Run("a weaker author replaces only what a void link saved", func(t *testing.T) {
		strong, weak := signin.Author{Assurance: signin.High, Link: link}, signin.Author{Assurance: signin.Substantial}
		for _, c := range []struct {
			by    signin.Author
			void  signin.Link
			saved bool
		}{{weak, signin.Link{}, true}, {strong, signin.Link{}, true}, {weak, signin.Link{}, false}, {weak, link, true}} {
			saved, err := store.SaveProfile(ctx, signin.Profile{Author: c.by}, c.void, own())
			require.NoError(t, err)
			require.Equal(t, c.saved, saved)
		}
		require.NoError(t, store.GrantConsent(ctx, signin.Consent{Author: strong}, own()))
		require.NoError(t, store.GrantConsent(ctx, signin.Consent{Additional: true, Author: weak}, own()))
		party, err := store.Party(ctx, foreigner, "")
		require.NoError(t, err)
		require.Equal(t, signin.Party{ID: shared, Joined: true, Shared: true, Profile: signin.Profile{Author: weak}, Consent: &signin.Consent{Author: strong}}, party)
	})

	t.Run("a code moves once, and comes back to the party that it left empty", func(t *testing.T) {
		race(t, 5, func() (bool, error) {
			return true, store.Move(ctx, shared, foreigner, []signin.Value{foreigner}, record(events.CodeUnlinked, audit.Register, shared))
		})
		moves, err := store.AuditRecords(ctx, sqlstore.AuditFilter{Subject: shared, Actions: []events.Type{events.CodeUnlinked}}, 10)
		require.NoError(t, err)
		require.Len(t, moves, 1)
		consents, err := store.Consents(ctx, shared)
		require.NoError(t, err)
		require.Empty(t, consents)

		apart := idOf(foreigner)
		require.NotEqual(t, shared, apart)
		require.NoError(t, store.Return(ctx, apart, shared, foreigner, record(events.CodeUnlinked, audit.Register, apart)))
		require.Equal(t, shared, idOf(foreigner))

		require.NoError(t, store.Unlink(ctx, foreigner, resident, own(), own()))
		require.Equal(t, []string{apart, shared}, []string{idOf(foreigner), idOf(resident)})
		bars, err := store.Bars(ctx, []signin.Value{resident, foreigner})
		require.NoError(t, err)
		require.Equal(t, []signin.Bar{{Weightier: resident, Lighter: foreigner}}, bars)
		undone, err := store.Unbar(ctx, resident, foreigner, own())
		require.NoError(t, err)
		require.True(t, undone)
	})

	t.Run("a mandate with no grantor, and a person's restores", func(t *testing.T) {
		company := idOf(signin.Value{Item: signin.CompanyCode, Text: "linked"})
		granted := record(events.MandateGranted, audit.Person(shared), company)
		granted.Details.Mandate = "old"
		require.NoError(t, store.GrantMandate(ctx, signin.Mandate{ID: "old", CompanyCode: "linked", Until: "9999-12-31"}, granted))
		mandates, err := store.MandatesOf(ctx, "linked", "2026-01-01")
		require.NoError(t, err)
		require.EqualValues(t, resident.Text, mandates[0].Grantor)

		require.NoError(t, store.FileAudit(ctx, []audit.Record{
			record(events.SignInAllowed, audit.Person(shared), company), record(events.SessionRestored, audit.Service("SYSTEM"), company),
		}))
		restores, err := store.RestoresOf(ctx, shared, sqlstore.Page{Limit: 5})
		require.NoError(t, err)
		require.Len(t, restores, 1)
		require.Equal(t, "SYSTEM", restores[0].System)
	})
}
