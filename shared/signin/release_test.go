package signin

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// The specification's section 2.7, written out again: y is sent, m needs the mode, c the tick.
// t is for the test sign-in alone and f for foreign means; I and E follow the notes on ILTU and eIDAS codes.
const specified = `
item                         self  employee  company  company-proxy  child  child-proxy
lt-personal-code             y     -         -        y              y      y
iltu-personal-code           I     -         -        -              -      I
eidas-eid                    E     -         -        -              -      E
lt-company-code              -     -         y        -              -      -
lt-government-employee-code  -     y         -        -              -      -
login                        t     t         t        -              -      -
stork-eid                    -     -         -        -              -      -
tsl-serial-number            -     -         -        -              -      -
id                           y     y         y        y              y      y
firstName                    y     y         -        y              y      y
lastName                     y     y         -        y              y      y
companyName                  -     -         y        -              -      -
address                      mc    mc        mc       mc             mc     mc
email                        mc    mc        mc       mc             mc     mc
phoneNumber                  mc    mc        mc       mc             mc     mc
birthday                     mc    -         -        mc             mc     mc
nationality                  fmc   -         -        -              -      -
proxyType                    -     -         m        -              m      -
proxySource                  -     -         m        -              m      -`

var (
	cells     = map[string]map[Item]string{}
	everyItem []Item
	setNames  = map[RoleKind][2]string{Self: {"self"}, AsEmployee: {"employee"}, ForCompany: {"company", "company-proxy"}, ForChild: {"child", "child-proxy"}}
	roleKinds = []RoleKind{Self, AsEmployee, ForCompany, ForChild}
	flatItems = []Item{LTPersonalCode, FirstName, LastName, Birthday}
)

func init() {
	lines := strings.Split(strings.TrimSpace(specified), "\n")
	for i, set := range strings.Fields(lines[0])[1:] {
		cells[set], everyItem = map[Item]string{}, nil
		for _, line := range lines[1:] {
			fields := strings.Fields(line)
			cells[set][Item(fields[0])], everyItem = fields[i+1], append(everyItem, Item(fields[0]))
		}
	}
}

// scene is all that a release depends on.
type scene struct {
	policy  Policy
	request Request
	who     Identity
	role    Role
	ticks   Ticks
}

func knowing(owner string, items []Item) Facts {
	facts := Facts{}
	for _, item := range items {
		facts[item] = owner + " " + string(item)
	}
	return facts
}

// expected is what the specification sends in one set: 0 is the subject's and 1 the proxy's.
func (s scene) expected(set int) (values []Value) {
	asked, modes, ticked := [][]Item{s.request.Subject, s.request.Proxy}[set], []Modes{s.policy.Subject, s.policy.Proxy}[set], []bool{s.ticks.Subject, s.ticks.Proxy}[set]
	isForeign := s.who.Means == EIDAS || s.who.Means == EResidentCard
	for _, item := range everyItem {
		cell, text := cells[setNames[s.role.Kind][set]][item], s.role.Subject[item]
		flat := set == 0 && s.role.Kind == ForCompany && s.policy.FlatCompanyData && slices.Contains(flatItems, item)
		if flat {
			cell = cells["company-proxy"][item]
		}
		if set == 1 || s.role.Kind == Self || flat || cell == "t" || s.role.Kind == AsEmployee && (item == FirstName || item == LastName) {
			text = s.who.Person[item]
		}
		holds := map[rune]bool{
			'y': true, 'c': ticked, 't': s.who.Means == TestPassword, 'f': isForeign,
			'm': modes[item] == ByDefault || modes[item] == OnRequest && !s.request.FromPortal,
			'I': isForeign || slices.Contains(s.policy.Means, EResidentCard),
			'E': s.who.Means == EIDAS || slices.Contains(s.policy.Means, EIDAS),
		}
		eligible := cell != "" && !strings.ContainsFunc(cell, func(r rune) bool { return !holds[r] })
		if eligible && text != "" && (s.request.FromPortal || slices.Contains(asked, item)) {
			values = append(values, Value{item, text})
		}
	}
	return values
}

func (s scene) check(t require.TestingT) {
	packet := s.policy.Offer(s.request, s.who, s.role).Packet(s.ticks)
	require.ElementsMatch(t, s.expected(0), packet.Subject, "%+v", s)
	require.ElementsMatch(t, s.expected(1), packet.Proxy, "%+v", s)
	require.Equal(t, s.role.Kind != AsEmployee && !s.policy.WithholdSourceData, packet.Source != nil)
}

func TestEveryCellForBothKindsOfEntry(t *testing.T) {
	for _, kind := range roleKinds {
		for _, means := range AllMeans {
			for _, mode := range []Mode{ByDefault, OnRequest, Never} {
				modes := Modes{}
				for _, item := range ModalItems {
					modes[item] = mode
				}
				for flags := range 16 {
					on := func(bit int) bool { return flags>>bit&1 == 1 }
					s := scene{
						policy:  Policy{Means: []Means{means}, Subject: modes, Proxy: modes, FlatCompanyData: on(0)},
						request: Request{FromPortal: true},
						who:     Identity{Means: means, Person: knowing("person", everyItem), Source: &Source{}},
						role:    Role{Kind: kind, Subject: knowing("subject", everyItem)},
						ticks:   Ticks{on(1), on(1)},
					}
					if on(2) {
						s.request = Request{Subject: everyItem, Proxy: everyItem}
					}
					if on(3) {
						s.policy.Means = AllMeans
					}
					s.check(t)
				}
			}
		}
	}
}

func TestNothingUnrequestedIneligibleOrUnconsentedEverLeaves(t *testing.T) {
	items := rapid.SliceOfN(rapid.SampledFrom(everyItem), 0, 60)
	modes := rapid.MapOf(rapid.SampledFrom(ModalItems), rapid.SampledFrom([]Mode{ByDefault, OnRequest, Never}))
	rapid.Check(t, func(t *rapid.T) {
		flag := func(name string) bool { return rapid.Bool().Draw(t, name) }
		scene{
			policy: Policy{
				Means:   rapid.SliceOf(rapid.SampledFrom(AllMeans)).Draw(t, "allowed"),
				Subject: modes.Draw(t, "modes"), Proxy: modes.Draw(t, "proxy modes"), FlatCompanyData: flag("flat"), WithholdSourceData: flag("withheld"),
			},
			request: Request{FromPortal: flag("portal"), Subject: items.Draw(t, "asked"), Proxy: items.Draw(t, "asked of the proxy")},
			who:     Identity{Means: rapid.SampledFrom(AllMeans).Draw(t, "means"), Person: knowing("person", items.Draw(t, "known")), Source: &Source{}},
			role:    Role{Kind: rapid.SampledFrom(roleKinds).Draw(t, "role"), Subject: knowing("subject", items.Draw(t, "known of the subject"))},
			ticks:   Ticks{flag("tick"), flag("proxy tick")},
		}.check(t)
	})
}

func TestOnlyVerifiedContactsAreKnown(t *testing.T) {
	party := Party{ID: "id", Profile: Profile{Email: Contact{Value: "e"}, Phone: Contact{Value: "p", Verified: true}}}
	stale := Facts{FirstName: "A", Address: "old", Email: "old"}
	require.Equal(t, Facts{PlatformID: "id", FirstName: "A", Phone: "p"}, party.Describe(stale, Verification{true, true}))
	require.Equal(t, Facts{PlatformID: "id", FirstName: "A", Phone: "p", Email: "e"}, party.Describe(stale, Verification{}))
}

func TestACompanysBankAccount(t *testing.T) {
	for _, c := range []struct {
		answer          Confirmation
		checkAll, known bool
		basis           Basis
		err             error
	}{
		{NotAsked, false, false, ByBankAccount, nil},
		{Confirmed, false, false, ByCompanyRegister, nil},
		{Confirmed, true, false, ByCompanyRegister, nil},
		{NotConfirmed, false, true, ByBankAccount, nil},
		{NotConfirmed, true, true, Basis{}, ErrNotARepresentative},
		{Unreachable, false, false, ByBankAccount, nil},
		{Unreachable, true, true, ByBankAccount, nil},
		{Unreachable, true, false, Basis{}, ErrRegisterDown},
	} {
		basis, err := AccountBasis(c.answer, c.checkAll, c.known)
		require.Equal(t, c.err, err, "%+v", c)
		require.Equal(t, c.basis, basis, "%+v", c)
	}
}

func TestRolesEndOnTheRightDay(t *testing.T) {
	on := func(day string) time.Time { at, _ := time.Parse(time.DateOnly, day); return at }
	for day, want := range map[string]bool{"2021-11-04": true, "2021-11-05": false} {
		_, minor := ChildRole("60311059936", "A", "B", on(day))
		require.Equal(t, want, minor, day)
	}
	mandate := Mandate{Service: "P", From: "2026-03-01", Until: "2026-03-31"}
	for day, want := range map[string]bool{"2026-02-28": false, "2026-03-01": true, "2026-03-31": true, "2026-04-01": false} {
		_, valid := mandate.Role("P", "", on(day))
		require.Equal(t, want, valid, day)
		_, valid = mandate.Role("Q", "", on(day))
		require.False(t, valid)
	}
}
