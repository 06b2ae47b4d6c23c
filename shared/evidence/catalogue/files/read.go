// Package files reads and writes a catalogue as YAML files, with the stylesheets beside them.
package files

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/yamlfile"
)

// Set is the entries of some files. It knows where each was written.
type Set struct {
	catalogue.Catalogue
	reports []*yamlfile.Report
	origins map[catalogue.Key]origin
}

type origin struct {
	report *yamlfile.Report
	path   string
}

// Read reads the named files, and the YAML and Genericode files directly in the named folders. A data service
// whose url is only a path is put under base. The error lists every fault that shows without
// the stored catalogue, one to a line.
func Read(from fs.FS, base string, names ...string) (*Set, error) {
	files, err := expand(from, names)
	if err != nil {
		return nil, err
	}
	s := &Set{origins: map[catalogue.Key]origin{}}
	for _, file := range files {
		s.read(from, base, file)
	}
	faults := slices.DeleteFunc(s.faults(), func(f catalogue.Fault) bool { return f.Missing })
	return s, s.Locate(faults)
}

// Missing returns the links to entries that are not in the files.
func (s *Set) Missing() catalogue.Faults {
	return slices.DeleteFunc(s.faults(), func(f catalogue.Fault) bool { return !f.Missing })
}

func (s *Set) faults() catalogue.Faults {
	_, err := catalogue.Catalogue{}.Plan(s.Catalogue)
	faults, _ := errors.AsType[catalogue.Faults](err)
	return faults
}

// Locate returns the files' faults and the given ones, each with its file and line if it has any.
func (s *Set) Locate(faults catalogue.Faults) error {
	var inFiles, inStore []error
	for _, f := range faults {
		if at, ok := s.origins[f.Key]; ok {
			at.report.Add(yamlfile.Join(at.path, f.Field), f.Message)
		} else {
			inStore = append(inStore, fmt.Errorf("already stored: %w", f))
		}
	}
	for _, report := range s.reports {
		inFiles = append(inFiles, report.Err())
	}
	return errors.Join(append(inFiles, inStore...)...)
}

func expand(from fs.FS, names []string) (files []string, err error) {
	for _, name := range names {
		found := []string{filepath.Clean(name)}
		if info, err := fs.Stat(from, name); err == nil && info.IsDir() {
			if found, err = yamlIn(from, name); err != nil {
				return nil, err
			}
		}
		files = append(files, found...)
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

func yamlIn(from fs.FS, dir string) (files []string, err error) {
	entries, err := fs.ReadDir(from, dir)
	for _, entry := range entries {
		if extension := strings.ToLower(filepath.Ext(entry.Name())); !isHidden(entry) &&
			(extension == ".yaml" || extension == ".yml" || IsCodeList(extension)) {
			files = append(files, beside(dir, entry.Name()))
		}
	}
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s holds no .yaml file", dir)
	}
	return files, err
}

func isHidden(entry fs.DirEntry) bool { return strings.HasPrefix(entry.Name(), ".") }

func beside(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.ToSlash(filepath.Join(dir, name))
}

func (s *Set) read(from fs.FS, base, name string) {
	f := file{from: from, dir: filepath.Dir(name), report: &yamlfile.Report{}}
	s.reports = append(s.reports, f.report)
	if IsCodeList(name) {
		f.readCodeList(name)
	} else {
		yamlfile.Decode(f.report, from, name, &f.Catalogue)
	}
	f.readStylesheets()
	f.completeAddresses(base)
	for i := range f.EvidenceTypes {
		f.EvidenceTypes[i].State = cmp.Or(f.EvidenceTypes[i].State, catalogue.Enabled)
	}
	for i := range f.Portals {
		f.Portals[i].State = cmp.Or(f.Portals[i].State, catalogue.Enabled)
	}

	entries, counts := s.Entries(), map[catalogue.Kind]int{}
	for _, entry := range f.Entries() {
		key := entry.Key()
		here := origin{f.report, pathOf(key.Kind, counts[key.Kind])}
		counts[key.Kind]++
		if first, taken := s.origins[key]; taken {
			f.report.Add(here.path+".id", fmt.Sprintf("%q is used twice, first in %s", key.ID, first.report.FileOf(first.path)))
			continue
		}
		s.origins[key], entries = here, append(entries, entry)
	}
	s.Catalogue = catalogue.Of(entries...)
}

func pathOf(kind catalogue.Kind, i int) string { return fmt.Sprintf("%s[%d]", kind, i) }

// file is one file's entries, on their way from what is written to what is stored.
type file struct {
	catalogue.Catalogue
	from   fs.FS
	dir    string
	report *yamlfile.Report
}

// readStylesheets puts each stylesheet's text in place of its file's name.
func (f file) readStylesheets() {
	for i, t := range f.Transformations {
		for j, step := range t.Steps {
			if step.Stylesheet == "" {
				continue
			}
			var err error
			if t.Steps[j].Stylesheet, err = f.stylesheet(step.Stylesheet); err != nil {
				f.report.Add(fmt.Sprintf("%s.steps[%d]", pathOf(catalogue.Transformations, i), j), "stylesheet: "+err.Error())
			}
		}
	}
}

func (f file) stylesheet(name string) (string, error) {
	if strings.HasPrefix(name, "<") {
		return "", errors.New("must be the name of a file, not the stylesheet itself")
	}
	raw, err := yamlfile.ReadFile(f.from, beside(f.dir, name))
	if err != nil {
		return "", err
	}
	text, err := transform.ReadStylesheet(raw)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return text, nil
}

func (f file) completeAddresses(base string) {
	for i, service := range f.DataServices {
		switch {
		case !strings.HasPrefix(service.URL, "/"):
		case base == "":
			f.report.Add(pathOf(catalogue.DataServices, i)+".url", "is only a path: write the whole address, or give --data-services")
		default:
			f.DataServices[i].URL = strings.TrimSuffix(base, "/") + service.URL
		}
	}
}
