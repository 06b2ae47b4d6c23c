package stores

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/signin"
)

func sqlSuite(t *testing.T, url string) {
	store, err := allstores.Open(url)
	require.NoError(t, err)
	defer store.Close()
	ctx := t.Context()

	t.Run("the store is ready once migrated", func(t *testing.T) {
		require.ErrorIs(t, store.Ping(ctx), fault.Unavailable)
		applied, err := migrate.Up(ctx, url)
		require.NoError(t, err)
		require.Len(t, applied, sqlstore.SchemaVersion)
		require.NoError(t, store.Ping(ctx))
		applied, err = migrate.Up(ctx, url)
		require.NoError(t, err)
		require.Empty(t, applied)
	})

	t.Run("text that PostgreSQL would not take matches nothing, and is no outage", func(t *testing.T) {
		for _, text := range []string{"a\x00", "a\xff"} {
			record := audit.Record{Subject: "p", Details: audit.Details{Institution: text, Mandate: text}}
			require.NoError(t, store.WithdrawConsent(ctx, record))
			require.NoError(t, store.RevokeMandate(ctx, "300000001", record))
			for _, err := range store.Payments(ctx, paymentstore.PaymentFilter{Contract: text, Correlation: text, Stamp: text, After: text}) {
				require.Fail(t, "a payment or an error", "%v", err)
			}
		}
	})

	t.Run("audit records are filed once, and each notice goes to one relay", func(t *testing.T) {
		at := time.Date(2026, 1, 2, 3, 4, 5, 6000, time.UTC)
		records := make([]audit.Record, 500)
		for i := range records {
			records[i] = audit.Record{
				ID: fmt.Sprintf("%04d", i), Time: at, Action: events.SignInAllowed, Actor: audit.Person("p"), Subject: "p", Service: "ž'",
				Details: audit.Details{Items: []string{"id"}}, RequestID: "r",
			}
		}
		race(t, 3, func() (bool, error) { return true, store.FileAudit(ctx, records) })
		filed, err := store.AuditRecords(ctx, sqlstore.AuditFilter{Subject: "p"}, 1000)
		require.NoError(t, err)
		slices.Reverse(filed)
		require.Equal(t, records, filed)
		oldest, err := store.OldestNotice(ctx)
		require.NoError(t, err)
		require.Equal(t, at, oldest)

		take := func(now time.Time) (ids []string) {
			for _, n := range slices.Concat(race(t, 8, func() ([]events.Notice, error) { return store.TakeNotices(ctx, now, now.Add(time.Minute), 100) })...) {
				require.JSONEq(t, `{"audit_id": "`+n.ID+`", "service": "ž'"}`, string(n.Data))
				ids = append(ids, n.ID)
			}
			return ids
		}
		taken := take(at)
		require.Len(t, taken, 500)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(taken))), 500)
		require.Empty(t, take(at.Add(59*time.Second)))
		require.NoError(t, store.RemoveNotices(ctx, taken[2:]))
		require.ElementsMatch(t, taken[:2], take(at.Add(time.Minute)), "what was not removed comes again")
	})

	t.Run("a dead letter is kept once", func(t *testing.T) {
		letter := sqlstore.DeadLetter{Source: "s", ID: "1", Time: time.Now()}
		race(t, 3, func() (bool, error) { return true, store.AddDeadLetter(ctx, letter) })
		for since, want := range map[time.Duration]int{-time.Minute: 1, time.Minute: 0} {
			n, err := store.DeadLettersSince(ctx, time.Now().Add(since))
			require.NoError(t, err)
			require.Equal(t, want, n)
		}
	})

	code := func(text string) signin.Value { return signin.Value{Item: signin.LTPersonalCode, Text: text} }
	register := func(code signin.Value, linked ...signin.Value) (string, error) {
		err := store.Register(ctx, time.Now(), code, linked...)
		party, readErr := store.Party(ctx, code, "")
		return party.ID, errors.Join(err, readErr)
	}
	record := func(subject string, details audit.Details) audit.Record {
		return audit.Record{Subject: subject, Details: details}.Stamped(ctx, time.Now())
	}

	t.Run("racers give a person one id, which a linked code shares", func(t *testing.T) {
		var all []string
		for _, text := range []string{"1", "2", "'; DROP TABLE parties; --"} {
			ids := slices.Compact(race(t, 16, func() (string, error) { return register(code(text)) }))
			require.Len(t, ids, 1)
			require.NotContains(t, all, ids[0])
			all = append(all, ids[0])
		}
		company, err := register(signin.Value{Item: signin.CompanyCode, Text: "1"})
		require.NoError(t, err)
		require.NotContains(t, all, company)
		linked, err := register(signin.Value{Item: signin.EIDASCode, Text: "X"}, code("unknown"), code("2"))
		require.NoError(t, err)
		require.Equal(t, all[1], linked)
		alone, err := register(code("unknown"))
		require.NoError(t, err)
		require.Equal(t, linked, alone, "a code that was linked needs no link later")

		var parties int
		require.NoError(t, store.DB.QueryRowContext(ctx, `SELECT count(*) FROM parties`).Scan(&parties))
		require.Equal(t, 4, parties, "a lost race leaves nothing behind")
	})

	t.Run("a profile and its consents", func(t *testing.T) {
		id, err := register(code("3"))
		require.NoError(t, err)
		_, err = store.SaveProfile(ctx, signin.Profile{Address: "Ąžuolų g. 1", Email: signin.Contact{Value: "a@b"}, Phone: signin.Contact{Value: "+1"}}, signin.Link{}, record(id, audit.Details{}))
		require.NoError(t, err)
		for contact, want := range map[signin.Value]bool{{Item: signin.Email, Text: "a@b"}: true, {Item: signin.Phone, Text: "+1"}: true, {Item: signin.Email, Text: "old"}: false} {
			verified, err := store.VerifyContact(ctx, contact, record(id, audit.Details{}))
			require.NoError(t, err)
			require.Equal(t, want, verified)
		}
		_, err = store.SaveProfile(ctx, signin.Profile{Address: "", Email: signin.Contact{Value: "a@b"}, Phone: signin.Contact{Value: "+2"}}, signin.Link{}, record(id, audit.Details{}))
		require.NoError(t, err)
		for _, institution := range []string{"kept", "withdrawn"} {
			require.NoError(t, store.GrantConsent(ctx, signin.Consent{Additional: true}, record(id, audit.Details{Institution: institution})))
		}
		require.NoError(t, store.WithdrawConsent(ctx, record(id, audit.Details{Institution: "withdrawn"})))

		party, err := store.Party(ctx, code("3"), "kept")
		require.NoError(t, err)
		require.Equal(t, signin.Party{ID: id, Consent: &signin.Consent{Additional: true}, Profile: signin.Profile{
			Email: signin.Contact{Value: "a@b", Verified: true}, Phone: signin.Contact{Value: "+2"},
		}}, party)
		party, _ = store.Party(ctx, code("3"), "withdrawn")
		require.Nil(t, party.Consent)
		consents, err := store.Consents(ctx, id)
		require.NoError(t, err)
		require.Len(t, consents, 1)
		trail, _ := store.AuditRecords(ctx, sqlstore.AuditFilter{Subject: id}, 100)
		require.Len(t, trail, 7, "each change, and nothing that changed nothing")
	})

	t.Run("mandates", func(t *testing.T) {
		m := signin.Mandate{ID: "m", CompanyCode: "c", CompanyName: "Į", Holder: "h", HolderName: "Ū", From: "2026-01-01", Until: "2026-01-31",
			Grantor: "g", Author: signin.Author{Assurance: signin.High, Link: signin.Link{Own: signin.Value{Item: signin.EIDASCode, Text: "LV/LT/a b"}, Other: code("g")}}}
		race(t, 3, func() (bool, error) { return true, store.GrantMandate(ctx, m, record("c", audit.Details{})) })
		require.NoError(t, store.RevokeMandate(ctx, "another company", record("c", audit.Details{Mandate: "m"})))
		held, err := store.MandatesHeldBy(ctx, "h", "2026-01-31")
		require.NoError(t, err)
		require.Equal(t, []signin.Mandate{m}, held)
		held, _ = store.MandatesHeldBy(ctx, "h", "2026-02-01")
		require.Empty(t, held)
		require.NoError(t, store.RevokeMandate(ctx, "c", record("c", audit.Details{Mandate: "m"})))
		granted, err := store.MandatesOf(ctx, "c", "2026-01-01")
		require.NoError(t, err)
		require.Empty(t, granted)
	})

	paymentSuite(t, store)
	catalogueSuite(t, store)
	auditSuite(t, store)
	recordSuite(t, store)
	linkSuite(t, store)
}
