package evidence

import (
	"maps"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

const companyScheme = "urn:cef.eu:names:identifier:EAS:0200"

// AgentOf names a Lithuanian body in a message.
func AgentOf(body catalogue.Institution, role edm.Role) edm.Agent {
	names := Texts(body.Name)
	for _, code := range slices.Sorted(maps.Keys(body.OtherNames)) {
		names = append(names, edm.Text{Language: strings.ToUpper(code), Value: body.OtherNames[code]})
	}
	return edm.Agent{
		ID: edm.Identifier{Scheme: companyScheme, Value: body.Code}, Names: names, Role: role,
		Address: edm.Address{
			Street: body.Address.Street, Number: body.Address.Number, PostCode: body.Address.PostCode, City: body.Address.City, Country: Home,
		},
	}
}

// Texts returns a phrase as messages carry it.
func Texts(phrase lang.Text) []edm.Text {
	both := []edm.Text{{Language: "EN", Value: phrase.EN}, {Language: "LT", Value: phrase.LT}}
	return slices.DeleteFunc(both, func(t edm.Text) bool { return t.Value == "" })
}

// Phrase returns a message's texts for a page. Any language stands in for a missing English.
func Phrase(texts []edm.Text) (phrase lang.Text) {
	for _, t := range texts {
		if t.Language == "LT" {
			phrase.LT = t.Value
		} else if t.Language == "EN" || phrase.EN == "" {
			phrase.EN = t.Value
		}
	}
	return phrase
}
