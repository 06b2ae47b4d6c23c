package admin

import (
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var languageNames = map[string]lang.Text{
	"lt": {LT: "Lietuvių", EN: "Lithuanian"}, "en": {LT: "Anglų", EN: "English"}, "bg": {LT: "Bulgarų", EN: "Bulgarian"},
	"cs": {LT: "Čekų", EN: "Czech"}, "da": {LT: "Danų", EN: "Danish"}, "de": {LT: "Vokiečių", EN: "German"},
	"el": {LT: "Graikų", EN: "Greek"}, "es": {LT: "Ispanų", EN: "Spanish"}, "et": {LT: "Estų", EN: "Estonian"},
	"fi": {LT: "Suomių", EN: "Finnish"}, "fr": {LT: "Prancūzų", EN: "French"}, "ga": {LT: "Airių", EN: "Irish"},
	"hr": {LT: "Kroatų", EN: "Croatian"}, "hu": {LT: "Vengrų", EN: "Hungarian"}, "it": {LT: "Italų", EN: "Italian"},
	"lv": {LT: "Latvių", EN: "Latvian"}, "mt": {LT: "Maltiečių", EN: "Maltese"}, "nl": {LT: "Nyderlandų", EN: "Dutch"},
	"pl": {LT: "Lenkų", EN: "Polish"}, "pt": {LT: "Portugalų", EN: "Portuguese"}, "ro": {LT: "Rumunų", EN: "Romanian"},
	"sk": {LT: "Slovakų", EN: "Slovak"}, "sl": {LT: "Slovėnų", EN: "Slovenian"}, "sv": {LT: "Švedų", EN: "Swedish"},
}

func (f *function) editInstitutionNames(v *console.Visit) (console.Form, error) {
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
			return f.saveEntry(v, i, stored.Number, toInstitution(stored).Path)
		},
	}, err
}

func otherNameFields(in console.Values) ([]console.Field, error) {
	var languages console.Choices
	for _, code := range catalogue.OtherLanguages {
		languages = append(languages, console.Choice{Value: code, Label: languageNames[code]})
	}
	return console.Repeat(in, "names", console.T("Lokalizacija", "Localisation"), func(at string) []console.Field {
		return []console.Field{
			{Name: at + ".language", Label: wordLanguage, Input: console.Select, Choices: languages, Required: true},
			{Name: at + ".name", Label: wordName, Required: true},
		}
	}), nil
}
