// Package shipped holds the definitions in this folder, for the sandbox. An installation loads
// them with `vartai apply`.
package shipped

import (
	"embed"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/files"
)

//go:embed *.yaml sandbox stylesheets
var folder embed.FS

// ForSandbox returns the definitions, the sandbox's own among them, with their data services under base.
func ForSandbox(base string) (catalogue.Catalogue, error) {
	set, err := files.Read(folder, base, ".", "sandbox")
	if err != nil {
		return catalogue.Catalogue{}, err
	}
	return set.Catalogue, nil
}
