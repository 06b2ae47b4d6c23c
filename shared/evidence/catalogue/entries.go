package catalogue

import (
	"encoding/json"
	"errors"
	"fmt"
)

// ErrUnknown says that the catalogue has no such entry.
var ErrUnknown = errors.New("not in the catalogue")

// Kind is a kind of entry. Its value is the name of its list in files.
type Kind string

// The kinds.
const (
	Institutions    Kind = "institutions"
	DataServices    Kind = "data_services"
	Classifiers     Kind = "classifiers"
	Transformations Kind = "transformations"
	EvidenceTypes   Kind = "evidence_types"
	Portals         Kind = "portals"
)

// Key names an entry.
type Key struct {
	Kind Kind
	ID   string
}

func (k Key) String() string { return string(k.Kind) + "/" + k.ID }

// Entry is anything that the catalogue holds.
type Entry interface {
	Key() Key
	// check judges the entry on its own.
	check(checker)
}

// Key implements Entry.
func (i Institution) Key() Key { return Key{Institutions, i.ID} }

// Key implements Entry.
func (s DataService) Key() Key { return Key{DataServices, s.ID} }

// Key implements Entry.
func (c Classifier) Key() Key { return Key{Classifiers, c.ID} }

// Key implements Entry.
func (t Transformation) Key() Key { return Key{Transformations, t.ID} }

// Key implements Entry.
func (t EvidenceType) Key() Key { return Key{EvidenceTypes, t.ID} }

// Key implements Entry.
func (p Portal) Key() Key { return Key{Portals, p.ID} }

// InstitutionKey names the institution that provides it.
func (t EvidenceType) InstitutionKey() Key { return Key{Institutions, t.Institution} }

// DataServiceKey names the service that has its data.
func (t EvidenceType) DataServiceKey() Key { return Key{DataServices, t.DataService} }

// Catalogue is a set of entries. A new kind needs a field here, a row in lists, and Entry's two
// methods. The store and the files then take it as they are.
type Catalogue struct {
	Institutions    []Institution    `json:"institutions,omitempty"`
	DataServices    []DataService    `json:"data_services,omitempty"`
	Classifiers     []Classifier     `json:"classifiers,omitempty"`
	Transformations []Transformation `json:"transformations,omitempty"`
	EvidenceTypes   []EvidenceType   `json:"evidence_types,omitempty"`
	Portals         []Portal         `json:"portals,omitempty"`
}

func (c *Catalogue) lists() []list {
	return []list{
		listOf(&c.Institutions), listOf(&c.DataServices), listOf(&c.Classifiers),
		listOf(&c.Transformations), listOf(&c.EvidenceTypes), listOf(&c.Portals),
	}
}

// list is one of a Catalogue's fields, whatever its type.
type list struct {
	kind    Kind
	entries func() []Entry
	add     func(Entry)
	decode  func([]byte) (Entry, error)
}

func listOf[E Entry](field *[]E) list {
	var zero E
	return list{
		kind: zero.Key().Kind,
		entries: func() []Entry {
			entries := make([]Entry, len(*field))
			for i, entry := range *field {
				entries[i] = entry
			}
			return entries
		},
		add: func(entry Entry) {
			if own, ok := entry.(E); ok {
				*field = append(*field, own)
			}
		},
		decode: func(document []byte) (Entry, error) {
			var entry E
			err := json.Unmarshal(document, &entry)
			return entry, err
		},
	}
}

// Kinds lists the kinds, each after those that it may name.
func Kinds() (kinds []Kind) {
	for _, l := range new(Catalogue).lists() {
		kinds = append(kinds, l.kind)
	}
	return kinds
}

// Of returns the catalogue that holds the entries.
func Of(entries ...Entry) (c Catalogue) {
	for _, l := range c.lists() {
		for _, entry := range entries {
			l.add(entry)
		}
	}
	return c
}

// Entries returns them all, in the order of Kinds.
func (c Catalogue) Entries() (entries []Entry) {
	for _, l := range c.lists() {
		entries = append(entries, l.entries()...)
	}
	return entries
}

// Decode reads an entry from its JSON.
func Decode(kind Kind, document []byte) (Entry, error) {
	for _, l := range new(Catalogue).lists() {
		if l.kind == kind {
			return l.decode(document)
		}
	}
	return nil, fmt.Errorf("%q is not a kind of entry that this version knows", kind)
}

// index finds entries by key.
type index map[Key]Entry

func (c Catalogue) index() index {
	all := index{}
	for _, entry := range c.Entries() {
		all[entry.Key()] = entry
	}
	return all
}
