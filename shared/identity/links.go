package identity

import (
	"maps"
	"slices"
)

// Linkable are the codes that the migration register links, the weightiest first.
var Linkable = []Item{LTPersonalCode, ILTUCode, EIDASCode}

// Codes lists those of a person's codes that can be linked.
func (f Facts) Codes() (codes []Value) {
	for _, item := range Linkable {
		if text := f[item]; text != "" {
			codes = append(codes, Value{item, text})
		}
	}
	return codes
}

// WithCodes returns the identity with those linked codes and no others.
func (who Identity) WithCodes(linked []Value) Identity {
	own := who.Code()
	who.Person = maps.Clone(who.Person)
	maps.DeleteFunc(who.Person, func(item Item, _ string) bool { return slices.Contains(Linkable, item) })
	for _, code := range append(slices.Clone(linked), own) {
		who.Person[code.Item] = code.Text
	}
	return who
}

// RestsOnLink reports whether it takes the migration register's word to say which party this is.
func (who Identity) RestsOnLink() bool { return who.IsForeign() || who.Joined }

// HasLinks reports whether a correction in that register could change anything about the identity.
func (who Identity) HasLinks() bool { return who.RestsOnLink() || len(who.Person.Codes()) > 1 }

// HeldCode is one of a party's codes.
type HeldCode struct {
	Value
	// Joined is true if a link added it to a party that was there before.
	Joined bool
}

// Holding is a party with its codes.
type Holding struct {
	Party string
	Codes []HeldCode
}

// Has reports whether a code is one of the party's.
func (h Holding) Has(code Value) bool {
	return slices.ContainsFunc(h.Codes, func(c HeldCode) bool { return c.Value == code })
}

// owner returns the kind of code that the party belongs to: the weightiest of those that it began
// with. The others have it only for as long as they are linked to that.
func (h Holding) owner() Item {
	for _, item := range Linkable {
		if slices.ContainsFunc(h.Codes, func(c HeldCode) bool { return c.Item == item && !c.Joined }) {
			return item
		}
	}
	return ""
}

// IsOf reports whether the party belongs to the person who has those codes.
func (h Holding) IsOf(codes []Value) bool {
	return slices.ContainsFunc(h.Codes, func(c HeldCode) bool { return c.Item == h.owner() && !c.Joined && slices.Contains(codes, c.Value) })
}

func outweighs(a, b Item) bool { return slices.Index(Linkable, a) < slices.Index(Linkable, b) }

// Links is where a code is, and where it was before a correction.
type Links struct {
	Present Holding
	Former  []Holding
}

// MustMove reports whether a code has to leave its party: because that is someone else's, or because
// the register has gone back on a correction. said is the register's answer, and codes what no operator has struck from it.
func (l Links) MustMove(own Value, said, codes []Value) bool {
	if !l.Present.IsOf(codes) {
		// Every eIDAS user has an ILTU code, so an answer with none does not say that this one is another's.
		return own.Item != EIDASCode || l.Present.owner() != ILTUCode || slices.ContainsFunc(said, func(c Value) bool { return c.Item == ILTUCode })
	}
	return slices.ContainsFunc(l.Former, func(h Holding) bool { return h.IsOf(codes) && outweighs(h.owner(), l.Present.owner()) })
}

// Link is two codes that are said to be one person's.
type Link struct{ Own, Other Value }

// Bar is an operator's word that two codes are two people's, whatever the register says.
type Bar struct{ Weightier, Lighter Value }

// BarBetween is the same for either order.
func BarBetween(a, b Value) Bar {
	if outweighs(b.Item, a.Item) || a.Item == b.Item && b.Text < a.Text {
		a, b = b, a
	}
	return Bar{a, b}
}

// Unbarred returns those of the register's codes that go with own. Where a bar cuts them in two,
// its weightier code is alone on one side.
func Unbarred(own Value, said []Value, bars []Bar) []Value {
	codes := slices.Clone(said)
	for _, bar := range bars {
		switch {
		case !slices.Contains(said, bar.Lighter) || !slices.Contains(said, bar.Weightier):
		case bar.Weightier == own:
			return []Value{own}
		default:
			codes = slices.DeleteFunc(codes, func(c Value) bool { return c == bar.Weightier })
		}
	}
	return codes
}
