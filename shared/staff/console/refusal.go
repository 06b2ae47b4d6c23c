package console

import (
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
)

// problem is something wrong with a field or, with none, with the whole form. Detail is in English.
type problem struct {
	Field, Detail string
	Label, Text   lang.Text
}

// Objection is a module's refusal of one field of a stored record, in English.
type Objection struct {
	// Kind is the record's, as in Form.
	Kind, Field, Message string
	// InFull also names the record and the field.
	InFull string
}

// Objections is an error with one to a line.
type Objections []Objection

func (all Objections) Error() string {
	lines := make([]string, len(all))
	for i, o := range all {
		lines[i] = o.InFull
	}
	return strings.Join(lines, "\n")
}

// refuse shows the form again, as it was typed, with what went wrong.
func (d *draft) refuse(v *Visit, cause error, build func(*Visit) (Form, error)) (Reply, error) {
	cause = v.console.explain(cause)
	failure := fault.From(classify(cause))
	if failure.Kind == fault.Internal {
		return nil, failure
	}
	if failure.Status >= http.StatusInternalServerError {
		v.console.app.Log.Error("a form was not saved", "request_id",
			telemetry.RequestID(v.Context()), "code", failure.Code, "cause", failure.Cause)
	}
	v.failure, d.problems = failure.Kind, d.problemsOf(cause, failure.Detail)
	fields, steps, err := d.allFields()
	if err != nil {
		return nil, err
	}
	d.place(fields, steps)
	if failure.Kind == fault.ChangedMeanwhile {
		current, err := build(v)
		if err != nil {
			return nil, err
		}
		d.rebase(current, fields)
	}
	return d.screen(v)
}

func (d *draft) problemsOf(cause error, detail string) (all []problem) {
	problems, _ := errors.AsType[Problems](cause)
	for _, name := range slices.Sorted(maps.Keys(problems)) {
		all = append(all, problem{Field: name, Text: problems[name]})
	}
	objections, _ := errors.AsType[Objections](cause)
	for _, f := range objections {
		if name, within := strings.CutPrefix(f.Field, d.Within); within && f.Kind == d.Kind {
			all = append(all, problem{Field: name, Text: T("Netinkama reikšmė:", "Not accepted:"), Detail: f.Message})
		} else {
			all = append(all, problem{Text: T("Trukdo susijęs įrašas:", "A linked record is in the way:"), Detail: f.InFull})
		}
	}
	if len(all) == 0 && detail != "" {
		return []problem{{Detail: detail}}
	}
	return all
}

// allFields returns the fields up to the present step, and the step of each.
func (d *draft) allFields() (fields []Field, steps []int, _ error) {
	for step := range d.step + 1 {
		own, err := d.fields(step)
		if err != nil {
			return nil, nil, err
		}
		fields, steps = append(fields, own...), append(steps, slices.Repeat([]int{step}, len(own))...)
	}
	return fields, steps, nil
}

// place puts each problem at the nearest field, and goes back to the first step that has one.
func (d *draft) place(fields []Field, steps []int) {
	for i, p := range d.problems {
		if at := nearest(fields, p.Field); at >= 0 {
			d.problems[i].Field, d.problems[i].Label, d.step = fields[at].Name, fields[at].Label, min(d.step, steps[at])
		} else {
			d.problems[i].Field, d.problems[i].Label = "", Plain(p.Field)
		}
	}
}

// nearest finds the field with a name, or else the first within it, or else the same for what holds it.
func nearest(fields []Field, name string) int {
	for ; name != ""; name = name[:max(strings.LastIndexAny(name, ".["), 0)] {
		if i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == name }); i >= 0 {
			return i
		}
		if i := slices.IndexFunc(fields, func(f Field) bool { return strings.HasPrefix(f.Name, name+".") }); i >= 0 {
			return i
		}
	}
	return -1
}

// rebase shows how the stored record now differs from what was typed. Saving again overwrites it.
func (d *draft) rebase(current Form, fields []Field) {
	d.Screen, d.madeOn = current.Screen, current.Revision
	title := T("Skirtumai", "Differences")
	table := &Table{
		Title: title, Columns: []lang.Text{T("Laukas", "Field"), T("Dabar išsaugota", "Stored now"), T("Jūsų įvesta", "You entered")},
	}
	for _, f := range fields {
		if stored, typed := f.describe(current.Values), f.describe(d.typed); stored != typed {
			table.Rows = append(table.Rows, []Cell{Phrase(f.Label), Text(stored), Text(typed)})
		}
	}
	if len(table.Rows) > 0 {
		d.Screen = d.with(Section{ID: "differences", Title: title, Table: table})
	}
}
