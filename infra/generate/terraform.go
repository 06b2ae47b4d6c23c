package main

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"strings"
)

var (
	block       = regexp.MustCompile(`(?ms)^(?:variable|output) "(\w+)" \{\n(.*?)^\}`)
	description = regexp.MustCompile(`(?ms)^  description += (?:"([^\n]*)"$|<<-END\n(.*?)^  END)`)
	shape       = regexp.MustCompile(`(?ms)^  (?:type|default) += (?:object\(\{\n.*?^  \}\)|(?:map|list)\(object\(\{\n.*?^  \}\)\)|[^\n]*)$`)
)

// terraformPage lists the module's variables and outputs. It relies on `tofu fmt` having laid them out.
func terraformPage() ([]byte, error) {
	page := bytes.NewBufferString(generatedNote +
		"# Terraform module\n\n[Deploy](../deploy.md) shows how to use it. A variable with no default is required.\n")
	for _, part := range []string{"Variables", "Outputs"} {
		source, err := os.ReadFile("terraform/" + strings.ToLower(part) + ".tf")
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(page, "\n## %s\n", part)
		for _, m := range block.FindAllStringSubmatch(string(source), -1) {
			text := description.FindStringSubmatch(m[2])
			if text == nil {
				return nil, fmt.Errorf("%s has no description", m[1])
			}
			fmt.Fprintf(page, "\n### %s\n\n%s\n", m[1], strings.Join(strings.Fields(text[1]+text[2]), " "))
			if lines := shape.FindAllString(m[2], -1); lines != nil {
				fmt.Fprintf(page, "\n```hcl%s\n```\n", strings.ReplaceAll("\n"+strings.Join(lines, "\n"), "\n  ", "\n"))
			}
		}
	}
	return page.Bytes(), nil
}
