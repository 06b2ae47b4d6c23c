package providing

import (
	"cmp"
	"slices"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/codelist"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var classifierFileFields = []console.Field{
	{Name: "values", Label: console.T("Reikšmių failas", "File of values"), Input: console.Upload, Hint: console.T(
		"Genericode, JSON arba CSV su stulpeliais code, lt ir en. Failas pakeičia visas reikšmes.",
		"Genericode, JSON, or CSV with the columns code, lt and en. It replaces all the values.")},
	{
		Name: "encoding", Label: console.T("Koduotė, jei failas ne unikodo", "Encoding, if the file is not Unicode"),
		Input: console.Select, Choices: console.Choices{
			{Value: "windows-1257", Label: console.T("Baltų (Windows-1257)", "Baltic (Windows-1257)")},
			{Value: "iso-8859-13", Label: console.T("Baltų (ISO-8859-13)", "Baltic (ISO-8859-13)")},
			{Value: "windows-1252", Label: console.T("Vakarų Europos (Windows-1252)", "Western (Windows-1252)")},
		},
	},
}

func classifierValues(c catalogue.Classifier) console.Values {
	values := console.Values{}.SetText("name", c.Name).Set("source", c.Source).Set("method", classifierSynced)
	if c.Sync != nil {
		return values.Set("sync.url", c.Sync.URL).SetInt("sync.minutes", c.Sync.Minutes)
	}
	if c.Uploaded {
		values.Set("method", classifierUploaded)
	}
	return values
}

func (f *Screens) classifierForm(v *console.Visit, screen console.Screen, stored storedClassifier) console.Form {
	return console.Form{
		Screen: screen, Kind: string(catalogue.Classifiers), Revision: stored.Number, Values: classifierValues(stored.Entry),
		Fields: slices.Concat(area.EntryIDFields(stored.Number), []console.Field{
			area.EntryNameField,
			{Name: "source", Label: console.T("Paskelbto sąrašo adresas", "Address of the published list"), Hint: console.T(
				"Juo šį sąrašą įvardija kitų valstybių klausimai.", "Other states' questions name the list by it.")},
			{Name: "method", Label: classifierMethod, Input: console.Radios, Choices: classifierMethods, Required: true},
			{Name: "from-source", Label: classifierMethods.Label(classifierSynced), Input: console.Heading},
			f.EntryAddressField("sync.url"),
			{
				Name: "sync.minutes", Label: classifierPeriod, Input: console.Integer,
				Hint: console.T("Jei 0 arba tuščia, sinchronizuojama tik rankiniu būdu.", "With 0 or nothing, it is synchronised only by hand."),
			},
			{Name: "from-file", Label: classifierMethods.Label(classifierUploaded), Input: console.Heading},
		}, classifierFileFields),
		Save: func(in console.Values) (_ console.Reply, err error) {
			c, started := stored.Entry, f.App.Now()
			c.ID, c.Name, c.Source = cmp.Or(c.ID, in.Get("id")), in.Text("name"), in.Get("source")
			if c.Uploaded, c.Sync = in.Get("method") == classifierUploaded, nil; c.Uploaded {
				c.Values, err = classifierUpload(c, in)
			} else {
				c.Sync = &catalogue.Sync{URL: in.Get("sync.url"), Minutes: in.Int("sync.minutes")}
				c.Values, err = f.classifierFetch(v, c, in)
			}
			if err != nil {
				return nil, err
			}
			return f.saveClassifier(v, c, stored.Number, started)
		},
	}
}

func (f *Screens) classifierFetch(v *console.Visit, c catalogue.Classifier, in console.Values) (map[string]lang.Text, error) {
	if c.Sync.URL == "" {
		return nil, console.Problems{
			"sync.url": console.T("Nurodykite šaltinio URL arba pasirinkite įkėlimą iš failo.",
				"Give the source's address, or choose to upload a file."),
		}
	}
	if in.Get("values") != "" {
		return nil, console.Problems{
			"method": console.T("Pridėtas failas. Pasirinkite įkėlimą iš failo arba pradėkite iš naujo be jo.",
				"A file is attached. Choose to upload it, or start again without it."),
		}
	}
	values, err := f.tools.refresher.Values(v.Context(), c.Sync.URL)
	if err != nil {
		return nil, area.EntryFault(c, "sync.url", err)
	}
	return values, nil
}

// classifierUpload returns the file's values or, with no file, those that there are.
func classifierUpload(c catalogue.Classifier, in console.Values) (map[string]lang.Text, error) {
	_, file := in.File("values")
	if len(file) == 0 {
		return c.Values, nil
	}
	legacy, err := charset.Lookup(cmp.Or(in.Get("encoding"), "utf-8"))
	if err != nil {
		return nil, err
	}
	values, err := codelist.Read(file, legacy)
	if err != nil {
		return nil, area.EntryFault(c, "values", err)
	}
	return values, nil
}
