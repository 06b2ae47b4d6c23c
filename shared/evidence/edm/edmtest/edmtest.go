// Package edmtest makes fictional evidence messages that use every field.
package edmtest

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

const (
	repository = "https://sr.oots.tech.ec.europa.eu/"
	id         = "5b0e7a52-1c1d-4f0b-9c55-0d3a6e8f7a10"
)

var noon = time.Date(2026, 5, 4, 12, 0, 0, 0, time.UTC)

func texts(lt, en string) []edm.Text {
	return []edm.Text{{Language: "LT", Value: lt}, {Language: "EN", Value: en}}
}

func address() edm.Address {
	return edm.Address{
		Full: "Ąžuolų g. 1, Vilnius", Number: "1", PostCode: "01100", City: "Vilnius", Street: "Ąžuolų g.", Country: "LT", Region: "LT011",
	}
}

// Ministry returns an agent in a role. With no role it has only its id and names.
func Ministry(role edm.Role) edm.Agent {
	a := edm.Agent{
		ID:    edm.Identifier{Scheme: "urn:cef.eu:names:identifier:EAS:0200", Value: "188600000"},
		Names: texts("Pavyzdžių ministerija", "Ministry of Examples"),
	}
	if role != "" {
		a.Address, a.Role = address(), role
	}
	return a
}

func person() *edm.Person {
	return &edm.Person{
		Assurance: "High", EIDAS: "LT/ES/49202299924", FamilyName: "Bandymaitė", GivenName: "Ūla", Born: "1992-02-29",
		BirthName: "Ūla Bandymaitė", BirthPlace: "Kaunas", Address: address(), Gender: "Female", Nationalities: []string{"LT", "LV"},
		BirthCountry: "LT", BirthTown: "Kaunas", ResidenceCountry: "LT", Phone: "+37060000001", Email: "ula@pastas.example",
		Attributes: []edm.Attribute{{Name: "Scope", URI: "https://attributes.example/scope", Value: "T1"}},
	}
}

func company() *edm.LegalPerson {
	return &edm.LegalPerson{
		Assurance: "Substantial", Identifiers: []edm.Identifier{{Scheme: "VAT", Value: "LT100000000001"}}, EIDAS: "LT/ES/300000001",
		Name: "UAB „Dirbtuvės & <Ko>“", Address: address(),
	}
}

// Request returns a second request, about a person who has representatives.
func Request() edm.Request {
	return edm.Request{
		Version: edm.Current, ID: "urn:uuid:" + id, Language: "LT", Issued: noon, Procedure: "T1",
		PreviewLocation: "https://vartai.example/preview?a=1&b=2", PreviewPossible: true, ExplicitRequest: true,
		Requirements: []edm.Requirement{
			{ID: repository + "requirements/" + id, Names: texts("Gimimas", "Birth"), Descriptions: texts("Gimimo įrodymas", "Proof of birth")},
		},
		Requesters: []edm.Agent{Ministry(edm.Intermediary), Ministry(edm.Requester)}, Provider: Ministry(""),
		Classifications: []edm.Classification{{
			ID: edm.Identifier{Scheme: repository + "codelists/LT/kinds", Value: id}, Type: "codelist", Expression: "https://lists.example/kinds",
			Descriptions: texts("Rūšis", "Kind"), Strings: []string{"A", "B"},
		}},
		TypeID: id,
		Type: edm.EvidenceType{
			Classification: repository + "evidencetypeclassifications/LT/" + id,
			Titles:         texts("Gimimo įrašas", "Birth record"), Descriptions: texts("Išrašas", "An extract"),
		},
		Distribution: edm.Distribution{
			Format: "application/xml", ConformsTo: repository + "datamodels/birth-1.0.0", Transformation: repository + "datamodels/birth-1.0.0/age",
		},
		Subject: edm.Party{Natural: person()}, Representative: edm.Party{Natural: person(), Legal: company()},
	}
}

// Refusal returns a failure of a request.
func Refusal(request edm.Request, code edm.Code) edm.Failure {
	return edm.Failure{
		Reply: request.Reply(id), Provider: Ministry(edm.ErrorProvider),
		Exceptions: []edm.Exception{{Code: code, Detail: "two\n\"lines\"", Time: noon}},
	}
}

// Messages returns one of each shape, by name.
func Messages() map[string]edm.Message {
	request, first := Request(), Request()
	first.PreviewLocation, first.Classifications, first.Subject, first.Representative = "", nil, edm.Party{Legal: company()}, edm.Party{}

	empty := edm.Response{Reply: request.Reply(id), Issued: noon, Providers: []edm.Agent{Ministry(edm.Provider)}}
	unavailable, full := empty, empty
	unavailable.Available = noon.Add(48 * time.Hour)
	full.Evidence = []edm.Evidence{{
		ObjectID: "urn:uuid:" + id, ID: id, Payload: "cid:1@vartai.example",
		Title: "Birth record", About: request.Subject, Issuer: Ministry(edm.Provider),
		Type: request.Type, Issued: "2026-05-04", Distribution: request.Distribution, ValidFrom: "2026-05-04", ValidUntil: "2026-08-04",
	}, {
		ObjectID: "urn:uuid:6" + id[1:], ID: "6" + id[1:], Payload: "cid:2@vartai.example",
		Title: "Extract", About: first.Subject, Issuer: Ministry(""),
		Type: request.Type, Issued: "2026-05-04", Distribution: edm.Distribution{Format: "application/pdf", Languages: []string{"LT", "EN"}},
	}}

	preview := Refusal(request, edm.NotAuthorized)
	preview.Exceptions[0].PreviewLocation, preview.Exceptions[0].PreviewMethod = request.PreviewLocation, "POST"
	preview.Exceptions[0].PreviewDescriptions = texts("Peržiūrėkite", "Have a look")

	all := map[string]edm.Message{
		"request": request, "first-request": first, "empty": empty, "unavailable": unavailable, "response": full, "preview": preview,
	}
	for _, code := range edm.Codes {
		if code != edm.NotAuthorized { // the preview has it
			all["error-"+string(code[len("EDM:ERR:"):])] = Refusal(request, code)
		}
	}
	return all
}

// MessagesV2 returns the same shapes in 2.0, with what it adds and without what it lacks.
func MessagesV2() map[string]edm.Message {
	all := Messages()
	for name, m := range all {
		switch m := In(edm.V2, m).(type) {
		case edm.Request:
			all[name] = requestV2(m)
		case edm.Response:
			all[name] = responseV2(m)
		case edm.Failure:
			m.Exceptions[0].PreviewMethod = ""
			all[name] = m
		}
	}
	return all
}

func requestV2(m edm.Request) edm.Request {
	if m.PreviewLocation != "" {
		m.ReturnLocation = "https://portal.example/back?a=1&b=2"
	}
	m.Distribution.Transformation, m.Distribution.Associated = "", []edm.DocumentRole{edm.Annex, edm.HumanReadable}
	m.Alternatives = []edm.Distribution{{Format: "application/pdf", Languages: []string{"EN", "DE"}}, {Format: "image/png"}}
	return m
}

func responseV2(m edm.Response) edm.Response {
	if len(m.Evidence) == 0 {
		return m
	}
	birth, extract, p := m.Evidence[0], m.Evidence[1], person()
	birth.Distribution.Transformation = ""
	birth.About.Natural = &edm.Person{EIDAS: p.EIDAS, FamilyName: p.FamilyName, GivenName: p.GivenName, Born: p.Born, BirthPlace: p.BirthPlace}
	extract.About.Legal = &edm.LegalPerson{EIDAS: company().EIDAS, Name: company().Name}
	supplement := func(digit string, role edm.DocumentRole, main edm.Evidence) edm.Evidence {
		return edm.Evidence{
			ObjectID: "urn:uuid:" + digit + id[1:], ID: digit + id[1:], Payload: "cid:" + digit + "@vartai.example", Title: "Supplement " + digit,
			Role: role, BelongsTo: main.ObjectID, Distribution: edm.Distribution{Format: "application/pdf", Languages: []string{"EN"}},
		}
	}
	m.Evidence = []edm.Evidence{
		birth, supplement("7", edm.Annex, birth), supplement("8", edm.HumanReadable, birth), extract, supplement("9", edm.Translation, extract),
	}
	return m
}

// In returns a message with another version, and nothing else changed.
func In(v edm.Version, message edm.Message) edm.Message {
	switch m := message.(type) {
	case edm.Request:
		m.Version = v
		return m
	case edm.Response:
		m.Version = v
		return m
	case edm.Failure:
		m.Version = v
		return m
	}
	return message
}
