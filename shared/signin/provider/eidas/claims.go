package eidas

import (
	"cmp"
	"encoding/json"
	"strings"
)

// ClaimNames say where a connector puts each attribute, since no standard does. A name that is not
// itself a claim is read as a path, with dots, into nested objects.
type ClaimNames struct {
	Identifier, FirstName, LastName, Birthday, Nationality string
}

// attributes are the unchecked values of the claims that ClaimNames name.
type attributes struct {
	identifier, firstName, lastName, birthday, nationality string
}

func (names ClaimNames) pick(from claims) attributes {
	return attributes{
		from.text(names.Identifier), from.text(names.FirstName),
		from.text(names.LastName), from.text(names.Birthday), from.text(names.Nationality),
	}
}

func (a attributes) incomplete() bool {
	return a.identifier == "" || a.firstName == "" || a.lastName == "" || a.birthday == "" || a.nationality == ""
}

// or fills a's gaps from b.
func (a attributes) or(b attributes) attributes {
	return attributes{
		cmp.Or(a.identifier, b.identifier), cmp.Or(a.firstName, b.firstName), cmp.Or(a.lastName, b.lastName),
		cmp.Or(a.birthday, b.birthday), cmp.Or(a.nationality, b.nationality),
	}
}

// claims are the members of an ID token or of userinfo.
type claims map[string]json.RawMessage

func (c claims) find(name string) json.RawMessage {
	if value, ok := c[name]; ok {
		return value
	}
	var inner claims
	outer, rest, nested := strings.Cut(name, ".")
	if !nested || json.Unmarshal(c[outer], &inner) != nil {
		return nil
	}
	return inner.find(rest)
}

// text returns a claim that is a string, or else "". A list of one string counts too: eIDAS
// attributes are lists in SAML, and a connector may pass them on as such.
func (c claims) text(name string) string {
	value := c.find(name)
	var one string
	if json.Unmarshal(value, &one) == nil {
		return one
	}
	var list []string
	if json.Unmarshal(value, &list) == nil && len(list) == 1 {
		return list[0]
	}
	return ""
}
