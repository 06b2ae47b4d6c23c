package catalogue

import (
	"bytes"
	"cmp"
	"encoding/json"
)

// Outcome is what becomes of an entry that is applied.
type Outcome string

// The outcomes.
const (
	Added     Outcome = "added"
	Changed   Outcome = "changed"
	Unchanged Outcome = "unchanged"
	// StaysArchived is that of a change to an archived entry, which is not made.
	StaysArchived Outcome = "stays archived"
)

// Change is an entry as it will be stored.
type Change struct {
	Entry   Entry
	Outcome Outcome
}

// Writes reports whether there is anything to store.
func (c Change) Writes() bool { return c.Outcome == Added || c.Outcome == Changed }

// Plan says what putting the given entries into c would do. The error, if any, is Faults: those
// of the given entries, and every link that would be broken afterwards.
func (c Catalogue) Plan(given Catalogue) ([]Change, error) {
	var changes []Change
	merged := c.index()
	for _, entry := range given.Entries() {
		change := replace(merged[entry.Key()], entry)
		changes, merged[entry.Key()] = append(changes, change), change.Entry
	}
	if faults := merged.checkLinks(given.checkEntries()); len(faults) > 0 {
		return nil, faults
	}
	return changes, nil
}

// CheckWithout says whether an entry can go. The error, if any, is Faults: the links to it.
func (c Catalogue) CheckWithout(key Key) error {
	rest := c.index()
	delete(rest, key)
	faults := rest.checkLinks(nil)
	if len(faults) == 0 {
		return nil
	}
	for i := range faults {
		faults[i].Message = "still names " + key.ID
	}
	return faults
}

func replace(old, given Entry) Change {
	if t, ok := given.(Transformation); ok {
		given = t.after(old)
	}
	switch {
	case old == nil:
		return Change{given, Added}
	case same(old, given):
		return Change{old, Unchanged}
	case isArchived(old):
		return Change{old, StaysArchived}
	}
	return Change{given, Changed}
}

func isArchived(entry Entry) bool {
	evidenceType, _ := entry.(EvidenceType)
	portal, _ := entry.(Portal)
	institution, _ := entry.(Institution)
	return institution.Archived || evidenceType.State == Archived || portal.State == Archived
}

// after numbers a transformation that takes the place of old, which may be nil.
func (t Transformation) after(old Entry) Transformation {
	was, _ := old.(Transformation)
	t.Git = cmp.Or(t.Git, was.Git)
	if t.Version = was.Version; old == nil || !same(was.Chain, t.Chain) {
		t.Version++
	} else {
		t.Note = was.Note
	}
	return t
}

// same compares values as they are stored, where an empty list and none are alike.
func same[T any](a, b T) bool {
	first, errFirst := json.Marshal(a)
	second, errSecond := json.Marshal(b)
	return errFirst == nil && errSecond == nil && bytes.Equal(first, second)
}
