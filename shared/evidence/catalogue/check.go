package catalogue

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	maxName        = 300
	maxDescription = 2000
)

var (
	// An id is also a file's name and part of an address.
	idPattern             = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,99}$`)
	companyCodePattern    = regexp.MustCompile(`^\d{9}$`)
	classificationPattern = regexp.MustCompile(
		`^https://[a-z.]+/evidencetypeclassifications/([A-Z]{2}|oots)/[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)
)

// IsID reports whether text can be an entry's id.
func IsID(text string) bool { return idPattern.MatchString(text) }

func (c Catalogue) checkEntries() (faults Faults) {
	seen := map[Key]bool{}
	for _, entry := range c.Entries() {
		k := checker{entry.Key(), &faults}
		k.require(idPattern.MatchString(k.key.ID), "id", "is required, and must be up to 100 of a-z, 0-9, - and _")
		k.require(!seen[k.key], "id", "is used twice")
		seen[k.key] = true
		entry.check(k)
	}
	return faults
}

func (i Institution) check(k checker) {
	k.require(companyCodePattern.MatchString(i.Code), "code", "is required, and must be 9 digits")
	k.text("name", i.Name, maxName)
	for _, code := range slices.Sorted(maps.Keys(i.OtherNames)) {
		oneOf(k, "other_names", code, OtherLanguages...)
		k.require(charset.IsText(i.OtherNames[code], maxName), "other_names."+code, oneLine(maxName))
	}
	for _, part := range []string{i.Address.Street, i.Address.Number, i.Address.PostCode, i.Address.City} {
		k.require(part == "" || charset.IsText(part, maxName), "address", "each part "+oneLine(maxName))
	}
}

func (s DataService) check(k checker) {
	k.text("name", s.Name, maxName)
	k.url("url", s.URL)
	oneOf(k, "format", s.Format, transform.XML, transform.JSON)
	if o := s.Outage; o != nil {
		k.require(o.Until.IsZero() || o.Until.After(o.From), "outage.until", "must be after from")
	}
}

func (c Classifier) check(k checker) {
	k.text("name", c.Name, maxName)
	k.require(c.Source == "" || charset.IsText(c.Source, maxName), "source", oneLine(maxName))
	for _, source := range c.OtherSources {
		k.require(charset.IsText(source, maxName), "other_sources", oneLine(maxName))
	}
	k.require(len(c.Values) > 0 || c.Sync != nil, "values", "needs at least one value")
	if c.Sync != nil {
		k.url("sync.url", c.Sync.URL)
		k.require(c.Sync.Minutes >= 0 && c.Sync.Minutes <= 365*24*60, "sync.minutes", "must be from 0 to 525600")
	}
	for _, code := range slices.Sorted(maps.Keys(c.Values)) {
		k.require(charset.IsText(code, maxName), "values", "each code "+oneLine(maxName))
		k.text("values."+code, c.Values[code], maxDescription)
	}
}

func (t Transformation) check(k checker) {
	k.require(t.Name != "", "name", "is required")
	k.require(t.Name == "" || charset.IsText(t.Name, maxName), "name", oneLine(maxName))
	k.language("language", t.Language)
	if err := t.Check(); err != nil {
		k.chain(err)
	}
}

func (t EvidenceType) check(k checker) {
	k.require(classificationPattern.MatchString(t.Classification), "classification",
		"is required, and must be like https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/<UUID>")
	k.text("title", t.Title, maxName)
	k.optionalText("description", t.Description)
	oneOf(k, "state", t.State, Enabled, Disabled, Archived)
	oneOf(k, "min_assurance", t.MinAssurance, signin.Assurances...)
	k.require(t.Institution != "", "institution", "is required")
	k.require(t.DataService != "", "data_service", "is required")
	if p := t.Preselection; p != nil {
		oneOf(k, "preselection.by", p.By, ByList, ByParameter)
		k.text("preselection.label", p.Label, maxName)
		k.optionalText("preselection.hint", p.Hint)
	}
	k.require(len(t.Distributions) > 0, "distributions", "needs at least one distribution")
	for i, d := range t.Distributions {
		d.check(k, distributionAt(i), t.Distributions[:i])
	}
}

func (d Distribution) check(k checker, at string, earlier []Distribution) {
	oneOf(k, at+".format", d.Format, transform.PDF.MediaType(), transform.XML.MediaType(), transform.JSON.MediaType())
	k.language(at+".language", d.Language)
	structured := d.Format == transform.XML.MediaType() || d.Format == transform.JSON.MediaType()
	k.require(d.ConformsTo != "" || !structured && d.Profile == "", at+".conforms_to",
		"is required for XML and JSON, and beside a profile: messages are not valid without it")
	if d.ConformsTo != "" {
		k.url(at+".conforms_to", d.ConformsTo)
	}
	if d.Profile != "" {
		k.url(at+".profile", d.Profile)
	}
	k.require(!slices.ContainsFunc(earlier, func(other Distribution) bool {
		other.Transformation = d.Transformation
		return other == d
	}), at, "has the format, language and profile of an earlier one, so it would never be chosen")
}

// chain files each line of a chain's error under the step that it names.
func (k checker) chain(err error) {
	byField := map[string][]string{}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		field, step := "steps", 0
		start, rest, _ := strings.Cut(line, ": ")
		if _, err := fmt.Sscanf(start, "step %d", &step); err == nil {
			field, line = fmt.Sprintf("steps[%d]", step-1), rest
		} else if start == "input" {
			field, line = start, rest
		}
		byField[field] = append(byField[field], line)
	}
	for _, field := range slices.Sorted(maps.Keys(byField)) {
		k.add(Fault{Field: field, Message: strings.Join(byField[field], "; ")})
	}
}

func distributionAt(i int) string { return fmt.Sprintf("distributions[%d]", i) }

func oneLine(limit int) string {
	return fmt.Sprintf("must be one line of up to %d characters, with no tab or invisible one", limit)
}

func (k checker) text(field string, text lang.Text, limit int) {
	k.require(charset.IsText(text.LT, limit) && charset.IsText(text.EN, limit), field, "needs lt and en, and each "+oneLine(limit))
}

func (k checker) optionalText(field string, text lang.Text) {
	if text != (lang.Text{}) {
		k.text(field, text, maxDescription)
	}
}

func (k checker) language(field string, l lang.Language) {
	if l != "" {
		oneOf(k, field, l, lang.Lithuanian, lang.English)
	}
}

func (k checker) url(field, address string) {
	k.require(address != "", field, "is required")
	if _, err := partner.ParseURL(address); err != nil {
		k.add(Fault{Field: field, Message: err.Error()})
	}
}
