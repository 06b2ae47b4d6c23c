package evidencerequest

import (
	"cmp"
	"errors"
	"maps"
	"regexp"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

const maxAnswer = 200

var (
	regionLabel = lang.Text{LT: "Regionas", EN: "Region"}
	yesOrNo     = []option{{"true", lang.Text{LT: "Taip", EN: "Yes"}}, {"false", lang.Text{LT: "Ne", EN: "No"}}}
	regionCode  = regexp.MustCompile(`^[A-Z0-9_.-]{1,20}$`)
)

// answer puts the form's answers to DSD:ERR:0005 in the query. It also returns them as the
// request to the provider must repeat them.
func (f *function) answer(s *search, q commonservices.Questions, query *commonservices.Query) (answered []edm.Classification, err error) {
	answers := &query.Answers
	if answers.TypeID = cmp.Or(q.TypeID, answers.TypeID); q.Region != nil {
		if err := f.answerRegion(s, *q.Region, query); err != nil {
			return nil, err
		}
	}
	answers.Classifications = maps.Collect(maps.All(answers.Classifications))
	for _, question := range q.Classifications {
		options, err := f.valuesOf(s, question)
		if err != nil {
			return nil, err
		}
		value := s.ask("answer-"+question.ID.Value, evidence.Phrase(question.Descriptions), options, question.Type)
		answers.Classifications[question.ID.Value], answered = value, append(answered, withAnswer(question, value))
	}
	return answered, nil
}

// answerRegion offers the country's regions of the level asked. Without that list, the code is typed.
func (f *function) answerRegion(s *search, q commonservices.RegionQuestion, query *commonservices.Query) error {
	list, keep := "lau", func(code string) (string, bool) { return strings.CutPrefix(code, query.Country+":") }
	if level, isNUTS := strings.CutPrefix(q.Level, "NUTS"); isNUTS && level != "" {
		list, keep = "nuts", func(code string) (string, bool) {
			return code, strings.HasPrefix(code, query.Country) && len(code) == len(query.Country)+int(level[0]-'0')
		}
	}
	lists, err := f.SQL.Classifiers(s.Context(), []string{list})
	if err != nil && !errors.Is(err, catalogue.ErrUnknown) {
		return err
	}
	context := cmp.Or(evidence.Phrase(q.Context), regionLabel)
	label := lang.Text{LT: context.In(lang.Lithuanian) + " (" + q.Level + ")", EN: context.In(lang.English) + " (" + q.Level + ")"}
	code := s.ask("region-"+q.Level, label, sorted(lists[list], s.Language, keep), "region")
	if query.Answers.ContextID = q.ContextID; list == "lau" {
		query.Answers.LAU = code
	} else {
		query.Answers.NUTS = code
	}
	return nil
}

func (f *function) valuesOf(s *search, question edm.Classification) ([]option, error) {
	switch {
	case strings.EqualFold(question.Type, "boolean"):
		return yesOrNo, nil
	case len(question.Strings) > 0:
		return optionsOf(question.Strings, func(value string) option { return option{value, lang.Text{EN: value}} }), nil
	case !strings.EqualFold(question.Type, "codelist"):
		return nil, nil
	}
	list, err := f.SQL.ClassifierFrom(s.Context(), question.Expression, question.ID.Scheme)
	if errors.Is(err, catalogue.ErrUnknown) { // without that one too, the person can still type the code
		list.Values, err = f.directory.CodeList(s.Context(), question.Expression), nil
	}
	return sorted(list.Values, s.Language, every), err
}

// ask returns the answer to one of the directory's questions, or has the page ask it.
func (s *search) ask(name string, label lang.Text, options []option, kind string) string {
	f := field{Name: name, Value: strings.TrimSpace(s.Field(name)), Label: cmp.Or(label, lang.Text{EN: name}), Options: options, Kind: "text"}
	switch {
	case len(options) > 0:
		return s.take(f, indexOf(options, f.Value) >= 0)
	case kind == "region":
		f.Value = strings.ToUpper(f.Value)
		return s.take(f, regionCode.MatchString(f.Value))
	case strings.EqualFold(kind, "date"):
		_, err := time.Parse(time.DateOnly, f.Value)
		f.Kind = "date"
		return s.take(f, err == nil)
	}
	return s.take(f, charset.IsText(f.Value, maxAnswer))
}

func withAnswer(question edm.Classification, value string) edm.Classification {
	question.Strings, question.Dates, question.Booleans = nil, nil, nil
	switch question.Type = cmp.Or(question.Type, "string"); strings.ToLower(question.Type) {
	case "boolean":
		question.Booleans = []bool{value == "true"}
	case "date":
		question.Dates = []edm.Date{edm.Date(value)}
	default:
		question.Strings = []string{value}
	}
	return question
}
