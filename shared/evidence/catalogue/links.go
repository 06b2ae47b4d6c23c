package catalogue

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// linked is an entry that names others.
type linked interface {
	checkLinks(checker, index)
}

// checkLinks adds the faults that show only when entries are put together.
func (all index) checkLinks(faults Faults) Faults {
	for _, key := range slices.SortedFunc(maps.Keys(all), func(a, b Key) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID))
	}) {
		if entry, ok := all[key].(linked); ok {
			entry.checkLinks(checker{key, &faults}, all)
		}
	}
	return faults
}

// follow returns the entry that a field names, or adds a fault.
func follow[E Entry](k checker, all index, field, id string) (entry E, found bool) {
	kind := entry.Key().Kind
	if entry, found = all[Key{kind, id}].(E); !found {
		k.add(Fault{Field: field, Message: fmt.Sprintf("%q is not among the %s", id, kind), Missing: true})
	}
	return entry, found
}

func followInstitution(k checker, all index, id string, own State) {
	institution, _ := follow[Institution](k, all, "institution", id)
	k.require(!institution.Archived || own == Archived, "institution", "may be archived only if this entry is")
}

func (t Transformation) checkLinks(k checker, all index) {
	for i, step := range t.Steps {
		for j, id := range step.Classifiers {
			follow[Classifier](k, all, fmt.Sprintf("steps[%d].classifiers[%d]", i, j), id)
		}
	}
}

func (t EvidenceType) checkLinks(k checker, all index) {
	followInstitution(k, all, t.Institution, t.State)
	service, _ := follow[DataService](k, all, "data_service", t.DataService)
	if t.State == Archived {
		return // it makes no more documents, and must not hold back a change to what it used
	}
	for i, d := range t.Distributions {
		d.checkLinks(k, all, distributionAt(i), service)
	}
	for _, entry := range all {
		if other, ok := entry.(EvidenceType); ok && other.ID != t.ID && other.State != Archived {
			k.require(other.Institution != t.Institution || !strings.EqualFold(other.Classification, t.Classification),
				"classification", "is that of another evidence type of the same institution")
		}
	}
}

// checkLinks is given a zero service if that is missing.
func (d Distribution) checkLinks(k checker, all index, at string, service DataService) {
	if d.Transformation == "" {
		k.require(service.ID == "" || d.Format == service.Format.MediaType(), at+".format",
			fmt.Sprintf("needs a transformation, since %s answers in %s", service.ID, service.Format))
		return
	}
	t, found := follow[Transformation](k, all, at+".transformation", d.Transformation)
	if !found {
		return
	}
	k.require(service.ID == "" || t.Input == service.Format, at+".transformation",
		fmt.Sprintf("%s takes %s, but %s answers in %s", t.ID, t.Input, service.ID, service.Format))
	k.require(d.Format == t.Output().MediaType(), at+".format", fmt.Sprintf("is %s, but %s makes %s", d.Format, t.ID, t.Output().MediaType()))
	k.require(t.Language == "" || t.Language == d.Language, at+".language", fmt.Sprintf("must be %s, the language of %s", t.Language, t.ID))
}
