package signin

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func (s scene) withheld() []Withheld {
	return s.policy.Withheld(Ticket{Request: s.request, Entry: Entry{Identity: &s.who, Role: &s.role}})
}

func TestEachSettingIsNamedWhenItWithholds(t *testing.T) {
	citizens, both := Policy{Targets: []Target{Citizen}}, Policy{Targets: []Target{Citizen, Business}}
	for name, c := range map[string]struct {
		policy  Policy
		kind    RoleKind
		request Request
		want    []Withheld
	}{
		"no mode":                  {citizens, Self, Request{Subject: []Item{FirstName, Email}}, []Withheld{{Email, "release.subject.email"}}},
		"no mode for the proxy":    {both, ForCompany, Request{Proxy: []Item{Phone}}, []Withheld{{"proxy.phoneNumber", "release.proxy.phoneNumber"}}},
		"a person for a company":   {both, ForCompany, Request{Subject: []Item{Birthday}}, []Withheld{{Birthday, "flat_company_data"}, {Birthday, "release.subject.birthday"}}},
		"a client that knows both": {both, ForCompany, Request{Subject: []Item{FirstName}, Proxy: []Item{FirstName}}, nil},
		"a company's code":         {citizens, Self, Request{Subject: []Item{CompanyCode}}, []Withheld{{CompanyCode, "targets"}}},
		"another role's item":      {both, Self, Request{Subject: []Item{CompanyCode}}, nil},
		"the request's own target": {citizens, Self, Request{Target: Citizen, Subject: []Item{CompanyCode}}, nil},
		"a parent":                 {citizens, Self, Request{Target: Citizen, Proxy: []Item{LastName}}, []Withheld{{"proxy.lastName", "children"}}},
		"a linked code":            {citizens, Self, Request{Subject: []Item{EIDASCode}}, []Withheld{{EIDASCode, "providers"}}},
		"what no setting sends":    {citizens, Self, Request{Subject: []Item{"stork-eid", Login, Nationality}}, nil},
		"no request":               {citizens, Self, Request{FromPortal: true}, nil},
		"a scope":                  {Policy{WithholdSourceData: true}, Self, Request{OpenID: &Authorization{Source: true}}, []Withheld{{SourceData, "withhold_source_data"}}},
	} {
		require.Equal(t, c.want, scene{policy: c.policy, request: c.request, who: Identity{Means: Bank}, role: Role{Kind: c.kind}}.withheld(), name)
	}
}

func TestAnItemIsNamedExactlyIfWiderSettingsWouldSendIt(t *testing.T) {
	items := rapid.SliceOfDistinct(rapid.SampledFrom(everyItem), rapid.ID)
	modes := rapid.MapOf(rapid.SampledFrom(ModalItems), rapid.SampledFrom([]Mode{ByDefault, OnRequest, Never}))
	rapid.Check(t, func(t *rapid.T) {
		s := scene{
			policy: Policy{
				Targets: Targets, Children: true, Means: rapid.SliceOf(rapid.SampledFrom(AllMeans)).Draw(t, "providers"),
				Subject: modes.Draw(t, "modes"), Proxy: modes.Draw(t, "proxy modes"), FlatCompanyData: rapid.Bool().Draw(t, "flat"),
			},
			request: Request{Subject: items.Draw(t, "asked"), Proxy: items.Draw(t, "asked of the proxy")},
			who:     Identity{Means: rapid.SampledFrom(AllMeans).Draw(t, "means"), Person: knowing("person", everyItem)},
			role:    Role{Kind: rapid.SampledFrom(roleKinds).Draw(t, "role"), Subject: knowing("subject", everyItem)},
		}
		wide := Policy{Means: AllMeans, Subject: Modes{}, Proxy: Modes{}, FlatCompanyData: s.policy.FlatCompanyData || s.policy.NeedsFlatCompanyData(s.request)}
		for _, item := range ModalItems {
			wide.Subject[item], wide.Proxy[item] = ByDefault, ByDefault
		}
		sent := func(p Policy) []Item { return p.Offer(s.request, s.who, s.role).Packet(Ticks{true, true}).Items() }
		var named []Item
		for _, w := range s.withheld() {
			named = append(named, w.Item)
		}
		require.ElementsMatch(t, sent(wide), slices.Concat(sent(s.policy), slices.Compact(named)))
	})
}
