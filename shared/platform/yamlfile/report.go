package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const maxFaults = 1000

type place struct {
	file string
	line int
	// unseen tells of a character there that an editor does not show, and so of a likely cause.
	unseen string
}

type finding struct {
	place
	path, message string
}

func (f finding) Error() string {
	where := f.file
	if f.line > 0 {
		where = fmt.Sprintf("%s:%d", f.file, f.line)
	}
	if f.path != "" {
		where += ": " + f.path
	}
	return where + ": " + f.message
}

// Report collects faults, and knows where each setting was written.
type Report struct {
	places map[string]place
	faults []finding
}

// About names the file of a report on something other than YAML.
func (r *Report) About(file string) { r.places = map[string]place{"": {file: file}} }

// Add records the first fault of a setting. Later ones only follow from it.
func (r *Report) Add(path, message string) {
	switch {
	case r.full(), slices.ContainsFunc(r.faults, func(f finding) bool { return f.path == path }):
	case len(r.faults) == maxFaults:
		r.faults = append(r.faults, finding{
			r.placeOf(""), "", fmt.Sprintf("there are more faults, past the limit of %d that are listed", maxFaults),
		})
	default:
		r.faults = append(r.faults, finding{r.placeOf(path), path, message + r.places[path].unseen})
	}
}

func (r *Report) full() bool { return len(r.faults) > maxFaults }

// placeOf returns the place of a setting, or of the nearest one around it if it is missing.
func (r *Report) placeOf(path string) place {
	for {
		if p, ok := r.places[path]; ok || path == "" {
			return p
		}
		path = path[:max(0, strings.LastIndexAny(path, ".["))]
	}
}

// FileOf returns the file in which a setting was written.
func (r *Report) FileOf(path string) string { return r.placeOf(path).file }

// Err lists every fault, one to a line, or is nil.
func (r *Report) Err() error {
	slices.SortStableFunc(r.faults, func(a, b finding) int {
		return cmp.Or(cmp.Compare(a.file, b.file), cmp.Compare(a.line, b.line))
	})
	errs := make([]error, len(r.faults))
	for i, f := range r.faults {
		errs[i] = f
	}
	return errors.Join(errs...)
}

// Join returns the path of a key below another path.
func Join(path, key string) string {
	if path == "" || key == "" {
		return path + key
	}
	return path + "." + key
}
