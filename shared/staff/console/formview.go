package console

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

type formView struct {
	Action, Cancel string
	// Filter makes it a list's search form.
	Filter, Multipart, Danger bool
	Steps                     []Link
	CanGoBack                 bool
	Problems                  []problem
	Carried                   []carried
	Fields                    []fieldView
	Button                    string
	Submit                    lang.Text
}

type carried struct{ Name, Value string }

type fieldView struct {
	Field
	Values   []string
	Problems []problem
	// Optional marks it so, and Filename is that of the upload it holds.
	Optional bool
	Filename string
}

var unsafeInID = strings.NewReplacer("[", "-", "]", "", ".", "-", " ", "-")

func (f fieldView) ID() string            { return unsafeInID.Replace(f.Name) }
func (f fieldView) Value() string         { return strings.Join(f.Values, "") }
func (f fieldView) Has(value string) bool { return slices.Contains(f.Values, value) }
func (p problem) ID() string              { return unsafeInID.Replace(p.Field) }

// Notes lists the ids of the texts that describe the field.
func (f fieldView) Notes() string {
	var ids []string
	if f.Hint != (lang.Text{}) {
		ids = append(ids, f.ID()+"-hint")
	}
	if len(f.Problems) > 0 {
		ids = append(ids, f.ID()+"-error")
	}
	return strings.Join(ids, " ")
}

// show adds fields with their values and problems.
func (view *formView) show(fields []Field, values Values) {
	for _, f := range fields {
		shown := fieldView{Field: f, Values: values[f.Name], Optional: !f.Required && !view.Filter}
		shown.Problems = slices.DeleteFunc(slices.Clone(view.Problems), func(p problem) bool { return p.Field != f.Name })
		if f.Input == Password || !f.hasValue() {
			shown.Values = nil
		}
		if f.Input == Upload {
			shown.Filename, _ = values.File(f.Name)
			view.Multipart = true
		}
		view.Fields = append(view.Fields, shown)
	}
}

func (d *draft) screen(v *Visit) (Reply, error) {
	fields, err := d.fields(d.step)
	if err != nil {
		return nil, err
	}
	view := &formView{
		Action: v.Request.URL.RequestURI(), Cancel: d.Back.Path, CanGoBack: d.step > 0, Danger: d.Danger, Problems: d.problems,
		Button: doSave, Submit: cmp.Or(d.Submit, T("Išsaugoti", "Save")), Carried: d.carried(fields),
	}
	if d.step < len(d.Steps)-1 {
		view.Button, view.Submit = doNext, T("Tęsti", "Continue")
	}
	for i, step := range d.Steps {
		view.Steps = append(view.Steps, Link{Label: step.Title, current: i == d.step})
	}
	view.show(fields, d.typed)
	return d.with(Section{form: view}).with(d.below...), nil
}

// carried returns what the page holds besides the fields that it shows. No password goes back to the browser.
func (d *draft) carried(shown []Field) []carried {
	all := []carried{{stepField, strconv.Itoa(d.step)}, {revisionField, strconv.Itoa(d.madeOn)}}
	for _, name := range slices.Sorted(maps.Keys(d.typed)) {
		if !strings.HasPrefix(name, "password") && !slices.ContainsFunc(shown, func(f Field) bool { return f.Name == name }) {
			all = append(all, each(d.typed[name], func(value string) carried { return carried{name, value} })...)
		}
	}
	return all
}
