// Package catalogue tests the shipped definitions against the sandbox's registers.
package catalogue

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// shelf is a sandbox with its catalogue.
type shelf struct {
	*rig.Platform
	catalogue.Catalogue
	classifiers map[string]map[string]lang.Text
	engine      *engine.Engine
}

func start(t *testing.T) shelf {
	s := shelf{Platform: rig.Start(t, rig.Options{}), classifiers: map[string]map[string]lang.Text{}}
	var err error
	s.Catalogue, err = s.SQL().Catalogue(t.Context())
	require.NoError(t, err)
	for _, c := range s.Classifiers {
		s.classifiers[c.ID] = c.Values
	}
	settings, err := s.Runtime.Config.Evidence.Transformations.Settings(s.HTTP())
	require.NoError(t, err)
	settings.Deadline = 5 * time.Minute
	s.engine, err = engine.New(settings)
	require.NoError(t, err)
	return s
}

func (s shelf) ask(t *testing.T, service string, q dataservice.Question) []dataservice.Record {
	i := slices.IndexFunc(s.DataServices, func(d catalogue.DataService) bool { return d.ID == service })
	records, err := dataservice.Client{HTTP: http.DefaultClient}.Ask(t.Context(), s.DataServices[i].URL, q)
	require.NoError(t, err)
	return records
}

func (s shelf) make(t *testing.T, d catalogue.Distribution, content string) []byte {
	made, err := s.SQL().Transformation(t.Context(), d.Transformation)
	require.NoError(t, err)
	document, err := s.engine.Run(t.Context(), made.Chain, engine.Job{Data: []byte(content), Language: d.Language, Classifiers: s.classifiers, Now: s.Now()})
	require.NoError(t, err)
	return document
}

func byCode(p sandbox.Person) dataservice.Question {
	return dataservice.Question{Subject: dataservice.Subject{PersonalCode: p.PersonalCode}}
}

// eachDocument makes every distribution of a format from every record, and has it judged with the text that it must show.
func eachDocument(t *testing.T, format transform.Format, judge func(t *testing.T, document []byte, wanted []string)) {
	s := start(t)
	require.Len(t, s.EvidenceTypes, 17+1)
	questions := []dataservice.Question{byCode(sandbox.Namesake), {Subject: dataservice.Subject{CompanyCode: sandbox.Company.Code}}}
	for _, p := range sandbox.People {
		questions = append(questions, byCode(p))
	}
	for _, evidence := range s.EvidenceTypes {
		t.Run(evidence.ID, func(t *testing.T) {
			var records []dataservice.Record
			for _, q := range questions {
				records = append(records, s.ask(t, evidence.DataService, q)...)
			}
			require.NotEmpty(t, records)
			var forms []string
			for _, d := range evidence.Distributions {
				if forms = append(forms, d.Format+" "+string(d.Language)); d.Format != format.MediaType() {
					continue
				}
				for _, record := range records {
					document := s.make(t, d, string(record.Content))
					keep(t, record.ID+"-"+string(d.Language)+"."+string(format), document)
					judge(t, document, s.wanted(t, valuesOf(t, string(record.Content)), d.Language))
				}
			}
			require.Equal(t, []string{"application/pdf lt", "application/pdf en", "application/xml "}, forms)
		})
	}
}

// keep saves a document for a person to look at.
func keep(t *testing.T, name string, document []byte) {
	if dir := os.Getenv("VARTAI_SCREENSHOTS"); dir != "" {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), document, 0o600))
	}
}

type value struct{ field, text string }

// wanted returns each value as a reader of a language, or of both, should find it.
func (s shelf) wanted(t *testing.T, values []value, only lang.Language) (texts []string) {
	require.Greater(t, len(values), 10)
	for _, l := range []lang.Language{lang.Lithuanian, lang.English} {
		for _, v := range values {
			written, isPhrase := lang.Parse(v.field)
			if only != "" && only != l || isPhrase && written != l {
				continue
			}
			if !isPhrase {
				require.Contains(t, s.classifiers["field"], v.field, "each field has a label")
			}
			if codes, coded := s.classifiers[v.field]; coded {
				require.Contains(t, codes, v.text)
				v.text = codes[v.text].In(l)
			}
			texts = append(texts, v.text)
		}
	}
	return texts
}

// valuesOf reads XML or JSON without the engine's help.
func valuesOf(t *testing.T, content string) (values []value) {
	if strings.HasPrefix(content, "{") {
		return jsonValues(t, "", json.RawMessage(content))
	}
	document := etree.NewDocument()
	require.NoError(t, document.ReadFromString(content))
	for _, el := range document.FindElements("//*") {
		if len(el.ChildElements()) == 0 {
			values = append(values, value{el.Tag, el.Text()})
		}
	}
	return values
}

func jsonValues(t *testing.T, field string, raw json.RawMessage) (values []value) {
	var text string
	if json.Unmarshal(raw, &text) == nil {
		return []value{{field, text}}
	}
	var members map[string]json.RawMessage
	require.NoError(t, json.Unmarshal(raw, &members))
	for name, member := range members {
		values = append(values, jsonValues(t, name, member)...)
	}
	return values
}

func textsOf(t *testing.T, document []byte) (texts []string) {
	for _, v := range valuesOf(t, string(document)) {
		if v.field == "Value" {
			texts = append(texts, v.text)
		}
	}
	return texts
}

func TestEveryValueIsInEveryXMLForm(t *testing.T) {
	eachDocument(t, transform.XML, func(t *testing.T, document []byte, wanted []string) {
		require.Subset(t, textsOf(t, document), wanted)
	})
}

// oddRecords have shapes that the sandbox's do not, by the prefix of their transformations. Each has the values v1 to v9.
var oddRecords = map[string]string{
	"": `<r xmlns="urn:other" at="v1"><colour>v2</colour><country>v3</country><a unit="v4">v5<b><c>v6</c></b></a>` +
		`<row><x>v7</x></row><row><y>v8</y><x>v9 &lt;b></x></row></r>`,
	"json-": `{"number": ["v1", "v2"], "course": [{"name": "v3", "grade": 4}, {"name": "v4", "grade": null}], "deep": [["v5"], [{"a": "v6"}]],
		"name": {"lt": "v7", "en": "v7", "de": "v8"}, "a key": "v9 <b>"}`,
}

func requireOddValues(t *testing.T, text string) {
	for _, want := range []string{"v1", "v2", "v3", "v4", "v5", "v6", "v7", "v8", "v9 <b>"} {
		require.Contains(t, text, want)
	}
}

func TestARecordOfAnyShapeLosesNothingInXML(t *testing.T) {
	s := start(t)
	for prefix, content := range oddRecords {
		document := s.make(t, catalogue.Distribution{Transformation: prefix + "evidence-xml"}, content)
		requireOddValues(t, strings.Join(textsOf(t, document), " "))
		require.Regexp(t, `<Label>(a key|colour)</Label>`, string(document))
		require.NotContains(t, string(document), `name=""`)
	}
}

func TestWhatTheDataServicesFind(t *testing.T) {
	s, ula := start(t), byCode(sandbox.People[1]).Subject
	egle := dataservice.Subject{FirstName: "EGLE", LastName: "ISGALVOTAITE SESELE", Birthday: "2003-11-05"}
	for _, c := range []struct {
		service  string
		question dataservice.Question
		found    int
	}{
		{"birth", byCode(sandbox.People[3]), 1},
		{"marriage", byCode(sandbox.People[3]), 0},
		{"parent-identity", dataservice.Question{Subject: ula}, 2},
		{"tertiary-diploma", dataservice.Question{Subject: ula, List: true}, 2},
		{"tertiary-diploma", dataservice.Question{Subject: ula, Records: []string{"DAKPR-M-001982"}}, 1},
		{"tertiary-diploma", dataservice.Question{Subject: egle, Records: []string{"DAKPR-M-001982"}}, 0},
		{"institution-name-change", dataservice.Question{Subject: ula, Parameter: "pavyzdziu akademija"}, 1},
		{"institution-name-change", dataservice.Question{Subject: ula, Parameter: "Kita"}, 0},
		{"citizenship", dataservice.Question{Subject: egle}, 2},
		{"citizenship", byCode(sandbox.People[2]), 1},
		{"citizenship", dataservice.Question{}, 0},
	} {
		require.Len(t, s.ask(t, c.service, c.question), c.found, "%+v", c)
	}
}
