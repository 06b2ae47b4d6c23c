package stores

import (
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	shipped "github.com/vartai-gateway/vartai/catalogue"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
)

func catalogueSuite(t *testing.T, store *allstores.Stores) {
	ctx, at := t.Context(), time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	seed, err := shipped.ForSandbox("https://registers.example")
	require.NoError(t, err)
	first := seed.EvidenceTypes[0]
	apply := func(entries ...catalogue.Entry) ([]catalogue.Change, error) {
		return store.ApplyCatalogue(ctx, catalogue.Of(entries...), "Žemyna", at)
	}

	t.Run("a catalogue that several apply at once is added once", func(t *testing.T) {
		counts := map[catalogue.Outcome]int{}
		for _, changes := range race(t, 4, func() ([]catalogue.Change, error) { return apply(seed.Entries()...) }) {
			for _, change := range changes {
				counts[change.Outcome]++
			}
		}
		n := len(seed.Entries())
		require.Equal(t, map[catalogue.Outcome]int{catalogue.Added: n, catalogue.Unchanged: 3 * n}, counts)
		stored, err := store.Catalogue(ctx)
		require.NoError(t, err)
		require.Len(t, stored.Entries(), n)
		require.ElementsMatch(t, seed.EvidenceTypes, stored.EvidenceTypes)
	})

	t.Run("a portal's secrets are replaced, and only then", func(t *testing.T) {
		for i, key := range []string{"first", "first", "second"} {
			require.NoError(t, store.SetPortalKey(ctx, "portal", key, at))
			stored, err := store.PortalKey(ctx, "portal")
			require.NoError(t, err)
			require.True(t, stored.Is(key))
			require.EqualValues(t, 1+i/2, stored.Generation)
		}
		require.NoError(t, store.SetSERLink(ctx, "portal", "procedure", "set"))
		link, err := store.EnsureSERLink(ctx, "portal", "procedure", "another")
		require.NoError(t, err)
		require.Equal(t, "set", link)
		_, _, err = store.SERLink(ctx, "\x00")
		require.ErrorIs(t, err, catalogue.ErrUnknown)
	})

	t.Run("offers are found by classification, in every state", func(t *testing.T) {
		second := first
		second.ID, second.Institution, second.State = "zz", seed.Institutions[1].ID, catalogue.Disabled
		_, err := apply(second)
		require.NoError(t, err)
		offers, err := store.Offers(ctx, strings.ToUpper(first.Classification))
		require.NoError(t, err)
		require.Equal(t, []catalogue.Offer{
			{Type: first, Institution: seed.Institutions[0], DataService: seed.DataServices[0]},
			{Type: second, Institution: seed.Institutions[1], DataService: seed.DataServices[0]},
		}, offers)
		for _, unknown := range []string{"", "%", "\x00", "\xff"} {
			offers, err := store.Offers(ctx, unknown)
			require.NoError(t, err)
			require.Empty(t, offers)
			_, err = store.Transformation(ctx, unknown)
			require.ErrorIs(t, err, catalogue.ErrUnknown)
		}
	})

	t.Run("classifiers come all or not at all", func(t *testing.T) {
		values, err := store.Classifiers(ctx, []string{"sex", "country", "sex"})
		require.NoError(t, err)
		require.Len(t, values, 2)
		require.Equal(t, "Lietuvos Respublika", values["country"]["LT"].LT)
		_, err = store.Classifiers(ctx, []string{"sex", "colour"})
		require.ErrorIs(t, err, catalogue.ErrUnknown)
		values, err = store.Classifiers(ctx, nil)
		require.NoError(t, err)
		require.Empty(t, values)
	})

	t.Run("every version of a transformation is kept, whoever else writes", func(t *testing.T) {
		var n atomic.Int32
		race(t, 6, func() ([]catalogue.Change, error) {
			step := transform.Step{Kind: transform.GenericPDF, Title: fmt.Sprint(n.Add(1))}
			return apply(catalogue.Transformation{ID: "plain", Name: "Plain", Chain: transform.Chain{Input: transform.XML, Steps: []transform.Step{step}}})
		})
		current, err := store.Transformation(ctx, "plain")
		require.NoError(t, err)
		past, err := store.PastRevisions(ctx, current.Key())
		require.NoError(t, err)
		require.Len(t, past, 6)
		require.Equal(t, evidencestore.Revision{Entry: current, Number: 6, At: at, By: "Žemyna"}, past[5])
		for i, version := range past.Catalogue().Transformations {
			require.Equal(t, i+1, version.Version)
		}
	})

	t.Run("of changes that exclude each other one is stored, and nothing of the rest", func(t *testing.T) {
		var n atomic.Int32
		race(t, 6, func() (bool, error) {
			rival, service := first, seed.DataServices[0]
			rival.ID, rival.Institution = fmt.Sprint("rival-", n.Add(1)), seed.Institutions[2].ID
			service.ID = rival.ID
			_, err := apply(service, rival)
			if _, refused := errors.AsType[catalogue.Faults](err); refused {
				return false, nil
			}
			return true, err
		})
		stored, err := store.Catalogue(ctx)
		require.NoError(t, err)
		require.Len(t, stored.EvidenceTypes, len(seed.EvidenceTypes)+2)
		require.Len(t, stored.DataServices, len(seed.DataServices)+1)
	})
}
