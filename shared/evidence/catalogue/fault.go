package catalogue

import (
	"fmt"
	"slices"
	"strings"
)

// Fault is something wrong with an entry.
type Fault struct {
	Key Key
	// Field is a path within the entry, such as distributions[1].format.
	Field, Message string
	// Missing is true if all that is wrong is that the entry it names is not there.
	Missing bool
}

func (f Fault) Error() string { return fmt.Sprintf("%v: %s: %s", f.Key, f.Field, f.Message) }

// Faults is an error with one fault to a line.
type Faults []Fault

func (all Faults) Error() string {
	lines := make([]string, len(all))
	for i, f := range all {
		lines[i] = f.Error()
	}
	return strings.Join(lines, "\n")
}

// checker collects the faults of one entry.
type checker struct {
	key    Key
	faults *Faults
}

// add records the first fault of a field. Later ones only follow from it.
func (k checker) add(f Fault) {
	if f.Key = k.key; !slices.ContainsFunc(*k.faults, func(other Fault) bool { return other.Key == f.Key && other.Field == f.Field }) {
		*k.faults = append(*k.faults, f)
	}
}

func (k checker) require(ok bool, field, message string) {
	if !ok {
		k.add(Fault{Field: field, Message: message})
	}
}

func oneOf[T ~string](k checker, field string, value T, allowed ...T) {
	names := make([]string, len(allowed))
	for i, name := range allowed {
		names[i] = string(name)
	}
	k.require(slices.Contains(allowed, value), field, "must be one of "+strings.Join(names, ", "))
}
