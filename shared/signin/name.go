package signin

import (
	"strings"
	"unicode"
)

// HasName reports whether a person has at least one of their two names.
func HasName(firstName, lastName string) bool {
	return strings.ContainsFunc(firstName+lastName, unicode.IsLetter)
}

// Named returns a person's names as facts. Some people have only one. The other is then left out,
// whether it came empty or as a mark with no letter, such as a dash.
func Named(firstName, lastName string) Facts {
	facts := Facts{}
	for item, name := range map[Item]string{FirstName: firstName, LastName: lastName} {
		if strings.ContainsFunc(name, unicode.IsLetter) {
			facts[item] = strings.TrimSpace(name)
		}
	}
	return facts
}
