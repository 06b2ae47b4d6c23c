package dataservices

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// fields are a record's content, in the order in which a document shows it.
type fields []field

// field has either text or fields.
type field struct {
	name, text string
	fields     fields
}

// UnmarshalYAML reads a mapping. A list repeats its key.
func (all *fields) UnmarshalYAML(mapping *yaml.Node) error {
	*all = fieldsOf(mapping)
	return nil
}

func fieldsOf(mapping *yaml.Node) (all fields) {
	for pair := range slices.Chunk(mapping.Content, 2) {
		values := []*yaml.Node{cmp.Or(pair[1].Alias, pair[1])}
		if values[0].Kind == yaml.SequenceNode {
			values = values[0].Content
		}
		for _, value := range values {
			all = append(all, field{pair[0].Value, value.Value, fieldsOf(value)})
		}
	}
	return all
}

func (all fields) xml() string {
	root := etree.NewElement("record")
	all.addTo(root)
	return string(xmldoc.Write(root))
}

func (all fields) addTo(parent *etree.Element) {
	for _, f := range all {
		f.fields.addTo(xmldoc.AddText(parent, f.name, f.text))
	}
}

// json is for content in which no field repeats.
func (all fields) json() string {
	quote := func(text string) string {
		quoted, _ := json.Marshal(text) // a string always can be
		return string(quoted)
	}
	members := make([]string, len(all))
	for i, f := range all {
		value := quote(f.text)
		if f.fields != nil {
			value = f.fields.json()
		}
		members[i] = quote(f.name) + ":" + value
	}
	return "{" + strings.Join(members, ",") + "}"
}
