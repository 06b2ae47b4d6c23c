package charset

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// IsText reports whether s is 1 to limit printable characters.
func IsText(s string, limit int) bool {
	return strings.TrimSpace(s) != "" && utf8.ValidString(s) && utf8.RuneCountInString(s) <= limit &&
		!strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsGraphic(r) })
}
