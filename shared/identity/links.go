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

// IsOf reports whether the party belongs to the person who has those codes. It belongs to the
// weightiest of the codes that it began with. The others have it only for as long as they are linked to that.
func (h Holding) IsOf(codes []Value) bool {
	for _, item := range Linkable {
		first := func(c HeldCode) bool { return c.Item == item && !c.Joined }
		if slices.ContainsFunc(h.Codes, first) {
			return slices.ContainsFunc(h.Codes, func(c HeldCode) bool { return first(c) && slices.Contains(codes, c.Value) })
		}
	}
	return false
}

// Links is what the platform has stored about one code.
type Links struct {
	Present Holding
	// Former are the parties that it left when the register stopped linking it.
	Former []Holding
	// Barred are the codes from which an operator has parted it. That overrules the register.
	Barred []Value
}

// Allow returns the register's answer without the codes that are barred.
func (l Links) Allow(codes []Value) []Value {
	return slices.DeleteFunc(slices.Clone(codes), func(c Value) bool { return slices.Contains(l.Barred, c) })
}

// MustMove reports whether a code that is now linked to those codes has to leave its party: because
// that is someone else's, or because the register has gone back on a correction.
func (l Links) MustMove(codes []Value) bool {
	return !l.Present.IsOf(codes) || slices.ContainsFunc(l.Former, func(h Holding) bool { return h.IsOf(codes) })
}
