package transform

import (
	"regexp"
	"strings"
)

// Any character outside ASCII counts as part of a name, so that an odd one makes a name unknown.
const ncName = `[A-Za-z_[:^ascii:]][\w.\-[:^ascii:]]*`

var xpathName = regexp.MustCompile(`^\$?(?:Q\{[^}]*\}(?:` + ncName + `)?|` + ncName + `(?::` + ncName + `)?)`)

// scanner reads just enough of XPath 1 to 3 to find the functions that it calls or refers to.
type scanner struct {
	rest  string
	calls []string
}

func callsInExpression(xpath string) []string {
	s := scanner{rest: xpath}
	for s.rest != "" {
		s.expression()
	}
	return s.calls
}

// callsInTemplate reads text in which expressions stand between braces, and {{ is a brace.
func callsInTemplate(template string) []string {
	s := scanner{rest: template}
	for s.skipPast("{") {
		if !s.take("{") {
			s.expression()
		}
	}
	return s.calls
}

// expression reads to the end, or past the first closing brace that it did not open.
func (s *scanner) expression() {
	for depth := 0; depth >= 0 && s.skipSpace(); {
		if name := xpathName.FindString(s.rest); name != "" {
			s.rest = s.rest[len(name):]
			if s.skipSpace() && name[0] != '$' && (s.rest[0] == '(' || s.rest[0] == '#') {
				s.calls = append(s.calls, name)
			}
			continue
		}
		next := s.rest[:1]
		switch s.rest = s.rest[1:]; next {
		case `"`, `'`:
			s.skipPast(next)
		case "{":
			depth++
		case "}":
			depth--
		}
	}
}

// skipSpace passes white space and comments, which nest. It reports whether anything is left.
func (s *scanner) skipSpace() bool {
	for depth := 0; s.rest != ""; {
		switch {
		case s.take("(:"):
			depth++
		case depth > 0 && s.take(":)"):
			depth--
		case depth > 0 || strings.ContainsAny(s.rest[:1], " \t\r\n"):
			s.rest = s.rest[1:]
		default:
			return true
		}
	}
	return false
}

func (s *scanner) take(prefix string) (found bool) {
	s.rest, found = strings.CutPrefix(s.rest, prefix)
	return found
}

func (s *scanner) skipPast(mark string) (found bool) {
	_, s.rest, found = strings.Cut(s.rest, mark)
	return found
}
