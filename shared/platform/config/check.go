package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/platform/yamlfile"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// checker judges the settings below one path.
type checker struct {
	report           *yamlfile.Report
	path             string
	sandbox, partial bool
}

func (k checker) at(path string) checker {
	k.path = yamlfile.Join(k.path, path)
	return k
}

func (k checker) fault(path, message string) { k.report.Add(yamlfile.Join(k.path, path), message) }

func (k checker) require(ok bool, path, message string) {
	if !ok {
		k.fault(path, message)
	}
}

func (k checker) atLeast(path string, value, least int) {
	k.require(value >= least, path, fmt.Sprintf("must be %d or more", least))
}

func (k checker) url(path, raw string) {
	switch u, err := partner.ParseURL(raw); {
	case raw == "":
		k.fault(path, "is required")
	case err != nil:
		k.fault(path, err.Error())
	case u.Scheme != "https" && !k.sandbox:
		k.fault(path, "must be https; only `vartai dev` allows http")
	}
}

func (k checker) optionalURL(path, raw string) {
	if raw != "" {
		k.url(path, raw)
	}
}

func (k checker) origin(path, raw string) {
	k.url(path, raw)
	if u, err := partner.ParseURL(raw); err == nil {
		k.require(strings.TrimSuffix(raw, "/") == u.Scheme+"://"+strings.ToLower(u.Host), path, "must be a scheme and a host in lower case, with no path")
	}
}

func (k checker) certificates(list Certificates) {
	k.require(len(list) > 0, "certificates", "needs at least one certificate")
}

// assurance checks the level that a provider is worth, and fills in its default.
func (k checker) assurance(level *signin.Assurance, byDefault signin.Assurance) {
	*level = cmp.Or(*level, byDefault)
	oneOf(k, "assurance", *level, signin.Assurances)
}

func oneOf[T ~string](k checker, path string, value T, allowed []T) {
	k.require(slices.Contains(allowed, value), path, fmt.Sprintf("%q is not known; %s", value, yamlfile.Suggest(value, allowed)))
}

func allOf[T ~string](k checker, path string, values, allowed []T) {
	k.require(len(values) > 0, path, "needs at least one value")
	for i, value := range values {
		oneOf(k, fmt.Sprintf("%s[%d]", path, i), value, allowed)
	}
}

// entries checks each entry of a list, and that the ids which check returns are present and
// distinct. It returns the list without the entries that a later file replaced.
func entries[T any](k checker, path string, list []T, idKey string, check func(*T, checker) string) []T {
	type first struct {
		index int
		file  string
	}
	var kept []T
	seen := map[string]first{}
	for i := range list {
		entry := k.at(fmt.Sprintf("%s[%d]", path, i))
		id, file := check(&list[i], entry), k.report.FileOf(entry.path)
		earlier, repeated := seen[id]
		entry.require(id != "", idKey, "is required")
		entry.require(!repeated || earlier.file != file, idKey, fmt.Sprintf("%q is used twice", id))
		if !repeated {
			earlier.index, kept = len(kept), append(kept, list[i])
		}
		kept[earlier.index], seen[id] = list[i], first{earlier.index, file}
	}
	return kept
}
