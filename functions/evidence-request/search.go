package evidencerequest

import (
	"cmp"
	_ "embed"
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// maxRounds is how many times the directory may ask for more.
const maxRounds = 4

// search is step 15. It keeps no state: each page carries the earlier answers, and the directory
// is asked afresh, so that a browser can name nothing that the directory does not list.
type search struct {
	visit
	// Given are the fields that have their answers, and Wanted those that the page asks for.
	Given, Wanted []field
	// Source is set once nothing is left to choose.
	Source *retrieve.Source
	// WantsMore is true if the provider wants a stronger sign-in than the person has made.
	WantsMore bool
	// Lack is why the search can go no further.
	Lack *fault.Kind
}

//go:embed search.html
var searchHTML string

var searchPage = web.NewPage[*search](searchHTML + factsHTML)

func (f *function) search(v visit) error {
	if !v.HeldBy(v.Browser()) || v.Stage != retrieve.Searching || v.Open() != nil {
		return v.Redirect(v.Path)
	}
	s := &search{visit: v}
	err := f.resolve(s)
	s.Here = s.address(s.Given)
	switch {
	case errors.Is(err, evidence.ErrDirectoryDown):
		s.Lack = fault.From(f.Blame(v.Context(), v.Summary().Header, err)).Kind
		v.Writer.Header().Set("Retry-After", "5") // or the gateway would take the page for Knative's own
		return searchPage.ShowWithStatus(v.Visit, s.Lack.Status, s)
	case err != nil:
		return err
	case s.Source != nil && v.isPost():
		return f.ask(v, answersIn(s.Given), func(r *retrieve.Retrieval) error { return r.Ask(v.Browser(), *s.Source, f.Now()) })
	}
	return searchPage.Show(v.Visit, s)
}

// resolve goes as far as the answers so far allow.
func (f *function) resolve(s *search) error {
	requirements := optionsOf(s.Order.Procedure.Requirements, func(r catalogue.Requirement) option { return option{r.ID, r.Name} })
	requirement, country := s.choose("requirement", requirementLabel, requirements), s.choose("country", countryLabel, countries(s.Language))
	if len(s.Wanted) > 0 {
		return nil
	}
	types, err := f.directory.EvidenceTypes(s.Context(), requirement, country)
	if err != nil || s.lacks(len(types), evidence.ErrCountryLacksEvidence) {
		return err
	}
	kind := s.choose("type", typeLabel, optionsOf(types, func(t commonservices.EvidenceType) option {
		return option{t.Classification, evidence.Phrase(t.Titles)}
	}))
	if kind == "" {
		return nil
	}
	services, answered, err := f.findServices(s, commonservices.Query{Classification: kind, Country: country})
	if err != nil || len(s.Wanted) > 0 || s.lacks(len(services), evidence.ErrNoEvidenceProvider) {
		return err
	}
	if source, chosen := s.chooseSource(services); chosen {
		source.Country, source.Requirement, source.Classifications = country, requirement, answered
		s.Source = &source
	}
	return nil
}

func (s *search) lacks(found int, kind *fault.Kind) bool {
	if found == 0 {
		s.Lack = kind
	}
	return found == 0
}

// findServices answers the directory's questions from the form, and keeps the services whose version we speak.
func (f *function) findServices(
	s *search, query commonservices.Query,
) (_ []commonservices.Service, answered []edm.Classification, _ error) {
	before := len(s.Given)
	for range maxRounds {
		result, err := f.directory.DataServices(s.Context(), query)
		if errors.Is(err, commonservices.ErrBadAnswer) {
			s.Given, s.Wanted, s.Problem = s.Given[:before], s.Given[before:], evidence.ErrAnswerRefused
			return nil, nil, nil
		}
		if err != nil || result.Questions == nil {
			return slices.DeleteFunc(result.Services, func(service commonservices.Service) bool {
				_, spoken := edm.Choose(service.Versions)
				return !spoken || len(service.Distributions) == 0
			}), answered, err
		}
		before = len(s.Given)
		more, err := f.answer(s, *result.Questions, &query)
		if answered = append(answered, more...); err != nil || len(s.Wanted) > 0 {
			return nil, nil, err
		}
	}
	return nil, nil, nil
}

func (s *search) chooseSource(services []commonservices.Service) (retrieve.Source, bool) {
	providers := optionsOf(services, func(service commonservices.Service) option {
		return option{
			evidence.Hash(service.TypeID + " " + service.AccessPoint.Value + " " + service.Provider.ID.Value)[:16],
			evidence.Phrase(service.Provider.Names),
		}
	})
	i := indexOf(providers, s.choose("provider", providerLabel, providers))
	if i < 0 {
		return retrieve.Source{}, false
	}
	service := services[i]
	forms := optionsOf(service.Distributions, func(d edm.Distribution) option {
		name := strings.Join(append([]string{s.Format(d.Format)}, d.Languages...), ", ")
		if model := cmp.Or(d.Transformation, d.ConformsTo); model != "" {
			name += " (" + model[strings.LastIndex(model, "/")+1:] + ")"
		}
		return option{evidence.Hash(name + d.Format + d.ConformsTo + d.Transformation)[:16], lang.Text{EN: name}}
	})
	j := indexOf(forms, s.choose("format", formatLabel, forms))
	if j < 0 {
		return retrieve.Source{}, false
	}
	version, _ := edm.Choose(service.Versions)
	s.WantsMore = s.Order.IsBelow(service.Assurance)
	return retrieve.Source{
		AccessPoint: ebms.Party{ID: service.AccessPoint.Value, Type: service.AccessPoint.Scheme}, Version: version, Provider: service.Provider,
		TypeID: service.TypeID, Type: service.Type, Distribution: s.Order.InLanguage(service.Distributions[j], s.Language),
	}, true
}

func answersIn(given []field) url.Values {
	answers := url.Values{}
	for _, f := range given {
		answers.Set(f.Name, f.Value)
	}
	return answers
}

// address returns that of the search with those answers.
func (s *search) address(given []field) string {
	return s.Path + "/search?" + answersIn(given).Encode()
}

// SignsIn reports whether asking the chosen source starts with a sign-in.
func (s *search) SignsIn() bool { return s.Source != nil && s.LacksSignIn(*s.Source) }

// Before returns the address at which an answer can be changed.
func (s *search) Before(i int) string { return s.address(s.Given[:i]) }

// Retry returns the address of this very step, with the answers that could not yet be judged.
func (s *search) Retry() string { return s.Path + "/search?" + s.Request.Form.Encode() }
