package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/platform/yamlfile"
)

// Checker judges the settings below one path.
type Checker struct {
	// Sandbox is true outside strict mode. Partial is true of a file that only adds to the sandbox's.
	Sandbox, Partial bool

	source *source
	path   string
}

// Holds notes whose certificates some are, so that their expiry is watched.
func (k Checker) Holds(kind, id string, certificates ...Certificate) {
	for _, certificate := range certificates {
		if certificate.Key != nil {
			k.source.certificates = append(k.source.certificates, held{Owner{kind, id}, certificate})
		}
	}
}

// Warn notes something that works, but should be mended.
func (k Checker) Warn(text string) { k.source.warnings = append(k.source.warnings, text) }

// At returns the checker of a setting further down.
func (k Checker) At(path string) Checker {
	k.path = yamlfile.Join(k.path, path)
	return k
}

// Fault reports what is wrong with a setting.
func (k Checker) Fault(path, message string) {
	k.source.report.Add(yamlfile.Join(k.path, path), message)
}

// Require reports the fault unless ok.
func (k Checker) Require(ok bool, path, message string) {
	if !ok {
		k.Fault(path, message)
	}
}

// AtLeast requires a number to be least or more.
func (k Checker) AtLeast(path string, value, least int) {
	k.Require(value >= least, path, fmt.Sprintf("must be %d or more", least))
}

// URL requires an address, which must be HTTPS in strict mode.
func (k Checker) URL(path, raw string) {
	switch u, err := partner.ParseURL(raw); {
	case raw == "":
		k.Fault(path, "is required")
	case err != nil:
		k.Fault(path, err.Error())
	case u.Scheme != "https" && !k.Sandbox:
		k.Fault(path, "must be https; only `vartai dev` allows http")
	}
}

// OptionalURL is URL for a setting that may be empty.
func (k Checker) OptionalURL(path, raw string) {
	if raw != "" {
		k.URL(path, raw)
	}
}

// Origin is URL for a scheme and a host alone.
func (k Checker) Origin(path, raw string) {
	k.URL(path, raw)
	if u, err := partner.ParseURL(raw); err == nil {
		k.Require(strings.TrimSuffix(raw, "/") == u.Scheme+"://"+strings.ToLower(u.Host),
			path, "must be a scheme and a host in lower case, with no path")
	}
}

// Certificates requires at least one under that key.
func (k Checker) Certificates(list Certificates) {
	k.Require(len(list) > 0, "certificates", "needs at least one certificate")
}

// OneOf requires one of the allowed values.
func OneOf[T ~string](k Checker, path string, value T, allowed []T) {
	k.Require(slices.Contains(allowed, value), path, fmt.Sprintf("%q is not known; %s", value, yamlfile.Suggest(value, allowed)))
}

// AllOf requires a list of them that is not empty.
func AllOf[T ~string](k Checker, path string, values, allowed []T) {
	k.Require(len(values) > 0, path, "needs at least one value")
	for i, value := range values {
		OneOf(k, fmt.Sprintf("%s[%d]", path, i), value, allowed)
	}
}

// Entries checks each entry of a list, and that the ids which check returns are present and
// distinct. It returns the list without the entries that a later file replaced.
func Entries[T any](k Checker, path string, list []T, idKey string, check func(*T, Checker) string) []T {
	type first struct {
		index int
		file  string
	}
	var kept []T
	seen := map[string]first{}
	for i := range list {
		entry := k.At(fmt.Sprintf("%s[%d]", path, i))
		id, file := check(&list[i], entry), k.source.report.FileOf(entry.path)
		earlier, repeated := seen[id]
		entry.Require(id != "", idKey, "is required")
		entry.Require(!repeated || earlier.file != file, idKey, fmt.Sprintf("%q is used twice", id))
		if !repeated {
			earlier.index, kept = len(kept), append(kept, list[i])
		}
		kept[earlier.index], seen[id] = list[i], first{earlier.index, file}
	}
	return kept
}

// ShortID matches the id of a bank or a card.
// A bank's id goes into a path and a cookie name. It has no dot, so it cannot be taken for a means.
var ShortID = regexp.MustCompile(`^[a-z0-9-]{0,40}$`)

// Name requires a name in at least one language.
func (k Checker) Name(name lang.Text) {
	k.Require(name.LT != "" || name.EN != "", "name", "is required, as {lt: ..., en: ...}")
}
