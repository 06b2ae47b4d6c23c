package evidence

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// Name is what every state knows of a person. Born is written 2006-01-02.
type Name struct{ Given, Family, Born string }

// NameOf returns the name of a message's subject.
func NameOf(p *edm.Person) Name { return Name{p.GivenName, p.FamilyName, string(p.Born)} }

// NameOfResident returns a name in the population register.
func NameOfResident(p registers.Person) Name { return Name{p.FirstName, p.LastName, p.Birthday} }

// NameIn returns the name of someone who has signed in.
func NameIn(f signin.Facts) Name {
	return Name{f[signin.FirstName], f[signin.LastName], f[signin.Birthday]}
}

// Is reports whether the two are one name, in any letter case, with or without diacritics.
func (n Name) Is(other Name) bool {
	return n.Fits(other) && len(words(n.Given)) == len(words(other.Given))
}

// Fits is Is, but lets either leave out their later given names. Twins may share the first, so
// this is for a person whom a code has singled out.
func (n Name) Fits(other Name) bool {
	mine, theirs := words(n.Given), words(other.Given)
	shared := min(len(mine), len(theirs))
	return n.Born != "" && n.Born == other.Born && sameWords(words(n.Family), words(other.Family)) && sameWords(mine[:shared], theirs[:shared])
}

// Outline is the same for all spellings of a name, and seldom for two people. It is the birth date
// and the family name's consonants, less those that a plain spelling may add or double.
func (n Name) Outline() string {
	return n.Born + strings.Map(func(r rune) rune {
		if !strings.ContainsRune("bcfgjkmnpqrvwxz", r) {
			return -1
		}
		return r
	}, norm.NFD.String(strings.Join(words(n.Family), "")))
}

// maxNameBytes bounds the cost of comparing.
const maxNameBytes = 400

// words splits at spaces, commas and hyphens, and drops apostrophes.
func words(name string) []string {
	if len(name) > maxNameBytes {
		return nil
	}
	name = strings.Map(func(r rune) rune {
		if strings.ContainsRune("'’ʼ`´", r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r)) // by way of the capital, for Greek's two sigmas and Turkish ı
	}, norm.NFC.String(name))
	return strings.FieldsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Pd, r) || r == ',' })
}

func sameWords(a, b []string) bool { return len(a) > 0 && slices.EqualFunc(a, b, sameWord) }

// sameWord lets a marked letter meet its plain spelling, but never another marked letter: Rūta
// may be Ruta, and is not Rųta.
func sameWord(first, second string) bool {
	a, b := []rune(first), []rune(second)
	type place struct{ a, b int }
	seen := map[place]bool{}
	for todo := []place{{}}; len(todo) > 0; todo = todo[1:] {
		at := todo[0]
		if at.a == len(a) && at.b == len(b) {
			return true
		}
		if seen[at] || at.a == len(a) || at.b == len(b) {
			continue
		}
		if seen[at] = true; a[at.a] == b[at.b] {
			todo = append(todo, place{at.a + 1, at.b + 1})
		}
		for _, n := range spelledIn(a[at.a], b[at.b:]) {
			todo = append(todo, place{at.a + 1, at.b + n})
		}
		for _, n := range spelledIn(b[at.b], a[at.a:]) {
			todo = append(todo, place{at.a + n, at.b + 1})
		}
	}
	return false
}

// spellings are those of passports, and of letters that Unicode does not take apart.
var spellings = map[rune][]string{
	'ä': {"ae"}, 'ö': {"oe"}, 'ü': {"ue"}, 'å': {"aa"}, 'æ': {"ae"}, 'œ': {"oe"}, 'ø': {"o", "oe"},
	'ß': {"ss"}, 'ł': {"l"}, 'đ': {"d"}, 'ð': {"d"}, 'ħ': {"h"}, 'þ': {"th"},
}

// spelledIn returns the lengths of the letter's plain spellings with which the text begins.
func spelledIn(letter rune, text []rune) (lengths []int) {
	// Cyrillic's й and ё are letters of their own.
	if parts := []rune(norm.NFD.String(string(letter))); len(parts) > 1 &&
		parts[0] == text[0] && unicode.In(letter, unicode.Latin, unicode.Greek) {
		lengths = append(lengths, 1)
	}
	for _, plain := range spellings[letter] {
		if len(text) >= len(plain) && string(text[:len(plain)]) == plain {
			lengths = append(lengths, len(plain))
		}
	}
	return lengths
}
