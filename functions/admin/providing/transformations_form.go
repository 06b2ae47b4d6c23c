package providing

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var (
	stepWord       = console.T("Žingsnis", "Step")
	stepStylesheet = console.T("Šablono failas", "Stylesheet")
	stepSeal       = console.T("Su elektroniniu spaudu", "With an electronic seal")
	stepKinds      = console.Choices{
		{Value: string(transform.XSLT), Label: console.Plain("XSLT")},
		{Value: string(transform.JSONToXML), Label: console.T("JSON į XML", "JSON to XML")},
		{Value: string(transform.HTMLToPDF), Label: console.T("HTML į PDF", "HTML to PDF")},
		{Value: string(transform.GenericPDF), Label: console.T("Bendrinis PDF iš XML", "Generic PDF from XML")},
	}

	transformationNameField = console.Field{Name: "name", Label: console.WordName, Required: true}
)

func (f *Screens) newTransformation(v *console.Visit) (console.Form, error) {
	steps, err := f.stepsAfter(v, append([]console.Field{
		area.IDField, transformationNameField,
		{
			Name: "input", Label: transformationInput, Input: console.Select, Required: true,
			Choices: transformationFormats(transform.XML, transform.JSON, transform.HTML),
		},
		// A field named "language" would switch the page's own.
		{
			Name: "document_language", Label: console.T("Dokumento kalba", "Language of the document"),
			Input: console.Select, Choices: area.EntryLanguages,
		},
	}, withGit(f, gitField)...)...)
	return console.Form{
		Screen: console.Screen{Title: console.T("Nauja transformacija", "New transformation"), Back: ToTransformations},
		Kind:   string(catalogue.Transformations), Steps: steps, Values: stepValues([]transform.Step{{Kind: transform.XSLT}}),
		Save: func(in console.Values) (_ console.Reply, err error) {
			t := catalogue.Transformation{ID: in.Get("id"), Name: in.Get("name"), Language: lang.Language(in.Get("document_language"))}
			t.Input, t.Git = transform.Format(in.Get("input")), f.gitChosen(t, in)
			if t.Steps, err = stepsOf(t, in); err != nil {
				return nil, err
			}
			return f.saveTransformation(v, t, 0, transformationsPath)
		},
	}, err
}

func (f *Screens) editTransformation(v *console.Visit) (console.Form, error) {
	stored, err := f.transformationIn(v)
	t := stored.Entry
	return console.Form{
		Screen: console.Screen{Title: console.T("Transformacijos redagavimas", "Edit the transformation"), Back: toTransformation(t)},
		Kind:   string(catalogue.Transformations), Revision: stored.Number,
		Values: console.Values{}.Set("name", t.Name).SetBool(gitField.Name, t.InGit()),
		Fields: append([]console.Field{transformationNameField}, withGit(f, gitField)...),
		Save: func(in console.Values) (console.Reply, error) {
			t.Name, t.Git = in.Get("name"), f.gitChosen(t, in)
			return f.saveTransformation(v, t, stored.Number, toTransformation(t).Path)
		},
	}, err
}

// editTransformationSteps starts from the version in the address, which is how one is restored.
func (f *Screens) editTransformationSteps(v *console.Visit) (console.Form, error) {
	stored, from, err := f.askedTransformation(v)
	if err != nil {
		return console.Form{}, err
	}
	t := stored.Entry
	steps, err := f.stepsAfter(v, console.Field{Name: "note", Label: transformationNote, Required: true})
	return console.Form{
		Screen: console.Screen{Title: transformationSteps, Back: toTransformation(t), Sections: []console.Section{{Text: console.T(
			fmt.Sprintf("Rodomi %d versijos žingsniai. Jei išsaugoti žingsniai skirsis nuo dabartinių, bus sukurta nauja versija.", from.Version),
			fmt.Sprintf("These are the steps of version %d. "+
				"If what you save differs from the current steps, it becomes a new version.", from.Version))}}},
		Kind: string(catalogue.Transformations), Revision: stored.Number, Steps: steps, Values: stepValues(from.Steps),
		Save: func(in console.Values) (_ console.Reply, err error) {
			t.Input, t.Note = from.Input, in.Get("note")
			if t.Steps, err = stepsOf(from, in); err != nil {
				return nil, err
			}
			return f.saveTransformation(v, t, stored.Number, toTransformation(t).Path)
		},
	}, err
}

// stepsAfter is a form of some fields and then a chain's steps.
func (f *Screens) stepsAfter(v *console.Visit, first ...console.Field) ([]console.Step, error) {
	classifiers, err := area.EntryChoices(f.Base, v, func(c catalogue.Classifier) lang.Text {
		return console.T(c.Name.LT+" ("+c.ID+")", c.Name.EN+" ("+c.ID+")")
	})
	return []console.Step{{Fields: func(in console.Values) ([]console.Field, error) {
		return slices.Concat(first,
			console.Repeat(in, "steps", stepWord, func(at string) []console.Field { return stepFields(in, at, classifiers) })), nil
	}}}, err
}

// stepFields are only those that the step's kind has a use for.
func stepFields(in console.Values, at string, classifiers console.Choices) []console.Field {
	fields := []console.Field{
		{Name: at + ".kind", Label: console.T("Tipas", "Kind"), Input: console.Select, Choices: stepKinds, Required: true},
		{Name: "show-" + at, Label: console.T("Rodyti pasirinkto tipo nustatymus", "Show the chosen kind's settings"), Input: console.Button},
	}
	seal := console.Field{Name: at + ".seal", Label: stepSeal, Input: console.Tick}
	switch transform.Kind(in.Get(at + ".kind")) {
	case transform.XSLT:
		return append(fields, stepXSLTFields(in, at, classifiers)...)
	case transform.GenericPDF:
		return append(fields, console.Field{Name: at + ".title", Label: console.T("Dokumento antraštė", "Title of the document")}, seal)
	case transform.HTMLToPDF:
		return append(fields, seal)
	default:
		return fields
	}
}

func stepXSLTFields(in console.Values, at string, classifiers console.Choices) []console.Field {
	fields := []console.Field{
		{Name: at + ".stylesheet", Label: stepStylesheet, Input: console.Upload, Required: true},
		{
			Name: at + ".output", Label: transformationOutput, Input: console.Select, Required: true,
			Choices: transformationFormats(transform.XML, transform.HTML, transform.JSON),
		},
	}
	if len(classifiers) > 0 {
		fields = append(fields, console.Field{
			Name: at + ".classifiers", Label: toClassifiers.Label, Input: console.Checkboxes, Choices: classifiers,
		})
	}
	return append(fields, console.Repeat(in, at+".parameters", console.T("Parametras", "Parameter"), func(at string) []console.Field {
		return []console.Field{
			{Name: at + ".name", Label: console.WordName, Required: true},
			{Name: at + ".value", Label: console.T("Reikšmė", "Value"), Input: console.Area, Max: transform.MaxValue},
		}
	})...)
}

func stepValues(steps []transform.Step) console.Values {
	values := console.Values{}.SetInt("steps", len(steps))
	for i, s := range steps {
		at := fmt.Sprintf("steps[%d]", i)
		values.Set(at+".kind", string(s.Kind)).Set(at+".output", string(s.Output)).Set(at+".classifiers", s.Classifiers...).Set(at+".title",
			s.Title).SetBool(at+".seal", s.Seal)
		if s.Stylesheet != "" {
			values.SetFile(at+".stylesheet", fmt.Sprintf("%d.xsl", i+1), []byte(s.Stylesheet))
		}
		names := slices.Sorted(maps.Keys(s.Parameters))
		for j, row := range values.SetInt(at+".parameters", len(names)).Rows(at + ".parameters") {
			values.Set(row+".name", names[j]).Set(row+".value", s.Parameters[names[j]])
		}
	}
	return values
}

// stepsOf reads the steps of a form that started from t's.
func stepsOf(t catalogue.Transformation, in console.Values) (steps []transform.Step, err error) {
	for i, at := range in.Rows("steps") {
		s := transform.Step{
			Kind: transform.Kind(in.Get(at + ".kind")), Output: transform.Format(in.Get(at + ".output")), Classifiers: in[at+".classifiers"],
			Title: in.Get(at + ".title"), Seal: in.Bool(at + ".seal"), Parameters: map[string]string{},
		}
		// A browser sends them in the page's order, which is no change.
		if i < len(t.Steps) && slices.Equal(slices.Sorted(slices.Values(t.Steps[i].Classifiers)), slices.Sorted(slices.Values(s.Classifiers))) {
			s.Classifiers = t.Steps[i].Classifiers
		}
		_, file := in.File(at + ".stylesheet")
		if s.Stylesheet, err = transform.ReadStylesheet(file); err != nil {
			return nil, area.EntryFault(t, at+".stylesheet", err)
		}
		for _, row := range in.Rows(at + ".parameters") {
			if _, taken := s.Parameters[in.Get(row+".name")]; taken {
				return nil, console.Problems{row + ".name": console.T("Toks parametras jau yra.", "This parameter is already listed.")}
			}
			s.Parameters[in.Get(row+".name")] = in.Get(row + ".value")
		}
		steps = append(steps, s)
	}
	return steps, nil
}
