package banks

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

// nameHyphen is any dash between two parts of a name, with the spaces that some banks put around it.
var nameHyphen = regexp.MustCompile(`([\pL\pM])[\s\pZ]*\p{Pd}[\s\pZ]*(\pL)`)

// splitFullName takes what is before a comma for the last name. Without one it takes the last name
// to be a single word, since two given names are common and a double surname usually has a hyphen.
// So a person's only name is their last.
func splitFullName(full string, order signinconfig.NameOrder) (first, last string) {
	if before, after, hasComma := strings.Cut(full, ","); hasComma {
		return strings.Join(nameWords(after), " "), strings.Join(nameWords(before), " ")
	}
	switch words := nameWords(full); {
	case len(words) == 0:
		return "", ""
	case order == signinconfig.LastFirst:
		return strings.Join(words[1:], " "), words[0]
	default:
		return strings.Join(words[:len(words)-1], " "), words[len(words)-1]
	}
}

// nameWords leaves out a dash or a dot that stands for a name which the person lacks.
func nameWords(text string) []string {
	return slices.DeleteFunc(strings.Fields(nameHyphen.ReplaceAllString(text, "$1-$2")), func(word string) bool {
		return !strings.ContainsFunc(word, func(r rune) bool { return r != '.' && !unicode.Is(unicode.Pd, r) })
	})
}

func isCustomerName(s string) bool {
	return s == "" || charset.IsText(s, 100) && !strings.ContainsFunc(s, func(r rune) bool { return unicode.IsNumber(r) || r == ',' })
}
