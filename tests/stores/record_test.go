package stores

import (
	"crypto"
	"crypto/rand"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/evidence"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/payment"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
)

// pagedIDs walks a list two entries at a time.
func pagedIDs[T any](t *testing.T, id func(T) string, read func(sqlstore.Page) ([]T, error)) string {
	var ids []string
	for page := (sqlstore.Page{Limit: 2}); ; page.After = ids[len(ids)-1] {
		found, err := read(page)
		require.NoError(t, err)
		if len(found) == 0 {
			return strings.Join(ids, " ")
		}
		for _, entry := range found {
			ids = append(ids, id(entry))
		}
	}
}

func recordSuite(t *testing.T, store *allstores.Stores) {
	ctx, at := t.Context(), time.Date(2026, 3, 2, 3, 4, 5, 6000, time.UTC)
	// Entries come in pairs with one time, so that a page can end between them.
	timeOf := func(i int) time.Time { return at.Add(time.Duration(i/2) * time.Second) }

	t.Run("a release is listed for its subject and for whoever acted", func(t *testing.T) {
		party := func(item signin.Item, code string) string {
			p, err := store.EnsureParty(ctx, at, signin.Value{Item: item, Text: code}, "")
			require.NoError(t, err)
			return p.ID
		}
		parent, child, post := party(signin.LTPersonalCode, "parent"), party(signin.LTPersonalCode, "child"), party(signin.EmployeeCode, "post")
		for i, c := range []struct {
			actor, subject string
			collected      bool
		}{
			{parent, parent, true}, {parent, child, true}, {parent, parent, true}, {parent, parent, true}, {post, post, true},
			{parent, post, true}, {parent, child, false}, {child, child, true}, {"stranger", "", true},
		} {
			records := []audit.Record{
				{ID: fmt.Sprint("allowed", i), Action: events.SignInAllowed, Actor: audit.Person(c.actor)},
				{ID: fmt.Sprint("collected", i), Action: events.SignInCollected, Actor: audit.Service("s"), Details: audit.Details{Items: []string{"id"}}},
			}
			for j := range records {
				r := &records[j]
				r.Time, r.Subject, r.Service, r.Ticket = timeOf(i+2*j), c.subject, "s", fmt.Sprint("ticket", i)
			}
			if !c.collected {
				records = records[:1]
			}
			require.NoError(t, store.FileAudit(ctx, records))
		}
		id := func(r signinstore.Release) string { return r.ID }
		for subject, want := range map[string]string{parent: "collected3 collected2 collected0", child: "collected7 collected1", "": ""} {
			require.Equal(t, want, pagedIDs(t, id, func(p sqlstore.Page) ([]signinstore.Release, error) { return store.ReleasesAbout(ctx, subject, p) }))
		}
		require.Equal(t, "allowed5 allowed4 allowed1",
			pagedIDs(t, id, func(p sqlstore.Page) ([]signinstore.Release, error) {
				return store.ReleasesBy(ctx, parent, []string{post}, p)
			}))

		about, err := store.ReleasesAbout(ctx, child, sqlstore.Page{Limit: 9})
		require.NoError(t, err)
		require.Equal(t, []string{"", "parent"}, []string{about[0].OtherCode, about[1].OtherCode})
		by, err := store.ReleasesBy(ctx, parent, nil, sqlstore.Page{Limit: 9})
		require.NoError(t, err)
		require.Equal(t, []string{"post", "child"}, []string{by[0].OtherCode, by[1].OtherCode})
		require.True(t, timeOf(3).Equal(by[1].Collected))
		require.Equal(t, []signin.Item{"id"}, by[1].Items)

		none, err := store.ReleasesAbout(ctx, child, sqlstore.Page{After: "\x00\xff", Limit: 9})
		require.NoError(t, err)
		require.Empty(t, none)
	})

	t.Run("payments are found by their payer's code, and no order is refused for it", func(t *testing.T) {
		var long strings.Builder
		for range 400 {
			long.WriteString(rand.Text()) // an index would compress a repetition
		}
		for i, order := range []payment.Order{
			{ThirdParty: map[string]string{"payerCode": "1"}},
			{ThirdParty: map[string]string{"payerCode": "1"}, Message: "\x00"},
			{ThirdParty: map[string]string{"payerCode": "9"}},
			{ThirdParty: map[string]string{"payerCode": "12", "companyCode": "1"}},
			{ThirdParty: map[string]string{"payerCode": `1"`}},
			{ThirdParty: map[string]string{"payerCode": long.String()}},
			{ThirdParty: map[string]string{"payerCode": ""}},
			{Message: `"payerCode":"1"`},
		} {
			id := fmt.Sprint("fee", i)
			order.Contract, order.Correlation, order.Amount, order.Currency = "record", id, 1, payment.EUR
			_, err := store.CreatePayment(ctx, payment.New(id, id, order, payment.Receiver{IBAN: "LT029999900000000001"}, crypto.SHA256, timeOf(i+1), time.Hour))
			require.NoError(t, err)
		}
		for codes, want := range map[[2]string]string{{"1", "9"}: "fee2 fee1 fee0", {"1", ""}: "fee1 fee0", {"", ""}: ""} {
			require.Equal(t, want, pagedIDs(t, func(p paymentstore.Payment) string { return p.ID },
				func(p sqlstore.Page) ([]paymentstore.Payment, error) {
					return store.PaymentsOf(ctx, codes[0], codes[1], p)
				}))
		}
	})

	t.Run("exchanges of both sides are found by their person", func(t *testing.T) {
		for i, person := range []string{"mine", "mine", "mine", "other", ""} {
			require.NoError(t, store.WriteExchange(ctx, evidencestore.ExchangeChange{
				Exchange: evidencestore.Exchange{ID: fmt.Sprint("exchange", i), Version: 1, Document: "{}"},
				Core:     &evidence.Core{Created: timeOf(i), Person: person},
				Summary:  evidence.Summary{Side: []evidence.Side{evidence.Providing, evidence.Requesting}[i%2]},
			}))
		}
		for person, want := range map[string]string{"mine": "exchange2 exchange1 exchange0", "": ""} {
			require.Equal(t, want, pagedIDs(t, func(e evidencestore.ExchangeOutline) string { return e.ID },
				func(p sqlstore.Page) ([]evidencestore.ExchangeOutline, error) {
					return store.ExchangesAbout(ctx, person, p)
				}))
		}
	})
}
