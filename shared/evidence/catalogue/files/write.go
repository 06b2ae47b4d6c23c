package files

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
)

// StylesheetsDir is the folder in which Render puts the stylesheets.
const StylesheetsDir = "stylesheets"

// Write saves a catalogue as Read takes it: one file for each kind, and each stylesheet once.
// The folder must be new or empty, so that nothing is overwritten and nothing stale stays.
func Write(dir string, c catalogue.Catalogue) error {
	present, _ := os.ReadDir(dir) // what keeps it from being read also keeps it from being written
	if slices.ContainsFunc(present, func(entry os.DirEntry) bool { return !isHidden(entry) }) {
		return fmt.Errorf("%s is not empty: name a new or empty folder", dir)
	}
	contents, err := Render(c, catalogue.Kinds()...)
	if err != nil {
		return err
	}
	for name, content := range contents {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
			return err
		}
		if err := os.WriteFile(path, content, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// Render returns the contents, by name, of the files for some kinds.
func Render(c catalogue.Catalogue, kinds ...catalogue.Kind) (contents map[string][]byte, err error) {
	c.Transformations, contents = withoutStylesheets(c.Transformations)
	for _, kind := range kinds {
		entries := slices.DeleteFunc(c.Entries(), func(entry catalogue.Entry) bool { return entry.Key().Kind != kind })
		if contents[string(kind)+".yaml"], err = toYAML(map[catalogue.Kind][]catalogue.Entry{kind: entries}); err != nil {
			return nil, err
		}
	}
	return contents, nil
}

// withoutStylesheets returns copies that name files, and those files.
func withoutStylesheets(all []catalogue.Transformation) ([]catalogue.Transformation, map[string][]byte) {
	all, names, contents := slices.Clone(all), map[string]string{"": ""}, map[string][]byte{}
	for i, t := range all {
		all[i] = t.InFiles()
		all[i].Steps = slices.Clone(t.Steps)
		for j, step := range t.Steps {
			name, named := names[step.Stylesheet]
			if !named {
				name = fmt.Sprintf("%s/%s.%d.xsl", StylesheetsDir, t.ID, j+1)
				names[step.Stylesheet], contents[name] = name, []byte(step.Stylesheet)
			}
			all[i].Steps[j].Stylesheet = name
		}
	}
	return all, contents
}

// toYAML goes by way of JSON, whose tags name the fields and leave out the empty ones.
func toYAML(lists map[catalogue.Kind][]catalogue.Entry) ([]byte, error) {
	document, err := json.Marshal(lists)
	if err != nil {
		return nil, err
	}
	var root yaml.Node
	if err := yaml.Unmarshal(document, &root); err != nil {
		return nil, err
	}
	unstyle(&root)
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err = errors.Join(encoder.Encode(&root), encoder.Close())
	return out.Bytes(), err
}

// unstyle drops JSON's quotes and brackets, but for those that a value needs.
func unstyle(node *yaml.Node) {
	if node.Value == strings.TrimSpace(node.Value) {
		node.Style = 0
	}
	for _, child := range node.Content {
		unstyle(child)
	}
}
