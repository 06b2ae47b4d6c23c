package transform

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The parameters that the engine gives to every stylesheet.
const (
	LanguageParameter = "language"
	TodayParameter    = "today"
)

const (
	maxSteps      = 10
	maxParameters = 30
	// MaxValue is the most characters in a parameter.
	MaxValue = 4000
)

// kinds says what each kind of step reads, and which of Step's fields it has a use for.
var kinds = map[Kind]struct {
	reads  Format
	fields []string
}{
	JSONToXML:  {JSON, nil},
	XSLT:       {XML, []string{"stylesheet", "output", "parameters", "classifiers"}},
	GenericPDF: {XML, []string{"title", "seal"}},
	HTMLToPDF:  {HTML, []string{"seal"}},
}

var parameterName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_.-]{0,63}$`)

// Check lists every fault of the chain, one to a line.
func (c Chain) Check() error {
	var faults []error
	if !slices.Contains([]Format{JSON, XML, HTML, PDF}, c.Input) {
		faults = append(faults, fmt.Errorf("input: %.40q is not one of json, xml, html, pdf", c.Input))
	}
	if len(c.Steps) > maxSteps {
		return errors.Join(append(faults, fmt.Errorf("the chain is past the limit of %d steps", maxSteps))...)
	}
	for i, step := range c.Steps {
		for _, fault := range step.faults(Chain{c.Input, c.Steps[:i]}.Output()) {
			faults = append(faults, fmt.Errorf("step %d: %s", i+1, fault))
		}
	}
	return errors.Join(faults...)
}

// findings are faults in the order found, each once.
type findings []string

// maxFindings keeps the report on a large and wholly wrong stylesheet readable.
const maxFindings = 100

func (f *findings) add(format string, values ...string) {
	for _, value := range values {
		format = strings.Replace(format, "{}", fmt.Sprintf("%.80q", value), 1)
	}
	if len(*f) < maxFindings && !slices.Contains(*f, format) {
		*f = append(*f, format)
	}
}

func (s Step) faults(given Format) (found findings) {
	kind, known := kinds[s.Kind]
	if !known {
		found.add("kind {} is not one of json-to-xml, xslt, generic-pdf, html-to-pdf", string(s.Kind))
		return found
	}
	if given != kind.reads {
		found.add("{} reads {}, but is given {}", string(s.Kind), string(kind.reads), string(given))
	}
	for _, field := range s.fieldsSet() {
		if !slices.Contains(kind.fields, field) {
			found.add("{} has no use for {}", string(s.Kind), field)
		}
	}
	if s.Kind == XSLT {
		s.checkXSLT(&found)
	}
	return found
}

func (s Step) fieldsSet() []string {
	set := map[string]bool{
		"stylesheet": s.Stylesheet != "", "output": s.Output != "", "parameters": len(s.Parameters) > 0,
		"classifiers": len(s.Classifiers) > 0, "title": s.Title != "", "seal": s.Seal,
	}
	maps.DeleteFunc(set, func(_ string, isSet bool) bool { return !isSet })
	return slices.Sorted(maps.Keys(set))
}

func (s Step) checkXSLT(found *findings) {
	if !slices.Contains([]Format{XML, HTML, JSON}, s.Output) {
		found.add("output is required, and must be xml, html or json")
	}
	if len(s.Parameters) > maxParameters {
		found.add(fmt.Sprintf("past the limit of %d parameters", maxParameters))
	}
	for _, name := range slices.Sorted(maps.Keys(s.Parameters)) {
		switch value := s.Parameters[name]; {
		case !parameterName.MatchString(name):
			found.add("parameter {} must be named with up to 64 Latin letters, digits, _ . and -, starting with a letter", name)
		case name == LanguageParameter || name == TodayParameter:
			found.add("parameter {} is set by the engine", name)
		case utf8.RuneCountInString(value) > MaxValue:
			found.add(fmt.Sprintf("parameter {} is past the limit of %d characters", MaxValue), name)
		case !utf8.ValidString(value) || strings.ContainsFunc(value, NotInXML):
			found.add("parameter {} holds a character that XML does not allow", name)
		}
	}
	for i, id := range s.Classifiers {
		if id == "" || slices.Contains(s.Classifiers[:i], id) {
			found.add("classifier {} is empty or named twice", id)
		}
	}
	if strings.TrimFunc(s.Stylesheet, unicode.IsSpace) == "" {
		found.add("stylesheet is required")
	} else if _, faults := inspect(s.Stylesheet); len(faults) > 0 {
		for _, fault := range faults {
			*found = append(*found, "stylesheet: "+fault)
		}
	}
}

// NotInXML reports whether XML 1.0 has no way to write a character.
func NotInXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}
