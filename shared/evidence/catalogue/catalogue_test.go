package catalogue

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// sample is one sound entry of each kind.
type sample struct {
	institution Institution
	service     DataService
	classifier  Classifier
	chain       Transformation
	evidence    EvidenceType
}

func newSample() *sample {
	name := lang.Text{LT: "Vardas", EN: "Name"}
	return &sample{
		Institution{ID: "agency", Code: "300000001", Name: name},
		DataService{ID: "births", Name: name, URL: "https://registers.example/births", Format: transform.XML},
		Classifier{ID: "sex", Name: name, Values: map[string]lang.Text{"F": name}},
		Transformation{ID: "pdf", Name: "PDF", Language: lang.Lithuanian, Version: 3, Chain: transform.Chain{Input: transform.XML, Steps: []transform.Step{{Kind: transform.GenericPDF}}}},
		EvidenceType{
			ID: "birth", Title: name, State: Enabled, Institution: "agency", DataService: "births", MinAssurance: signin.Low,
			Classification: "https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/00000000-0000-4000-8000-00000000000a",
			Distributions:  []Distribution{{Format: "application/pdf", Language: lang.Lithuanian, Transformation: "pdf"}},
		},
	}
}

func (s *sample) catalogue() Catalogue {
	return Of(s.institution, s.service, s.classifier, s.chain, s.evidence)
}

func TestEachRuleNamesItsField(t *testing.T) {
	noon := time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	for want, spoil := range map[string]func(*sample){
		"classifiers/../x: id: is required":                              func(s *sample) { s.classifier.ID = "../x" },
		"classifiers/sex: values.F: needs lt and en":                     func(s *sample) { s.classifier.Values["F"] = lang.Text{LT: "Moteris"} },
		"institutions/agency: code:":                                     func(s *sample) { s.institution.Code = "3" },
		"institutions/agency: address:":                                  func(s *sample) { s.institution.Address.City = "a\x00" },
		"data_services/births: url:":                                     func(s *sample) { s.service.URL = "file:///births" },
		"data_services/births: outage.until: must be after from":         func(s *sample) { s.service.Outage = &Outage{From: noon, Until: noon} },
		"transformations/pdf: steps[0]: ":                                func(s *sample) { s.chain.Steps[0].Kind = transform.HTMLToPDF },
		"birth: classification: is required":                             func(s *sample) { s.evidence.Classification = "birth" },
		"birth: classification: is that of another":                      func(s *sample) { s.evidence.ID = "second" },
		"birth: state: must be one of enabled, disabled, archived":       func(s *sample) { s.evidence.State = "on" },
		"birth: min_assurance:":                                          func(s *sample) { s.evidence.MinAssurance = "" },
		"birth: preselection.label:":                                     func(s *sample) { s.evidence.Preselection = &Preselection{By: ByList} },
		`birth: institution: "other" is not among the institutions`:      func(s *sample) { s.evidence.Institution = "other" },
		"birth: distributions: needs at least one":                       func(s *sample) { s.evidence.Distributions = nil },
		"distributions[1]: has the format":                               func(s *sample) { s.evidence.Distributions = slices.Repeat(s.evidence.Distributions, 2) },
		"distributions[0].conforms_to: is required":                      func(s *sample) { s.evidence.Distributions[0] = Distribution{Format: "application/xml"} },
		"distributions[0].format: needs a transformation":                func(s *sample) { s.evidence.Distributions[0].Transformation = "" },
		"distributions[0].format: is application/pdf, but pdf makes":     func(s *sample) { s.chain.Steps = nil },
		"distributions[0].language: must be en":                          func(s *sample) { s.chain.Language = lang.English },
		"distributions[0].transformation: pdf takes xml, but births ans": func(s *sample) { s.service.Format = transform.JSON },
		`steps[0].classifiers[0]: "colour" is not among`:                 func(s *sample) { s.chain.Steps[0].Classifiers = []string{"colour"} },
	} {
		given := newSample()
		spoil(given)
		_, err := newSample().catalogue().Plan(given.catalogue())
		require.ErrorContains(t, err, want)
	}
}

func TestPlan(t *testing.T) {
	plan := func(stored Catalogue, given Entry) Change {
		changes, err := stored.Plan(Of(given))
		require.NoError(t, err)
		return changes[0]
	}
	version := func(c Change) int { return Of(c.Entry).Transformations[0].Version }
	stored, s := newSample(), newSample()

	s.chain.Version = 0
	require.Equal(t, Change{stored.chain, Unchanged}, plan(stored.catalogue(), s.chain))
	require.Equal(t, 1, version(plan(Catalogue{}, s.chain)))
	s.chain.Name = "Renamed"
	require.Equal(t, Changed, plan(stored.catalogue(), s.chain).Outcome)
	require.Equal(t, 3, version(plan(stored.catalogue(), s.chain)), "the chain is the same")
	s.chain.Steps[0].Title = "Pažyma"
	require.Equal(t, 4, version(plan(stored.catalogue(), s.chain)))

	stored.evidence.State = Archived
	require.Equal(t, Change{stored.evidence, StaysArchived}, plan(stored.catalogue(), s.evidence))
	s.evidence.ID, s.service.Format = "successor", transform.JSON
	require.Equal(t, Added, plan(stored.catalogue(), s.evidence).Outcome, "an archived type frees its classification")
	require.Equal(t, Changed, plan(stored.catalogue(), s.service).Outcome, "and what it used")
}

func TestAnArchivedPortalFreesItsTransformations(t *testing.T) {
	s := newSample()
	portal := Portal{ID: "p", Institution: "agency", State: Disabled, Procedures: []Procedure{{Requirements: []Requirement{{Transformations: []string{"pdf"}}}}}}
	require.Error(t, Of(s.institution, s.chain, portal).CheckWithout(s.chain.Key()))
	portal.State = Archived
	require.NoError(t, Of(s.institution, s.chain, portal).CheckWithout(s.chain.Key()))
}
