package users

import (
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

func (f *Screens) editInstitutionNames(v *console.Visit) (console.Form, error) {
	stored, err := f.changeableInstitution(v)
	codes := slices.Sorted(maps.Keys(stored.Entry.OtherNames))
	values := console.Values{}.SetInt("names", max(len(codes), 1))
	for i, at := range values.Rows("names")[:len(codes)] {
		values.Set(at+".language", codes[i]).Set(at+".name", stored.Entry.OtherNames[codes[i]])
	}
	return console.Form{
		Screen:   console.Screen{Title: console.T("Pavadinimai kitomis kalbomis", "Names in other languages"), Back: toInstitution(stored)},
		Revision: stored.Number, Values: values, Steps: []console.Step{{Fields: otherNameFields}},
		Save: func(in console.Values) (console.Reply, error) {
			i := stored.Entry
			i.OtherNames = map[string]string{}
			for _, at := range in.Rows("names") {
				if i.OtherNames[in.Get(at+".language")] != "" {
					return nil, console.Problems{at + ".language": console.T("Ši kalba jau nurodyta.", "This language is already listed.")}
				}
				i.OtherNames[in.Get(at+".language")] = in.Get(at + ".name")
			}
			return f.SaveEntry(v, i, stored.Number, toInstitution(stored).Path)
		},
	}, err
}

func otherNameFields(in console.Values) ([]console.Field, error) {
	var languages console.Choices
	for _, code := range catalogue.OtherLanguages {
		languages = append(languages, console.Choice{Value: code, Label: console.LanguageNames[code]})
	}
	return console.Repeat(in, "names", console.T("Lokalizacija", "Localisation"), func(at string) []console.Field {
		return []console.Field{
			{Name: at + ".language", Label: console.WordLanguage, Input: console.Select, Choices: languages, Required: true},
			{Name: at + ".name", Label: console.WordName, Required: true},
		}
	}), nil
}
