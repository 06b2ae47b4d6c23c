package yamlfile

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"go.yaml.in/yaml/v3"
)

// decoder fills a value from YAML nodes. It replaces the yaml package's own decoding so that
// it can go on past a fault, and name each one by its line and its path.
type decoder struct {
	*Report
	file string
	// top, if set, has the keys that may be at the top. Those that are not the struct's own are skipped.
	top []string
	// lenient skips every key that has no field.
	lenient bool
}

// Located is a value that may name a file beside the one that it is written in.
type Located interface {
	DecodeIn(dir, text string) error
}

func (d *decoder) decode(node *yaml.Node, into reflect.Value, path string, tag reflect.StructTag) {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.Tag == "!!null" {
		return
	}
	if into.Kind() == reflect.Pointer { // an optional section, which a later file replaces whole
		into.Set(reflect.New(into.Type().Elem()))
		into = into.Elem()
	}
	var err error
	switch set := d.setter(into); {
	case into.Kind() == reflect.String && tag.Get("spaces") == "keep" && node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0:
		into.SetString(node.Value)
	case set != nil && node.Kind == yaml.ScalarNode:
		err = set(node.Value)
	case set != nil:
		err = errors.New("must be a single value")
	case into.Kind() == reflect.Slice:
		err = d.list(node, into, path, tag.Get("merge") == "add")
	default:
		err = d.mapping(node, into, path, tag)
	}
	if err != nil {
		d.Add(path, err.Error())
	}
}

// setter returns how to set a value that is written as one scalar, or nil for any other.
func (d *decoder) setter(into reflect.Value) func(string) error {
	switch target := into.Addr().Interface().(type) {
	case Located:
		return func(text string) error { return target.DecodeIn(filepath.Dir(d.file), text) }
	case *time.Time:
		return func(text string) (err error) {
			if *target, err = time.Parse(time.RFC3339, text); err != nil {
				return fmt.Errorf("%q is not a time with its zone, such as 2026-12-31T18:00:00+02:00", text)
			}
			return nil
		}
	case encoding.TextUnmarshaler:
		return func(text string) error { return target.UnmarshalText([]byte(text)) }
	case *time.Duration:
		return func(text string) (err error) {
			if *target, err = time.ParseDuration(text); err != nil || *target < time.Second {
				return fmt.Errorf("%q is not a time of a second or more, such as 30s, 15m or 8h", text)
			}
			return nil
		}
	case *int:
		return func(text string) (err error) {
			if *target, err = strconv.Atoi(text); err != nil {
				return fmt.Errorf("%q is not a whole number in plain digits", text)
			}
			return nil
		}
	case *bool:
		return func(text string) error {
			if *target = strings.EqualFold(text, "true"); !*target && !strings.EqualFold(text, "false") {
				return fmt.Errorf("%q is not true or false", text)
			}
			return nil
		}
	}
	if into.Kind() == reflect.String {
		return func(text string) error { into.SetString(strings.TrimSpace(text)); return nil }
	}
	return nil
}

func (d *decoder) list(node *yaml.Node, into reflect.Value, path string, add bool) error {
	if node.Kind != yaml.SequenceNode {
		return errors.New("must be a list, such as [a, b]")
	}
	if !add {
		into.Set(reflect.MakeSlice(into.Type(), 0, len(node.Content)))
	}
	for _, child := range node.Content {
		at := fmt.Sprintf("%s[%d]", path, into.Len())
		d.places[at] = place{d.file, child.Line, unseen("it", child.Value)}
		if child.ShortTag() == "!!null" {
			d.Add(at, "is empty")
		}
		into.Set(reflect.Append(into, reflect.Zero(into.Type().Elem())))
		d.decode(child, into.Index(into.Len()-1), at, "")
	}
	return nil
}

func (d *decoder) mapping(node *yaml.Node, into reflect.Value, path string, tag reflect.StructTag) error {
	if strings.Contains(node.Value, ":\u00a0") { // YAML takes the whole line for one text
		return errors.New("has a no-break space after a colon: use a plain one")
	}
	if node.Kind != yaml.MappingNode {
		return errors.New("must be a mapping of `key: value` lines")
	}
	if into.Kind() == reflect.Map {
		into.Set(reflect.MakeMap(into.Type()))
	}
	seen := map[string]bool{}
	for i := 0; i < len(node.Content); i += 2 {
		key, value := node.Content[i].Value, node.Content[i+1]
		at := Join(path, key)
		d.places[at] = place{d.file, node.Content[i].Line, cmp.Or(unseen("the key", key), unseenIn(value))}
		switch {
		case d.full():
			return nil
		case node.Content[i].Tag == "!!merge":
			d.Add(at, "merging is not supported: give each key its value, or an alias of its own")
		case seen[key]:
			d.Add(at, "is set twice")
		case into.Kind() == reflect.Map:
			entry := reflect.New(into.Type().Elem()).Elem()
			d.decode(value, entry, at, tag)
			into.SetMapIndex(reflect.ValueOf(key).Convert(into.Type().Key()), entry)
		default:
			d.field(key, value, into, at)
		}
		seen[key] = true
	}
	return nil
}

func (d *decoder) field(key string, value *yaml.Node, into reflect.Value, path string) {
	var known []string
	inPart := d.top != nil && path == key
	for _, field := range reflect.VisibleFields(into.Type()) {
		switch name := keyOf(field); {
		case name == "" || inPart && len(field.Index) > 1:
		case name == key:
			d.decode(value, into.FieldByIndex(field.Index), path, field.Tag)
			return
		default:
			known = append(known, name)
		}
	}
	if inPart {
		known = d.top
	}
	if !d.lenient && !slices.Contains(known, key) {
		d.Add(path, "is not a setting; "+Suggest(key, known))
	}
}

// keyOf returns a field's yaml tag, or else its JSON name. It is empty if no file may set the field.
func keyOf(field reflect.StructField) string {
	name, _, _ := strings.Cut(cmp.Or(field.Tag.Get("yaml"), field.Tag.Get("json")), ",")
	return strings.TrimPrefix(name, "-")
}

// Suggest says what to write in place of a name that is not known.
func Suggest[T ~string](wrong T, known []T) string {
	plain := strings.NewReplacer("_", "", "-", "", " ", "")
	names := make([]string, len(known))
	for i, name := range known {
		if names[i] = string(name); strings.EqualFold(plain.Replace(names[i]), plain.Replace(string(wrong))) {
			return "write it as " + names[i]
		}
	}
	return "use one of " + strings.Join(names, ", ")
}

// unseenIn looks at a value, or at those directly in it, since a text in two languages is judged as one.
func unseenIn(node *yaml.Node) string {
	said := unseen("it", node.Value)
	for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
		said = cmp.Or(said, unseen(node.Content[i].Value, node.Content[i+1].Value))
	}
	return said
}

// unseen returns the end of a message that points to the first invisible character in text, or "".
func unseen(subject, text string) string {
	for i, r := range []rune(text) {
		if !unicode.IsGraphic(r) && !unicode.IsSpace(r) {
			return fmt.Sprintf("; %s has an invisible character, %U, at position %d", subject, r, i+1)
		}
	}
	return ""
}
