package check

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/files"
	"github.com/vartai-gateway/vartai/shared/platform/yamlfile"
)

// anyBase stands in for `vartai apply --data-services`.
const anyBase = "https://data-services.example"

// catalogueList matches a top-level key that a config does not have. A config has institutions
// too, but those have no code.
var catalogueList = func() *regexp.Regexp {
	lists := []string{`institutions:.*\n(?:(?:[ #-].*)?\n)*?[ -].*\bcode`}
	for _, kind := range catalogue.Kinds() {
		if kind != catalogue.Institutions {
			lists = append(lists, string(kind))
		}
	}
	return regexp.MustCompile(`(?m)^(?:` + strings.Join(lists, "|") + `):`)
}()

func isCatalogue(text []byte) bool {
	return catalogueList.Match(bytes.ReplaceAll(text, []byte("\r"), []byte("\n")))
}

// checkCatalogue takes a file or a folder.
func checkCatalogue(path string) *Report {
	r := &Report{Kind: "catalogue"}
	set, err := files.Read(yamlfile.Disk{}, anyBase, path)
	if r.fault(err); err != nil {
		return r
	}
	for _, missing := range set.Missing() {
		r.Warnings = append(r.Warnings, missing.Error()+" here, so it must be stored already or be applied along with these")
	}
	return r
}
