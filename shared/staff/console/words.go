package console

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// What many screens say.
var (
	WordID          = T("ID", "ID")
	WordName        = T("Pavadinimas", "Name")
	WordState       = T("Būsena", "State")
	WordInstitution = T("Institucija", "Institution")
	WordChanged     = T("Paskutinis atnaujinimas", "Last updated")
	WordActions     = T("Veiksmai", "Actions")
	WordEdit        = T("Redaguoti", "Edit")
	WordArchive     = T("Archyvuoti", "Archive")
	WordLanguage    = T("Kalba", "Language")
	WordMoment      = T("Data ir laikas", "Date and time")
	WordEvent       = T("Įvykis", "Event")
	WordDetail      = T("Išsamiau", "Detail")
	WordEvents      = T("Įvykių istorija", "History")
	WordOutcome     = T("Rezultatas", "Result")
	WordShow        = T("Peržiūrėti", "View")
	WordFetch       = T("Atsisiųsti", "Download")
)

// ChangedFact says when something was last changed, and by whom.
func ChangedFact(at time.Time, by string) Fact {
	when := Time(at)
	when.Hint = Plain(by)
	return Fact{Label: WordChanged, Value: when}
}

// LanguageNames names each language, by its code.
var LanguageNames = map[string]lang.Text{
	"lt": {LT: "Lietuvių", EN: "Lithuanian"}, "en": {LT: "Anglų", EN: "English"}, "bg": {LT: "Bulgarų", EN: "Bulgarian"},
	"cs": {LT: "Čekų", EN: "Czech"}, "da": {LT: "Danų", EN: "Danish"}, "de": {LT: "Vokiečių", EN: "German"},
	"el": {LT: "Graikų", EN: "Greek"}, "es": {LT: "Ispanų", EN: "Spanish"}, "et": {LT: "Estų", EN: "Estonian"},
	"fi": {LT: "Suomių", EN: "Finnish"}, "fr": {LT: "Prancūzų", EN: "French"}, "ga": {LT: "Airių", EN: "Irish"},
	"hr": {LT: "Kroatų", EN: "Croatian"}, "hu": {LT: "Vengrų", EN: "Hungarian"}, "it": {LT: "Italų", EN: "Italian"},
	"lv": {LT: "Latvių", EN: "Latvian"}, "mt": {LT: "Maltiečių", EN: "Maltese"}, "nl": {LT: "Nyderlandų", EN: "Dutch"},
	"pl": {LT: "Lenkų", EN: "Polish"}, "pt": {LT: "Portugalų", EN: "Portuguese"}, "ro": {LT: "Rumunų", EN: "Romanian"},
	"sk": {LT: "Slovakų", EN: "Slovak"}, "sl": {LT: "Slovėnų", EN: "Slovenian"}, "sv": {LT: "Švedų", EN: "Swedish"},
}
