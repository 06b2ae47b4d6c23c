package portalapi_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/edm/edmtest"
	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	requirement = "https://sr.oots.tech.ec.europa.eu/requirements/00000000-0000-4000-8000-0000000000b1"
	person      = `"naturalPerson": {"firstName": "Ūla", "lastName": "Bandymaitė", "dateOfBirth": "1992-02-29"}`
	sound       = `{"procedureId": "4684", "requirementId": "` + requirement + `", "callbackUrl": "https://portal.example/back", "evidenceSubject": {` + person + `}}`
)

var (
	name   = lang.Text{LT: "Vardas", EN: "Name"}
	caller = portalapi.Caller{Now: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC), Requester: catalogue.Requester{
		Institution: catalogue.Institution{Code: "188600001", Name: name},
		Portal: catalogue.Portal{ID: "portal", CallbackOrigins: []string{"https://Portal.example:443/", "http://portal.example"}, Procedures: []catalogue.Procedure{
			{ID: "4684", Code: "R1", Requirements: []catalogue.Requirement{{ID: requirement, Name: name}}}, {ID: "other"},
		}},
	}}
)

func read(body string) (retrieve.Order, error) {
	return caller.ReadOrder(portalapi.Body{Bytes: []byte(body)})
}

func TestEveryBadFieldIsNamed(t *testing.T) {
	const born = `"1992-02-29"`
	for _, row := range []struct{ old, replacement, want string }{
		{sound, `{}`, "procedureId requirementId callbackUrl evidenceSubject"},
		{`"4684"`, `4684, "lang": "lit", "possibilityForPreview": "yes"`, "procedureId possibilityForPreview lang"},
		{`"4684"`, `"other"`, "requirementId"},
		{`"4684", "requirementId": "`, `"none", "requirementId": "x`, "procedureId requirementId"},
		{`"procedureId"`, `"procedure_id"`, "procedure_id procedureId"},
		{"https://portal.", "http://portal.", "callbackUrl"},
		{"portal.example/", "portal.example.org/", "callbackUrl"},
		{"https://portal.example/back", "javascript:alert(1)", "callbackUrl"},
		{person, `"naturalPerson": "Ūla"`, "~"},
		{person, `"naturalPerson": {"firstName": " "}`, "~.firstName ~.lastName ~.dateOfBirth"},
		{born, `"1993-02-29", "gender": "x", "ltPersonalCode": "1", "eidasIdentifier": "LT/1"`, "~.dateOfBirth ~.gender ~.ltPersonalCode ~.eidasIdentifier"},
		{born, `"2026-01-02", "placeOfBirth": "a\u0000", "levelOfAssurance": "top"`, "~.dateOfBirth ~.placeOfBirth ~.levelOfAssurance"},
		{born, born + `, "currentAddress": {"postCode": "01100"}`, "~.currentAddress.adminUnitLevel1"},
		{born, born + `, "currentAddress": {"adminUnitLevel1": "ZZ"}`, "~.currentAddress.adminUnitLevel1"},
		{born, born + `, "sectorSpecificAttributes": [{"attributeName": "a", "attributeUri": "b"}]`, "~.sectorSpecificAttributes[0].attributeUri ~.sectorSpecificAttributes[0].attributeValue"},
		{born, born + `, "sectorSpecificAttributes": [` + strings.Repeat("{},", 20) + `{}]`, "~.sectorSpecificAttributes"},
		{person, `"legalPerson": {}`, "evidenceSubject.legalPerson.legalName evidenceSubject.legalPerson.ltCompanyCode ~"},
		{person, `"legalPerson": {"legalName": "OÜ", "eidasIdentifier": "EE/LT/123456"}`, "~"},
	} {
		_, err := read(strings.Replace(sound, row.old, row.replacement, 1))
		require.ErrorIs(t, err, evidence.ErrBadFields, row.replacement)
		var got []string
		for _, field := range fault.From(err).Fields {
			got = append(got, strings.Replace(field.Path, "evidenceSubject.naturalPerson", "~", 1))
		}
		require.ElementsMatch(t, strings.Fields(row.want), got, row.replacement)
	}
}

func TestABodyIsReadAsItWasSaved(t *testing.T) {
	want, err := read(sound)
	require.NoError(t, err)
	require.Equal(t, []string{"EN", "Ūla"}, []string{want.Language, want.Person.GivenName})
	require.True(t, want.PreviewPossible)
	for contentType, saved := range map[string]encoding.Encoding{
		"": unicode.UTF8BOM, "application/json; charset=utf-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"text/plain": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "application/json; charset=Windows-1257": charmap.Windows1257,
	} {
		body, err := saved.NewEncoder().Bytes([]byte(sound + "\r\n"))
		require.NoError(t, err)
		got, err := caller.ReadOrder(portalapi.Body{ContentType: contentType, Bytes: body})
		require.NoError(t, err, contentType)
		require.Equal(t, want, got)
	}
	for body, cause := range map[string]string{"{\"a\": \"\xdb\"}": "0xDB on line 1 is not UTF-8", "{\n,}": "not JSON: line 2", "": "not JSON", "[]": "a JSON object"} {
		_, err := read(body)
		require.ErrorContains(t, err, cause)
	}
}

// requireValidMessages plays an order as far as its first request, and reads that as a provider would.
func requireValidMessages(t require.TestingT, order retrieve.Order) {
	sample := edmtest.Request()
	for country, version := range map[string]edm.Version{"EE": edm.Current, "FI": edm.V2, evidence.Home: edm.Current} {
		r := retrieve.Start(evidence.Terms{Operator: edmtest.Ministry(edm.Intermediary)}, order, caller.Now)
		r.Holder, r.Visitor, r.Stage = keys.Browser("browser"), "visitor", retrieve.Searching
		require.NoError(t, r.Ask(r.Holder, retrieve.Source{
			Country: country, Requirement: requirement, Version: version, Provider: sample.Provider, TypeID: sample.TypeID, Type: sample.Type, Distribution: sample.Distribution,
		}, caller.Now))
		sent := xmldoc.Write(r.Send[0].Body.Element())
		require.NotRegexp(t, `>.</sdg:(Attribute|PlaceOfBirth|FullAddress)|>US/|apskritis<`, string(sent))
		_, findings := edm.Read(sent)
		require.Zero(t, findings)
	}
}

func TestWhatIsAcceptedMakesAValidMessage(t *testing.T) {
	accepted := 0
	rapid.Check(t, func(t *rapid.T) {
		text := func(usual ...string) string {
			if rapid.IntRange(0, 40).Draw(t, "odd") == 20 {
				return rapid.String().Draw(t, "text")
			}
			return rapid.SampledFrom(usual).Draw(t, "usual")
		}
		address := portalapi.Address{Full: text("", "<Gatvė> & 1"), Country: text("lt", "EL", "US"), Region: text("", "Vilniaus apskritis")}
		attributes := []portalapi.Attribute{{Name: text("a", "ab"), URI: text("urn:a:b", "https://a.example/b#c"), Value: text("]]>", "5")}}
		r := portalapi.Request{ProcedureID: "4684", RequirementID: requirement, CallbackURL: "https://portal.example", Lang: text("", "lt", "DE")}
		if rapid.Bool().Draw(t, "person") {
			r.Subject.NaturalPerson = &portalapi.NaturalPerson{
				LevelOfAssurance: text("", "HIGH", "http://eidas.europa.eu/LoA/low"), EIDASIdentifier: text("", "es/lt/123456", "US/ZZ/123456"), PlaceOfBirth: text("", "Y", "Nida"), FirstName: text(" Ūla "),
				LastName: text("O'Test"), DateOfBirth: text("1992-02-29"), Gender: text("", "female"), CurrentAddress: address, Attributes: attributes,
			}
		}
		if rapid.Bool().Draw(t, "company") {
			r.Subject.LegalPerson = &portalapi.LegalPerson{
				EIDASIdentifier: text("", "EE/LT/123456", "US/LT/123456"), LTCompanyCode: text("", "300000001"), LegalName: text("UAB „A“"), RegisteredAddress: address, Attributes: attributes,
			}
		}
		body, err := json.Marshal(r)
		require.NoError(t, err)
		if order, err := read(string(body)); err == nil {
			accepted++
			requireValidMessages(t, order)
		}
	})
	require.Positive(t, accepted)
}

func FuzzReadOrder(f *testing.F) {
	f.Add(sound)
	f.Fuzz(func(t *testing.T, body string) {
		if order, err := read(body); err == nil {
			requireValidMessages(t, order)
		} else {
			require.ErrorIs(t, err, evidence.ErrBadFields)
		}
	})
}

func FuzzReadCredentials(f *testing.F) {
	f.Add(`{"username": "a", "apiKey": "b", "refreshToken": "c"}`)
	f.Add(`{"username": "a", "apiKey": "b"}`)
	f.Fuzz(func(t *testing.T, body string) {
		credentials, err := portalapi.ReadCredentials(portalapi.Body{Bytes: []byte(body)})
		require.True(t, errors.Is(err, evidence.ErrBadFields) || err == nil && credentials.Username != "" && credentials.APIKey != "", err)
		refresh, err := portalapi.ReadRefresh(portalapi.Body{Bytes: []byte(body)})
		require.True(t, errors.Is(err, evidence.ErrBadFields) || err == nil && refresh.RefreshToken != "", err)
	})
}
