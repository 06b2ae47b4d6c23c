package signin

import (
	"maps"
	"slices"
	"strings"
)

// Mode is a service's setting for an item that is not always sent.
type Mode string

// The modes. An item with no mode is never sent.
const (
	ByDefault Mode = "default"
	OnRequest Mode = "on_request"
	Never     Mode = "never"
)

// Modes are a service's settings for one party's items.
type Modes map[Item]Mode

func (m Modes) allow(item Item, r Request) bool {
	return m[item] == ByDefault || m[item] == OnRequest && !r.FromPortal
}

// ModalItems lists the items that take a mode.
var ModalItems = []Item{Address, Email, Phone, Birthday, Nationality, ProxyType, ProxySource}

// cell says whether an item may be sent about one party in one role.
type cell struct {
	// when is nil if it may not.
	when func(Means, Policy) bool
	// mode and tick are true if it also needs the service's mode, and the person's tick.
	mode, tick bool
}

func always(Means, Policy) bool      { return true }
func foreign(m Means, _ Policy) bool { return m == EIDAS || m == EResidentCard }

var (
	no    = cell{}
	yes   = cell{when: always}
	mode  = cell{when: always, mode: true}
	extra = cell{when: always, mode: true, tick: true}
	alien = cell{when: foreign, mode: true, tick: true}
	test  = cell{when: func(m Means, _ Policy) bool { return m == TestPassword }}
	iltu  = cell{when: func(m Means, p Policy) bool { return foreign(m, p) || slices.Contains(p.Means, EResidentCard) }}
	eidas = cell{when: func(m Means, p Policy) bool { return m == EIDAS || slices.Contains(p.Means, EIDAS) }}
)

type column int

const (
	self column = iota
	employee
	company
	flatCompany // the representative's items among the company's, for older services
	companyProxy
	child
	childProxy
	columns
)

// columnsOf returns a role's column for the subject, and that for the proxy if it has one.
func (p Policy) columnsOf(kind RoleKind) []column {
	switch {
	case kind == AsEmployee:
		return []column{employee}
	case kind == ForChild:
		return []column{child, childProxy}
	case kind == ForCompany && p.FlatCompanyData:
		return []column{flatCompany, companyProxy}
	case kind == ForCompany:
		return []column{company, companyProxy}
	}
	return []column{self}
}

// name returns what an item of that column is called in a list that holds both parties'.
func (c column) name(item Item) Item {
	if c == companyProxy || c == childProxy {
		return item.OfProxy()
	}
	return item
}

// releaseTable is the whole of what a service may learn, in the order it is shown. A code that
// came by another means is known only if the migration register links it to the person.
var releaseTable = []struct {
	item  Item
	cells [columns]cell
}{
	// item, then: self, employee, company, flatCompany, companyProxy, child, childProxy
	{CompanyName, [...]cell{no, no, yes, yes, no, no, no}},
	{CompanyCode, [...]cell{no, no, yes, yes, no, no, no}},
	{FirstName, [...]cell{yes, yes, no, yes, yes, yes, yes}},
	{LastName, [...]cell{yes, yes, no, yes, yes, yes, yes}},
	{LTPersonalCode, [...]cell{yes, no, no, yes, yes, yes, yes}},
	{ILTUCode, [...]cell{iltu, no, no, no, no, no, iltu}},
	{EIDASCode, [...]cell{eidas, no, no, no, no, no, eidas}},
	{EmployeeCode, [...]cell{no, yes, no, no, no, no, no}},
	{Login, [...]cell{test, test, test, test, no, no, no}},
	{PlatformID, [...]cell{yes, yes, yes, yes, yes, yes, yes}},
	{ProxyType, [...]cell{no, no, mode, mode, no, mode, no}},
	{ProxySource, [...]cell{no, no, mode, mode, no, mode, no}},
	{Birthday, [...]cell{extra, no, no, extra, extra, extra, extra}},
	{Nationality, [...]cell{alien, no, no, no, no, no, no}},
	{Address, [...]cell{extra, extra, extra, extra, extra, extra, extra}},
	{Email, [...]cell{extra, extra, extra, extra, extra, extra, extra}},
	{Phone, [...]cell{extra, extra, extra, extra, extra, extra, extra}},
}

// Offer is what the person is asked to allow.
type Offer struct {
	Means          Means
	Subject, Proxy Set
	Source         *Source
}

// Set is what is offered about one party. Required values go if the person allows anything,
// and Additional ones only with their tick.
type Set struct {
	Required, Additional []Value
}

// Offer applies the release rules: an item is offered if the table allows it, it is known, it
// was asked for, and its mode does not withhold it.
func (p Policy) Offer(r Request, who Identity, role Role) Offer {
	offer := Offer{Means: who.Means}
	asked := p.asked(r)
	pick := func(c column, facts Facts, modes Modes) (set Set) {
		for _, row := range releaseTable {
			cell, value := row.cells[c], Value{row.item, facts[row.item]}
			switch {
			case cell.when == nil || !cell.when(who.Means, p) || value.Text == "":
			case !slices.Contains(asked, c.name(row.item)):
			case cell.mode && !modes.allow(row.item, r):
			case cell.tick:
				set.Additional = append(set.Additional, value)
			default:
				set.Required = append(set.Required, value)
			}
		}
		return set
	}

	sets := p.columnsOf(role.Kind)
	offer.Subject = pick(sets[0], p.subjectFacts(who, role), p.Subject)
	if len(sets) > 1 {
		offer.Proxy = pick(sets[1], who.Person, p.Proxy)
	}
	// A provider's own message holds the personal code, which an employee's service must not get.
	if !p.WithholdSourceData && role.Kind != AsEmployee && r.mayCollectSource() {
		if offer.Source = who.Source; offer.Source == nil && p.SessionSourceData {
			offer.Source = who.SessionSource
		}
	}
	return offer
}

// Items names what the request asks for, about both parties.
func (r Request) Items() []Item {
	items := slices.Clone(r.Subject)
	for _, item := range r.Proxy {
		items = append(items, item.OfProxy())
	}
	return items
}

// Releasable names every item that is sent in some role.
var Releasable = func() (items []Item) {
	for c := range columns {
		for _, row := range releaseTable {
			if name := c.name(row.item); row.cells[c].when != nil && !slices.Contains(items, name) {
				items = append(items, name)
			}
		}
	}
	return items
}()

// asked names what the service is taken to want.
func (p Policy) asked(r Request) []Item {
	switch {
	case !r.FromPortal:
		return r.Items()
	case p.CatalogueItems != nil:
		return p.CatalogueItems
	}
	return Releasable
}

// subjectFacts returns what the subject's column is filled from.
func (p Policy) subjectFacts(who Identity, role Role) Facts {
	if role.Kind == Self {
		return who.Person
	}
	facts := maps.Clone(role.Subject)
	if role.Kind != ForChild {
		for _, item := range []Item{FirstName, LastName, LTPersonalCode, Birthday, Login} {
			facts[item] = who.Person[item]
		}
	}
	if p.UpperCaseProxyType {
		facts[ProxyType] = strings.ToUpper(facts[ProxyType])
	}
	return facts
}

// WantsLinkedCodes reports whether the service could be sent a code that the migration register links.
func (p Policy) WantsLinkedCodes(r Request) bool {
	asked := p.asked(r)
	wants := func(item Item, means Means) bool {
		return slices.Contains(p.Means, means) && (slices.Contains(asked, item) || slices.Contains(asked, item.OfProxy()))
	}
	return wants(ILTUCode, EResidentCard) || wants(EIDASCode, EIDAS)
}
