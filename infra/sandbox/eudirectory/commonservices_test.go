package eudirectory_test

import (
	"context"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	cs "github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestCommonServices(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	authorities, err := keys.ParseIssuers(rig.Read(t, p.CommonServices.Authority.Certificate))
	require.NoError(t, err)
	client := cs.Client{
		HTTP: http.DefaultClient, Verifier: cs.Verifier{Authorities: authorities, Signers: []string{p.CommonServices.Signer}, Now: time.Now},
		Locate: func(_ context.Context, r cs.Registry) (string, error) {
			return map[cs.Registry]string{cs.Broker: p.CommonServices.BrokerURL, cs.Directory: p.CommonServices.DirectoryURL}[r], nil
		},
	}
	for _, client.Version = range []string{"oots-cs:v1.2", cs.Version2} {
		t.Run(client.Version, func(t *testing.T) {
			checkBroker(t, client)
			checkListings(t, client)
			checkQuestions(t, client)
		})
	}

	places, err := p.SQL().ClassifierFrom(t.Context(), "", "https://other.example/list", eudirectory.BirthPlaces)
	require.NoError(t, err)
	require.Equal(t, "Namuose", places.Values["home"].LT)
	_, err = p.SQL().ClassifierFrom(t.Context(), "")
	require.ErrorIs(t, err, catalogue.ErrUnknown, "classifiers with no source are not found by an empty one")

	for trouble, cause := range map[sandbox.Trouble]string{sandbox.Down: "status 503", sandbox.Nonsense: "not signed"} {
		p.Trouble("common-services", trouble)
		_, err := client.Requirements(t.Context(), "", "")
		require.ErrorContains(t, err, cause)
	}
}

func checkBroker(t *testing.T, client cs.Client) {
	requirements, err := client.Requirements(t.Context(), "", "LT")
	require.NoError(t, err)
	require.Equal(t, eudirectory.Requirements, requirements)
	requirements, err = client.Requirements(t.Context(), "T2", "")
	require.NoError(t, err)
	require.Equal(t, eudirectory.Requirements[1:2], requirements)

	for requirement, want := range map[string][]string{
		sandbox.BirthRequirement: {"LT", "EE", "FI", "FI", "DE", "ES", "FR"}, sandbox.DiplomaRequirement: {"LT", "EE"},
		sandbox.CompanyRequirement: {"LT", "EE"}, eudirectory.UnservedRequirement: nil, "unknown": nil,
	} {
		types, err := client.EvidenceTypes(t.Context(), requirement, "")
		require.NoError(t, err)
		var countries []string
		for _, kind := range types {
			countries = append(countries, kind.Countries...)
		}
		require.Equal(t, want, countries, requirement)
	}
}

func checkListings(t *testing.T, client cs.Client) {
	listings, err := eudirectory.Listings()
	require.NoError(t, err)
	for _, l := range listings {
		result, err := client.DataServices(t.Context(), cs.Query{Classification: l.Type.Classification, Country: l.Country()})
		require.NoError(t, err)
		require.Equal(t, l.Region != "", result.Questions != nil)
		require.Equal(t, l.Region == "", slices.ContainsFunc(result.Services, func(s cs.Service) bool {
			return s.Provider.ID == l.Provider.ID && s.AccessPoint == l.AccessPoint && slices.Equal(s.Versions, l.Versions)
		}))
	}
}

func checkQuestions(t *testing.T, client cs.Client) {
	berlin := eudirectory.ForeignListings[slices.IndexFunc(eudirectory.ForeignListings, func(l eudirectory.Listing) bool { return l.Region == "DE30" })]
	q := cs.Query{Classification: berlin.Type.Classification, Country: "DE"}
	ask := func() cs.Result {
		result, err := client.DataServices(t.Context(), q)
		require.NoError(t, err)
		return result
	}
	first := ask().Questions
	require.Equal(t, "NUTS2", first.Region.Level)
	q.Answers = cs.Answers{TypeID: first.TypeID, ContextID: first.Region.ContextID, NUTS: "DE60"}
	require.Zero(t, ask())
	q.Answers.NUTS = "DE30"
	require.Len(t, ask().Questions.Classifications, 3)
	q.Answers.Classifications = map[string]string{eudirectory.PlaceQuestion: "home", eudirectory.ResidentQuestion: "true", eudirectory.TownQuestion: "Köln & Bonn"}
	require.Equal(t, cs.Result{Services: []cs.Service{berlin.Service}}, ask())
	q.Answers.Classifications[eudirectory.PlaceQuestion] = "moon"
	_, err := client.DataServices(t.Context(), q)
	require.ErrorIs(t, err, cs.ErrBadAnswer)
}
