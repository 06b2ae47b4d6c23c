// Package lang names the two languages that people see, and holds text in both.
package lang

import "strings"

// Language is an ISO 639-1 code.
type Language string

// The languages of every page.
const (
	Lithuanian Language = "lt"
	English    Language = "en"
)

// Parse reads a language code in any letter case.
func Parse(code string) (Language, bool) {
	l := Language(strings.ToLower(code))
	return l, l == Lithuanian || l == English
}

// Text is one phrase in both languages.
type Text struct {
	// The Lithuanian wording.
	LT string `yaml:"lt" json:"lt"`
	// The English wording.
	EN string `yaml:"en" json:"en"`
}

// In returns the phrase in l, or in the other language if l's is missing.
func (t Text) In(l Language) string {
	if t.LT == "" || l == English && t.EN != "" {
		return t.EN
	}
	return t.LT
}

var plain = strings.NewReplacer("ą", "a", "č", "c", "ę", "e", "ė", "e", "į", "i", "š", "s", "ų", "u", "ū", "u", "ž", "z")

// Fold prepares text for searching and sorting, so that "zydintis" finds "Žydintis".
func Fold(text string) string { return plain.Replace(strings.ToLower(text)) }
