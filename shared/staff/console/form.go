package console

import (
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// The names that a form keeps for itself, and the values of its own buttons.
const (
	buttonField   = "do"
	stepField     = "at-step"
	revisionField = "at-revision"

	doSave = "save"
	doNext = "next"
	doBack = "back"
)

// Form is a form or a wizard. All that has been typed travels in the page, and none stays on the server.
type Form struct {
	// Screen is what stands above it. Its Back is also where Cancel leads.
	Screen
	// Revision is that of the record behind Values. Save runs only if the page was opened at it.
	Revision int
	Values   Values
	// Fields make a form of one step, in place of Steps.
	Fields []Field
	Steps  []Step
	// Submit names the last button, if "Save" will not do.
	Submit lang.Text
	Danger bool
	// Kind is that of the record whose Objections go beside the fields, and Within the part
	// of it that the form edits, such as "procedures[2].".
	Kind   string
	Within string
	// Save is given the declared fields' values, once they are valid. Its error is shown on the form.
	Save func(Values) (Reply, error)
}

// Step is a page of a wizard.
type Step struct {
	Title lang.Text
	// Fields may depend on what has been typed. Earlier steps' values have been checked only on saving.
	Fields func(Values) ([]Field, error)
	// Check, if set, judges the valid values so far together, and may return Problems.
	Check func(Values) error
}

// Fixed is the Fields of a step that depends on nothing.
func Fixed(fields ...Field) func(Values) ([]Field, error) {
	return func(Values) ([]Field, error) { return fields, nil }
}

// Again is a reply for Save: the form as it was typed, above the results of a test.
type Again []Section

func (Again) send(*Visit) error { return errors.New("only a form's Save can reply Again") }

// Confirmation is a question before an action.
type Confirmation struct {
	// Title asks it, Text says what will follow, and Submit names the button.
	Title, Text, Submit lang.Text
	Back                Link
	Danger              bool
	Revision            int
	Do                  func() (Reply, error)
}

func (c Confirmation) form() Form {
	return Form{
		Screen:   Screen{Title: c.Title, Back: c.Back, Sections: []Section{{Text: c.Text}}},
		Revision: c.Revision, Submit: c.Submit, Danger: c.Danger, Save: func(Values) (Reply, error) { return c.Do() },
	}
}

// draft is a form being filled in.
type draft struct {
	Form
	typed        Values
	step, madeOn int
	problems     []problem
	below        []Section
}

func newDraft(form Form) *draft {
	if len(form.Steps) == 0 {
		form.Steps = []Step{{Fields: Fixed(form.Fields...)}}
	}
	return &draft{Form: form, typed: valuesOf(form.Values), madeOn: form.Revision}
}

func (d *draft) fields(step int) ([]Field, error) {
	fields, err := d.Steps[step].Fields(d.typed)
	return expanded(fields), err
}

func showForm(build func(*Visit) (Form, error)) Handler {
	return func(v *Visit) (Reply, error) {
		form, err := build(v)
		if err != nil {
			return nil, err
		}
		return newDraft(form).screen(v)
	}
}

func formTaker(build func(*Visit) (Form, error)) Handler {
	return func(v *Visit) (Reply, error) { return takeForm(v, build) }
}

func takeForm(v *Visit, build func(*Visit) (Form, error)) (Reply, error) {
	sent, err := v.posted()
	if err != nil {
		return nil, err
	}
	form, err := build(v)
	if err != nil {
		return nil, err
	}
	d, button := newDraft(form), sent.Get(buttonField)
	d.step, d.madeOn = min(max(sent.Int(stepField), 0), len(d.Steps)-1), sent.Int(revisionField)
	d.typed = sent.Set(buttonField).Set(stepField).Set(revisionField)

	var reply Reply
	if button == doSave {
		reply, err = d.save(v)
	} else {
		v.action, err = audit.Draft, d.move(v, button)
	}
	if err != nil {
		return d.refuse(v, err, build)
	}
	if results, again := reply.(Again); again || reply == nil {
		d.below = results
		return d.screen(v)
	}
	return reply, nil
}

func (d *draft) move(v *Visit, button string) error {
	switch button {
	case doBack:
		d.step = max(d.step-1, 0)
	case doNext:
		if _, err := d.check(v, d.step); err != nil {
			return err
		}
		d.step = min(d.step+1, len(d.Steps)-1)
	default:
		fields, err := d.fields(d.step)
		if i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == button && f.Press != nil }); i >= 0 {
			fields[i].Press(d.typed)
		}
		return err
	}
	return nil
}

func (d *draft) save(v *Visit) (Reply, error) {
	clean, err := d.check(v, len(d.Steps)-1)
	if err != nil {
		return nil, err
	}
	if d.madeOn != d.Revision {
		return nil, fault.ChangedMeanwhile
	}
	return d.Save(clean)
}

// check judges every step up to last, since the earlier ones have been in the browser's hands.
func (d *draft) check(v *Visit, last int) (Values, error) {
	clean := Values{}
	for i, step := range d.Steps[:last+1] {
		fields, err := d.fields(i)
		if err != nil {
			return nil, err
		}
		problems := accept(fields, d.typed, clean)
		if v.noteFields(fields, clean); len(problems) > 0 {
			return nil, problems
		}
		if step.Check != nil {
			if err := step.Check(clean); err != nil {
				return nil, err
			}
		}
	}
	return clean, nil
}

// posted returns the form's values with its files. They are read only now, from someone who has the right.
func (v *Visit) posted() (Values, error) {
	if v.route.Open {
		return valuesOf(v.Request.PostForm), nil
	}
	limit := v.console.app.Config.Limits.Upload
	err := v.Request.ParseMultipartForm(int64(limit))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, fault.TooLarge.Saying(fmt.Sprintf("the limit is %v", limit))
	}
	if errors.Is(err, http.ErrNotMultipart) {
		return valuesOf(v.Request.PostForm), nil
	}
	if err != nil {
		return nil, fault.BadRequest.Saying("the form cannot be read: " + err.Error())
	}
	values := valuesOf(v.Request.MultipartForm.Value) // PostForm has each twice, since the host makes it Form too
	for name, files := range v.Request.MultipartForm.File {
		file := files[0]
		data, err := contentOf(file)
		if err != nil {
			return nil, err
		}
		values.SetFile(name, file.Filename, data)
	}
	return values, nil
}

func contentOf(header *multipart.FileHeader) ([]byte, error) {
	file, err := header.Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}
