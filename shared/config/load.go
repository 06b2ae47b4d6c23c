package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/shared/charset"
)

// Mode says how much a config must hold and how strictly it is judged.
type Mode int

// The modes.
const (
	// Strict is for an installation: HTTPS, strong keys of our own, no test sign-in.
	Strict Mode = iota
	// Sandbox is for `vartai dev`.
	Sandbox
	// Addition is for checking, on its own, a file meant for `vartai dev --config`.
	Addition
)

// Load reads the files in order. A later file overrides settings and adds entries; an entry
// with the id of an earlier file's takes its place. The error lists every fault, one to a line,
// and the Config is never nil.
func Load(mode Mode, files ...string) (*Config, error) {
	c := Defaults()
	c.Sandbox = mode != Strict
	r := &report{places: map[string]place{}}
	readable := true
	for _, file := range files {
		root, err := readYAML(file)
		if err != nil {
			r.faults, readable = append(r.faults, finding{place{file: file}, "", err.Error()}), false
			continue
		}
		r.places[""] = place{file: file}
		d := decoder{report: r, file: file}
		d.decode(root, reflect.ValueOf(c).Elem(), "", false)
	}
	if readable {
		c.check(checker{report: r, sandbox: c.Sandbox, partial: mode == Addition})
	}
	c.PublicURL = strings.TrimSuffix(c.PublicURL, "/")
	return c, r.err()
}

const maxFileSize = 16 * MiB

func readYAML(file string) (*yaml.Node, error) {
	if info, err := os.Stat(file); err == nil && Size(info.Size()) > maxFileSize {
		return nil, fmt.Errorf("the file is past the limit of %v", maxFileSize)
	}
	raw, err := os.ReadFile(file) //nolint:gosec // the operator names the file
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
	return first.Content[0], nil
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

type place struct {
	file string
	line int
}

type finding struct {
	place
	path, message string
}

func (f finding) Error() string {
	where := f.file
	if f.line > 0 {
		where = fmt.Sprintf("%s:%d", f.file, f.line)
	}
	if f.path != "" {
		where += ": " + f.path
	}
	return where + ": " + f.message
}

// report collects faults, and knows where each setting was written.
type report struct {
	places map[string]place
	faults []finding
}

// add records the first fault of a setting. Later ones only follow from it.
func (r *report) add(path, message string) {
	if !slices.ContainsFunc(r.faults, func(f finding) bool { return f.path == path }) {
		r.faults = append(r.faults, finding{r.placeOf(path), path, message})
	}
}

// placeOf returns the place of a setting, or of the nearest one around it if it is missing.
func (r *report) placeOf(path string) place {
	for {
		if p, ok := r.places[path]; ok || path == "" {
			return p
		}
		path = path[:max(0, strings.LastIndexAny(path, ".["))]
	}
}

func (r *report) err() error {
	slices.SortStableFunc(r.faults, func(a, b finding) int {
		return cmp.Or(cmp.Compare(a.file, b.file), cmp.Compare(a.line, b.line))
	})
	errs := make([]error, len(r.faults))
	for i, f := range r.faults {
		errs[i] = f
	}
	return errors.Join(errs...)
}

func join(path, key string) string {
	if path == "" || key == "" {
		return path + key
	}
	return path + "." + key
}
