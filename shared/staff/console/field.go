package console

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

// Input is a kind of field. The zero value is one line of text.
type Input string

// The other inputs.
const (
	Area       Input = "textarea"
	Password   Input = "password"
	Integer    Input = "number"
	Date       Input = "date"
	DateTime   Input = "datetime-local"
	Select     Input = "select"
	Radios     Input = "radio"
	Checkboxes Input = "checkbox"
	Tick       Input = "tick"
	Upload     Input = "file"
	Hidden     Input = "hidden"
	// Heading parts the fields, and Button shows the form again after its Press. Neither has a value.
	Heading Input = "heading"
	Button  Input = "button"
)

const (
	maxLine = 300
	maxRows = 100
)

// Field is one thing that a form asks. Name it as the catalogue does, and its faults find it.
type Field struct {
	Name        string
	Label, Hint lang.Text
	Input       Input
	Required    bool
	// Bilingual asks for a line or an Area in both languages.
	Bilingual bool
	Choices   Choices
	// Max is the most characters: by default 300 in a line, and any number in an Area.
	Max int
	// Valid judges a value that is not empty, and Rule says what it wants.
	Valid func(string) bool
	Rule  lang.Text
	// Secret keeps the value out of the audit trail. A Password always is.
	Secret bool
	// Press may change the values when a Button is pressed.
	Press func(Values)
}

// Choice is one option of a Select, Radios or Checkboxes.
type Choice struct {
	Value       string
	Label, Hint lang.Text
}

// Choices are a field's options.
type Choices []Choice

// Label returns that of a value, or else the value itself.
func (all Choices) Label(value string) lang.Text {
	if i := slices.IndexFunc(all, func(c Choice) bool { return c.Value == value }); i >= 0 {
		return all[i].Label
	}
	return Plain(value)
}

// Problems is an error that says what is wrong, by field.
type Problems map[string]lang.Text

func (p Problems) Error() string {
	return "wrong fields: " + strings.Join(slices.Sorted(maps.Keys(p)), ", ")
}

// expanded puts two fields in the place of each bilingual one.
func expanded(fields []Field) (all []Field) {
	for _, f := range fields {
		if !f.Bilingual {
			all = append(all, f)
			continue
		}
		lt, en := f, f
		lt.Name, lt.Label = f.Name+".lt", T(f.Label.LT+" lietuvių kalba", f.Label.EN+" in Lithuanian")
		en.Name, en.Label = f.Name+".en", T(f.Label.LT+" anglų kalba", f.Label.EN+" in English")
		all = append(all, lt, en)
	}
	return all
}

func (f Field) hasValue() bool { return f.Input != Heading && f.Input != Button }

// accept copies the fields' values, and no others, into clean. It returns what is wrong with them.
func accept(fields []Field, sent, clean Values) Problems {
	problems := Problems{}
	for _, f := range fields {
		switch f.Input {
		case Heading, Button:
			continue
		case Checkboxes:
			clean.Set(f.Name, slices.Compact(sent[f.Name])...)
		case Area, Password, Upload, Hidden:
			clean.Set(f.Name, sent.Get(f.Name))
		default:
			clean.Set(f.Name, strings.TrimSpace(sent.Get(f.Name)))
		}
		if f.Required && len(clean[f.Name]) == 0 {
			problems[f.Name] = T("Šis laukas privalomas.", "This field is required.")
		}
		for _, value := range clean[f.Name] {
			if problem, ok := f.judge(value); !ok {
				problems[f.Name] = problem
			} else if f.Valid != nil && !f.Valid(value) {
				problems[f.Name] = f.Rule
			}
		}
	}
	return problems
}

// judge returns what the input wants, and whether the value is that.
func (f Field) judge(value string) (lang.Text, bool) {
	switch f.Input {
	case Select, Radios, Checkboxes:
		return T("Pasirinkite iš sąrašo.", "Choose from the list."),
			slices.ContainsFunc(f.Choices, func(c Choice) bool { return c.Value == value })
	case Integer:
		_, err := strconv.Atoi(value)
		return T("Įveskite sveikąjį skaičių.", "Enter a whole number."), err == nil
	case Date:
		return T("Įveskite datą, pavyzdžiui, 2026-03-11.", "Enter a date, such as 2026-03-11."), len(vilnius.Instants(time.DateOnly, value)) > 0
	case DateTime:
		return T("Įveskite datą ir laiką, kuris Lietuvoje egzistuoja.", "Enter a date and a time that exists in Lithuania."),
			len(vilnius.Instants(dateTimeLayout, value)) > 0
	case Upload:
		_, data := Values{f.Name: {value}}.File(f.Name)
		return T("Failas tuščias.", "The file is empty."), len(data) > 0
	case Area, Hidden:
		if f.Max > 0 && utf8.RuneCountInString(value) > f.Max {
			return T(fmt.Sprintf("Daugiausia simbolių: %d.", f.Max), fmt.Sprintf("Use up to %d characters.", f.Max)), false
		}
		return T("Tekste yra neleistinų simbolių.", "The text has characters that are not allowed."),
			utf8.ValidString(value) && !strings.Contains(value, "\x00")
	default:
		limit := cmp.Or(f.Max, maxLine)
		return T(fmt.Sprintf("Įveskite vieną teksto eilutę. Daugiausia simbolių: %d.", limit),
			fmt.Sprintf("Enter one line of up to %d characters.", limit)), charset.IsText(value, limit)
	}
}

// describe returns a value as the audit trail, or a conflict, shows it.
func (f Field) describe(values Values) string {
	switch {
	case len(values[f.Name]) == 0:
		return ""
	case f.Secret || f.Input == Password:
		return "***"
	case f.Input == Upload:
		name, data := values.File(f.Name)
		return fmt.Sprintf("%s, %d B, SHA-256 %x", name, len(data), sha256.Sum256(data))
	}
	return strings.Join(values[f.Name], ", ")
}

func (v *Visit) noteFields(fields []Field, values Values) {
	for _, f := range fields {
		if text := f.describe(values); text != "" {
			v.Note(f.Name, text)
		}
	}
}

// Rows returns the names of a repeated group's rows: name[0], name[1] and so on.
func (v Values) Rows(name string) (rows []string) {
	for i := range min(v.Int(name), maxRows) {
		rows = append(rows, fmt.Sprintf("%s[%d]", name, i))
	}
	return rows
}

// Repeat returns a group of fields for each of Rows, with buttons to add and remove one. The
// names of a row's fields must start with at and a dot.
func Repeat(values Values, name string, label lang.Text, row func(at string) []Field) []Field {
	rows, fields := values.Rows(name), []Field{{Name: name, Label: label, Input: Hidden}}
	for i, at := range rows {
		title := T(fmt.Sprintf("%s Nr. %d", label.LT, i+1), fmt.Sprintf("%s %d", label.EN, i+1))
		remove := Field{
			Name: "remove-" + at, Label: T("Pašalinti: "+title.LT, "Remove: "+title.EN),
			Input: Button, Press: func(v Values) { v.removeRow(name, i) },
		}
		fields = slices.Concat(fields, []Field{{Name: at, Label: title, Input: Heading}}, row(at), []Field{remove})
	}
	if len(rows) == maxRows {
		return fields
	}
	return append(fields, Field{
		Name: "add-" + name, Label: T("Pridėti: "+label.LT, "Add: "+label.EN),
		Input: Button, Press: func(v Values) { v.SetInt(name, len(rows)+1) },
	})
}

func (v Values) removeRow(name string, gone int) {
	rows, before := v.Rows(name), maps.Clone(v)
	for i := gone; i < len(rows); i++ {
		for key, value := range before {
			if rest, ok := strings.CutPrefix(key, rows[i]); ok {
				if delete(v, key); i > gone {
					v[rows[i-1]+rest] = value
				}
			}
		}
	}
	v.SetInt(name, len(rows)-1)
}
