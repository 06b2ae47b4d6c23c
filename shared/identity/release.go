package identity

import "slices"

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

// ModalItems lists the items that take a mode.
var ModalItems = []Item{Address, Email, Phone, Birthday, Nationality, ProxyType, ProxySource}

// rule is one cell of the release table.
type rule struct {
	item Item
	// additional items need the service's mode and the person's tick.
	additional bool
	// when restricts the item further. Nil means always.
	when func(Means, Policy) bool
}

// self is what a service may learn about a person acting for themselves, in the order it is
// shown and sent. An item that is not listed is never sent.
var self = []rule{
	{item: FirstName},
	{item: LastName},
	{item: LTPersonalCode},
	{item: ILTUCode, when: func(m Means, p Policy) bool { return foreign(m, p) || slices.Contains(p.Means, EResidentCard) }},
	{item: EIDASCode, when: func(_ Means, p Policy) bool { return slices.Contains(p.Means, EIDAS) }},
	{item: Login, when: func(m Means, _ Policy) bool { return m == TestPassword }},
	{item: PlatformID},
	{item: Birthday, additional: true},
	{item: Nationality, additional: true, when: foreign},
	{item: Address, additional: true},
	{item: Email, additional: true},
	{item: Phone, additional: true},
}

func foreign(m Means, _ Policy) bool { return m == EIDAS || m == EResidentCard }

// Value is an item on its way to a service.
type Value struct {
	Item Item   `json:"item"`
	Text string `json:"text"`
}

// Offer is what the person is asked to allow.
type Offer struct {
	Means Means
	// Required values go if the person allows anything; Additional ones only with their tick.
	Required, Additional []Value
	Source               *Source
}

// Offer applies the release rules: an item is offered if it is eligible, known, asked for,
// and not withheld by its mode.
func (p Policy) Offer(r Request, who Identity) Offer {
	offer := Offer{Means: who.Means}
	for _, rule := range self {
		value := Value{rule.item, who.Person[rule.item]}
		if value.Text == "" || !slices.Contains(r.Subject, rule.item) || rule.when != nil && !rule.when(who.Means, p) {
			continue
		}
		if !rule.additional {
			offer.Required = append(offer.Required, value)
		} else if mode := p.Subject[rule.item]; mode == ByDefault || mode == OnRequest {
			offer.Additional = append(offer.Additional, value)
		}
	}
	if !p.WithholdSourceData {
		offer.Source = who.Source
	}
	return offer
}

// Packet is what the service collects.
type Packet struct {
	Means   Means   `json:"means"`
	Subject []Value `json:"subject,omitempty"`
	Proxy   []Value `json:"proxy,omitempty"`
	Source  *Source `json:"source,omitempty"`
}

// Packet returns what the person allowed.
func (o Offer) Packet(withAdditional bool) Packet {
	packet := Packet{Means: o.Means, Subject: o.Required, Source: o.Source}
	if withAdditional {
		packet.Subject = slices.Concat(o.Required, o.Additional)
	}
	return packet
}

// SourceData stands for the provider's own message in a list of items.
const SourceData Item = "sourceData"

// Items names what the packet holds.
func (p Packet) Items() []Item {
	var items []Item
	for _, v := range p.Subject {
		items = append(items, v.Item)
	}
	for _, v := range p.Proxy {
		items = append(items, "proxy."+v.Item)
	}
	if p.Source != nil {
		items = append(items, SourceData)
	}
	return items
}
