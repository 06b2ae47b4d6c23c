package evidencerequest

import (
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

var (
	requirementLabel = lang.Text{LT: "Ką reikia įrodyti", EN: "What must be proven"}
	countryLabel     = lang.Text{LT: "Šalis", EN: "Country"}
	typeLabel        = lang.Text{LT: "Įrodymo tipas", EN: "Evidence type"}
	providerLabel    = lang.Text{LT: "Įrodymo teikėjas", EN: "Evidence provider"}
	formatLabel      = lang.Text{LT: "Formatas", EN: "Format"}
)

// field is a question of the search. With no Options, its answer is typed.
type field struct {
	Name, Value string
	Label       lang.Text
	Options     []option
	// Kind is the type of a typed field's input.
	Kind    string
	Invalid bool
}

type option struct {
	Value string
	Label lang.Text
}

// Answer returns the value as the person knows it.
func (f field) Answer() lang.Text {
	if i := indexOf(f.Options, f.Value); i >= 0 {
		return f.Options[i].Label
	}
	return lang.Text{EN: f.Value}
}

func optionsOf[T any](items []T, describe func(T) option) []option {
	options := make([]option, len(items))
	for i, item := range items {
		options[i] = describe(item)
	}
	return options
}

func indexOf(options []option, value string) int {
	return slices.IndexFunc(options, func(o option) bool { return o.Value == value })
}

// sorted returns the codes that keep admits, in the order of their names.
func sorted(names map[string]lang.Text, in lang.Language, keep func(code string) (string, bool)) (options []option) {
	for code, name := range names {
		if value, ok := keep(code); ok {
			options = append(options, option{value, name})
		}
	}
	slices.SortFunc(options, func(a, b option) int {
		return strings.Compare(lang.Fold(a.Label.In(in))+a.Value, lang.Fold(b.Label.In(in))+b.Value)
	})
	return options
}

func every(code string) (string, bool) { return code, true }

func countries(in lang.Language) []option { return sorted(evidence.Countries, in, every) }

// choose returns the option that the form names, or the only one. Otherwise the page must ask.
func (s *search) choose(name string, label lang.Text, options []option) string {
	f := field{Name: name, Value: s.Field(name), Label: label, Options: options}
	if !slices.ContainsFunc(options, func(o option) bool { return o.Value != options[0].Value }) {
		f.Value, f.Options = options[0].Value, options[:1]
	}
	return s.take(f, indexOf(options, f.Value) >= 0)
}

func (s *search) take(f field, valid bool) string {
	if !valid {
		f.Invalid = s.Request.Form.Has(f.Name)
		s.Wanted = append(s.Wanted, f)
		return ""
	}
	s.Given = append(s.Given, f)
	return f.Value
}
