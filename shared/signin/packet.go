package signin

import "slices"

// Value is an item on its way to a service.
type Value struct {
	Item Item   `json:"item"`
	Text string `json:"text"`
}

// Packet is what the service collects.
type Packet struct {
	Means   Means   `json:"means"`
	Subject []Value `json:"subject,omitempty"`
	Proxy   []Value `json:"proxy,omitempty"`
	Source  *Source `json:"source,omitempty"`
}

// Ticks say whose additional data the person shares.
type Ticks struct {
	Subject, Proxy bool
}

// Packet returns what the person allowed.
func (o Offer) Packet(ticks Ticks) Packet {
	return Packet{Means: o.Means, Subject: o.Subject.values(ticks.Subject), Proxy: o.Proxy.values(ticks.Proxy), Source: o.Source}
}

// Consent returns the standing consent that repeats the person's answer. It covers additional
// data only if they were offered some, and shared it all.
func (o Offer) Consent(ticks Ticks) Consent {
	subject, proxy := len(o.Subject.Additional) > 0, len(o.Proxy.Additional) > 0
	return Consent{Additional: (subject || proxy) && (ticks.Subject || !subject) && (ticks.Proxy || !proxy)}
}

func (s Set) values(ticked bool) []Value {
	if ticked {
		return slices.Concat(s.Required, s.Additional)
	}
	return s.Required
}

// SourceData stands for the provider's own message in a list of items.
const SourceData Item = "sourceData"

// OfProxy returns the name of a proxy's item in a list that holds both parties'.
func (i Item) OfProxy() Item { return "proxy." + i }

// Items names what the packet holds.
func (p Packet) Items() []Item {
	var items []Item
	for _, v := range p.Subject {
		items = append(items, v.Item)
	}
	for _, v := range p.Proxy {
		items = append(items, v.Item.OfProxy())
	}
	if p.Source != nil {
		items = append(items, SourceData)
	}
	return items
}

// Names reports whether the packet has the subject's id, and no id or code of anyone but the
// person in that role.
func (p Packet) Names(who Identity, role Role) bool {
	subject := Policy{}.subjectFacts(who, role)
	agrees := func(values []Value, facts Facts) bool {
		return !slices.ContainsFunc(values, func(v Value) bool {
			return (v.Item == PlatformID || slices.Contains(Attributes, v.Item)) && v.Text != facts[v.Item]
		})
	}
	return slices.Contains(p.Subject, Value{PlatformID, subject[PlatformID]}) && agrees(p.Subject, subject) && agrees(p.Proxy, who.Person)
}
