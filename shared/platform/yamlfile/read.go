// Package yamlfile reads the YAML that operators write, strictly, and names every fault by its file and line.
package yamlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

const (
	maxFileMiB = 16
	maxValues  = 1_000_000
)

var errManyValues = fmt.Errorf("with any aliases written out, the file is past the limit of %d values", maxValues)

// Disk is the machine's files, by the names that an operator would type.
type Disk struct{}

// Open implements fs.FS.
func (Disk) Open(name string) (fs.File, error) { return os.Open(name) } //nolint:gosec // the operator names the file

// ReadFile returns a file that is within the limit.
func ReadFile(files fs.FS, name string) ([]byte, error) {
	file, err := files.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	raw, err := io.ReadAll(io.LimitReader(file, maxFileMiB<<20+1))
	if len(raw) > maxFileMiB<<20 {
		return nil, fmt.Errorf("the file is past the limit of %d MiB", maxFileMiB)
	}
	return raw, err
}

// Decode sets in a struct what a file says, and adds the file's faults to r. It reports whether
// the file was YAML at all. A list tagged merge:"add" keeps the entries that it had. Texts are
// trimmed, but for quoted ones in a field tagged spaces:"keep".
func Decode[T any](r *Report, files fs.FS, name string, into *T) bool {
	return decoder{Report: r, file: name}.run(files, reflect.ValueOf(into))
}

// DecodePart is Decode for a struct that takes only some of the keys that the file may have at its top.
func DecodePart[T any](r *Report, name string, top []string, into *T) bool {
	return decoder{Report: r, file: name, top: top}.run(Disk{}, reflect.ValueOf(into))
}

// Peek sets what a struct has fields for. It skips all else, and finds no fault.
func Peek[T any](name string, into *T) {
	decoder{Report: &Report{}, file: name, lenient: true}.run(Disk{}, reflect.ValueOf(into))
}

func (d decoder) run(files fs.FS, into reflect.Value) bool {
	r, name := d.Report, d.file
	root, err := parse(files, name)
	if err != nil {
		r.faults = append(r.faults, finding{place{file: name}, "", err.Error()})
		return false
	}
	if r.places == nil {
		r.places = map[string]place{}
	}
	r.places[""] = place{file: name}
	d.decode(root, into.Elem(), "", "")
	return true
}

func parse(files fs.FS, name string) (*yaml.Node, error) {
	raw, err := ReadFile(files, name)
	if err != nil {
		return nil, err
	}
	text, _, err := charset.Unmark(raw)
	if err != nil {
		return nil, err
	}
	if _, err := (charset.Charset{}).Decode(text); err != nil {
		return nil, fmt.Errorf("%w: save the file as UTF-8", err)
	}
	if separators(text) > 2*maxValues {
		return nil, errManyValues
	}
	documents := yaml.NewDecoder(bytes.NewReader(text))
	var first, second yaml.Node
	if err := documents.Decode(&first); errors.Is(err, io.EOF) {
		return nil, errors.New("the file holds no settings")
	} else if err != nil {
		return nil, explainYAML(text, err)
	}
	if err := documents.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != "!!null") {
		return nil, errors.New("the file holds more than one YAML document: remove the --- between them")
	}
	if values(first.Content[0]) > maxValues {
		return nil, errManyValues
	}
	return first.Content[0], nil
}

// separators bounds the number of values before any is built, since each takes a hundred times its least text.
func separators(text []byte) (count int) {
	for _, separator := range []string{",", "\n", "[", "{", "- ", "? "} {
		count += bytes.Count(text, []byte(separator))
	}
	return count
}

// values counts those of a tree as if its aliases were written out. It stops past the limit.
func values(root *yaml.Node) int {
	count := 1
	for open := []*yaml.Node{root}; len(open) > 0 && count <= maxValues; {
		last := len(open) - 1
		node := cmp.Or(open[last].Alias, open[last])
		if open = append(open[:last], node.Content...); node.Kind == yaml.MappingNode {
			count += len(node.Content) / 2
		} else {
			count += len(node.Content)
		}
	}
	return count
}

// explainYAML names the characters that editors and chat windows slip in, which the parser does not.
func explainYAML(text []byte, err error) error {
	for i, line := range strings.Split(string(text), "\n") {
		switch {
		case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
			return fmt.Errorf("line %d is indented with a tab: use spaces (%w)", i+1, err)
		case strings.HasPrefix(line, "```"):
			return fmt.Errorf("line %d is a Markdown fence: remove it (%w)", i+1, err)
		case strings.Contains(line, "\u00a0"):
			return fmt.Errorf("line %d has a no-break space: use a plain one (%w)", i+1, err)
		}
	}
	return err
}
