package signin

import (
	"maps"
	"slices"
	"time"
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
	Party   string
	Created time.Time
	Codes   []HeldCode
	// Barred is true if an operator has parted one of them from the code that was asked about.
	Barred bool
}

// Has reports whether a code is one of the party's.
func (h Holding) Has(code Value) bool {
	return slices.ContainsFunc(h.Codes, func(c HeldCode) bool { return c.Value == code })
}

// Founders returns the codes that the party began with, the weightiest first.
func (h Holding) Founders() (codes []Value) {
	for _, item := range Linkable {
		for _, c := range h.Codes {
			if c.Item == item && !c.Joined {
				codes = append(codes, c.Value)
			}
		}
	}
	return codes
}

// owner returns the kind of code that the party belongs to: the weightiest of those that it began
// with. The others have it only for as long as they are linked to that.
func (h Holding) owner() Item {
	return append(h.Founders(), Value{})[0].Item
}

// IsOf reports whether the party belongs to the person who has those codes.
func (h Holding) IsOf(codes []Value) bool {
	return slices.ContainsFunc(h.Codes, func(c HeldCode) bool { return c.Item == h.owner() && !c.Joined && slices.Contains(codes, c.Value) })
}

// Links is where a code is, and where it was before a correction.
type Links struct {
	Present Holding
	Former  []Holding
}

// MustLeave reports whether a code's party is someone else's. said is the register's answer, and
// codes what no operator has struck from it.
func (l Links) MustLeave(said, codes []Value) bool {
	// Every foreigner has an ILTU code, so an answer with none does not say that this one is another's.
	isSilent := l.Present.owner() == ILTUCode && !slices.ContainsFunc(said, func(c Value) bool { return c.Item == ILTUCode })
	hasFounder := slices.ContainsFunc(l.Present.Founders(), func(c Value) bool { return slices.Contains(codes, c) })
	return !l.Present.IsOf(codes) && (!isSilent || !hasFounder)
}

// IsShutOutOf reports whether the code has had a party, and has no claim to it now.
func (l Links) IsShutOutOf(party string, said, codes []Value) bool {
	return slices.ContainsFunc(append([]Holding{l.Present}, l.Former...), func(h Holding) bool {
		return h.Party == party && (h.Barred || Links{Present: h}.MustLeave(said, codes))
	})
}

// Home returns the party to which a code must return because the register has gone back on a
// correction, or "". It only ever returns to an older one, so it cannot go to and fro between two.
func (l Links) Home(codes []Value) string {
	home := l.Present
	for _, h := range l.Former {
		if h.IsOf(codes) && !h.Barred && h.Created.Before(home.Created) {
			home = h
		}
	}
	if home.Party == l.Present.Party {
		return ""
	}
	return home.Party
}

// Link is two codes that are said to be one person's.
type Link struct{ Own, Other Value }

// Bar is an operator's word that two codes are two people's, whatever the register says.
type Bar struct{ Weightier, Lighter Value }

// BarBetween is the same for either order.
func BarBetween(a, b Value) Bar {
	if slices.Index(Linkable, b.Item) < slices.Index(Linkable, a.Item) || a.Item == b.Item && b.Text < a.Text {
		a, b = b, a
	}
	return Bar{a, b}
}

// Outweighs reports whether the party has a code that is weightier than both of a bar's, which the bar would not part from either.
func (h Holding) Outweighs(bar Bar) bool {
	return slices.ContainsFunc(h.Codes, func(c HeldCode) bool {
		return slices.Index(Linkable, c.Item) < slices.Index(Linkable, bar.Weightier.Item)
	})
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
