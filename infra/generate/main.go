// Command generate writes the files that follow from the code. Run it from the repository's root.
package main

import (
	"log"
	"os"
)

const generatedNote = "<!-- Written by `make generate`. Change the code, not this file. -->\n"

// outputs are the generated files, by path.
var outputs = map[string]func() ([]byte, error){
	"docs/reference/settings.md":              settingsPage,
	"docs/reference/errors.md":                errorsPage,
	"terraform/functions.json":                functionTable,
	"terraform/tests/images.auto.tfvars.json": testImages,
	"docs/reference/terraform.md":             terraformPage,
}

func main() {
	for path, generate := range outputs {
		content, err := generate()
		if err == nil {
			err = os.WriteFile(path, content, 0o644) //nolint:gosec // a source file
		}
		if err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
}
