package identity

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/fault"
)

func TestARequestNeverWidensThePolicy(t *testing.T) {
	policy := Policy{Targets: []Target{Citizen, Business}, Means: []Means{Bank, IdentityCard}}
	for _, c := range []struct {
		request Request
		means   Means
		target  Target
		want    bool
	}{
		{Request{}, Bank, Citizen, true},
		{Request{}, EIDAS, Citizen, false},
		{Request{}, Bank, Employee, false},
		{Request{Means: []Means{IdentityCard}}, Bank, Citizen, false},
		{Request{Means: []Means{"auth.stork", Bank}}, Bank, Citizen, true},
		{Request{Means: []Means{EIDAS}}, EIDAS, Citizen, false},
		{Request{Target: Business}, Bank, Citizen, false},
		{Request{Target: Business}, Bank, Business, true},
		{Request{Target: Employee}, Bank, Employee, false},
	} {
		require.Equal(t, c.want, policy.Admits(c.request, c.means, c.target), "%+v", c)
	}
}

func TestPostback(t *testing.T) {
	open := Policy{PostbackURL: "https://own.example/back"}
	listed := Policy{PostbackURL: open.PostbackURL, AllowedPostbacks: []string{"https://a.example/app"}}
	for requested, want := range map[string][2]bool{ // honoured by open, by listed
		"https://own.example/back":              {true, true},
		"https://a.example/app":                 {true, true},
		"https://A.example/app/token/1?x=1&y=2": {true, true},
		"http://a.example/app":                  {true, false},
		"https://a.example/application":         {true, false},
		"https://a.example:8443/app":            {true, false},
		"https://a.example.evil.example/app":    {true, false},
		"https://a.example/app/../other":        {true, false},
		"https://a.example/app/%2e%2e/other":    {true, false},
		"https://a.example@evil.example/app":    {false, false},
		`https://a.example/app/\evil.example`:   {false, false},
		"javascript:alert(1)":                   {false, false},
		"//a.example/app":                       {false, false},
		"https://a.example/app\r\nX: y":         {false, false},
	} {
		for i, policy := range []Policy{open, listed} {
			got, err := policy.Postback(requested)
			if want[i] {
				require.NoError(t, err, requested)
				require.Equal(t, requested, got)
			} else {
				require.ErrorIs(t, err, fault.PostbackRefused, requested)
			}
		}
	}
	got, err := listed.Postback("")
	require.NoError(t, err)
	require.Equal(t, open.PostbackURL, got)
	_, err = Policy{}.Postback("")
	require.ErrorIs(t, err, fault.PostbackRefused)
}

var everyItem = slices.Concat(Attributes, Information)

func knowing(items []Item) Facts {
	facts := Facts{}
	for _, item := range items {
		facts[item] = "value of " + string(item)
	}
	return facts
}

func itemsOf(values []Value) []Item {
	var items []Item
	for _, v := range values {
		items = append(items, v.Item)
	}
	return items
}

func TestSelfColumn(t *testing.T) {
	modes := Modes{}
	for _, item := range ModalItems {
		modes[item] = OnRequest
	}
	always := []Item{LTPersonalCode, PlatformID, FirstName, LastName}
	contact := []Item{Birthday, Address, Email, Phone}
	for _, c := range []struct {
		means                Means
		alsoAllowed          []Means
		required, additional []Item
	}{
		{Bank, nil, nil, nil},
		{Bank, []Means{EResidentCard}, []Item{ILTUCode}, nil},
		{Bank, []Means{EIDAS}, []Item{EIDASCode}, nil},
		{TestPassword, nil, []Item{Login}, nil},
		{EIDAS, nil, []Item{ILTUCode, EIDASCode}, []Item{Nationality}},
		{EResidentCard, nil, []Item{ILTUCode}, []Item{Nationality}},
	} {
		policy := Policy{Means: append(c.alsoAllowed, c.means), Subject: modes}
		offer := policy.Offer(Request{Subject: everyItem}, Identity{Means: c.means, Person: knowing(everyItem)})
		require.ElementsMatch(t, slices.Concat(always, c.required), itemsOf(offer.Required), c.means)
		require.ElementsMatch(t, slices.Concat(contact, c.additional), itemsOf(offer.Additional), c.means)
	}
}

func TestNothingUnaskedUnknownOrWithheldLeaves(t *testing.T) {
	items := rapid.SliceOf(rapid.SampledFrom(everyItem))
	rapid.Check(t, func(t *rapid.T) {
		policy := Policy{
			Means:   AllMeans,
			Subject: rapid.MapOf(rapid.SampledFrom(ModalItems), rapid.SampledFrom([]Mode{ByDefault, OnRequest, Never})).Draw(t, "modes"),
		}
		request := Request{Subject: items.Draw(t, "asked"), Proxy: items.Draw(t, "asked of a proxy")}
		who := Identity{Means: rapid.SampledFrom(AllMeans).Draw(t, "means"), Person: knowing(items.Draw(t, "known"))}
		ticked := rapid.Bool().Draw(t, "ticked")

		packet := policy.Offer(request, who).Packet(ticked)
		require.Empty(t, packet.Proxy)
		for _, v := range packet.Subject {
			require.Contains(t, request.Subject, v.Item)
			require.Equal(t, "value of "+string(v.Item), v.Text)
			if slices.Contains(ModalItems, v.Item) {
				require.True(t, ticked)
				require.Contains(t, []Mode{ByDefault, OnRequest}, policy.Subject[v.Item])
			}
		}
	})
}
