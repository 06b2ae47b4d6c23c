package eudirectory

import (
	"net/url"
	"regexp"
	"slices"

	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

// registryReply is what the template writes.
type registryReply struct {
	V2           bool
	Requirements []commonservices.Requirement
	// Types meet the one requirement. Each is a list of its own.
	Types []Listing
	// Services are of one type. With Questions, they only name that type.
	Services  []Listing
	Questions *commonservices.Questions
	Exception *registryException
}

// AccessServices lists each version apart in the 1.x shape, whose schema allows one ConformsTo.
func (r registryReply) AccessServices() (all []Listing) {
	if r.V2 {
		return r.Services
	}
	for _, l := range r.Services {
		for one := range slices.Chunk(l.Versions, 1) {
			l.Versions = one
			all = append(all, l)
		}
	}
	return all
}

type registryException struct {
	Code, Type, Message string
}

// texts are the template's argument for elements of one name.
type texts struct {
	Name  string
	Texts []edm.Text
}

func namedTexts(name string, all []edm.Text) texts { return texts{name, all} }

func notFound(code commonservices.Refusal, message string) registryReply {
	return registryReply{Exception: &registryException{string(code), "ObjectNotFound", message}}
}

func invalidQuery(code commonservices.Refusal, message string) registryReply {
	return registryReply{Exception: &registryException{string(code), "InvalidRequest", message}}
}

var emptyResult = notFound(commonservices.NothingFound, "The result set is empty")

// registries answer the queries.
type registries []Listing

func (all registries) broker(q url.Values) registryReply {
	switch q.Get("queryId") {
	case commonservices.RequirementsQuery:
		return requirementsOf(q.Get("procedure-id"), q.Get("country-code"))
	case commonservices.EvidenceTypesQuery:
		return all.typesOf(q.Get("requirement-id"), q.Get("country-code"))
	}
	return invalidQuery("EB:ERR:0007", "The requested Query does not exist")
}

func only[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(one T) bool { return !keep(one) })
}

// passes applies a filter that may be absent.
func passes(filter string, values ...string) bool {
	return filter == "" || slices.Contains(values, filter)
}

func requirementsOf(code, country string) registryReply {
	found := only(Requirements, func(r commonservices.Requirement) bool {
		return passes(code, r.Procedures[0].Codes...) && passes(country, r.Procedures[0].Countries...)
	})
	if len(found) == 0 {
		return emptyResult
	}
	return registryReply{Requirements: found}
}

func (all registries) typesOf(id, country string) registryReply {
	requirements := only(Requirements, func(r commonservices.Requirement) bool { return r.ID == id })
	found := only(all, func(l Listing) bool { return l.Requirement == id && passes(country, l.Country()) })
	switch {
	case len(requirements) == 0:
		return notFound(commonservices.UnknownRequirement, "The requirement does not exist")
	case len(found) == 0:
		return emptyResult
	}
	return registryReply{Requirements: requirements, Types: slices.CompactFunc(found, func(a, b Listing) bool { return a.TypeID == b.TypeID })}
}

var (
	noService = notFound(commonservices.NoService, "No Data Services were found based on the given parameters")
	badAnswer = invalidQuery(commonservices.BadAnswer, "An answer has a value that is not allowed")

	regionParameters = map[string]string{"NUTS2": "jurisdiction-admin-l2", "LAU": "jurisdiction-admin-l3"}
	// answerForms are by a region's level, or a question's type.
	answerForms = map[string]*regexp.Regexp{
		"NUTS2": regexp.MustCompile(`^DE\w\w$`), "LAU": regexp.MustCompile(`^\d{5}$`),
		"codelist": regexp.MustCompile(`^(?:hospital|home|elsewhere)$`),
		"boolean":  regexp.MustCompile(`^(?:true|false)$`), "string": regexp.MustCompile(`^\D+$`),
	}
)

func (all registries) directory(q url.Values) registryReply {
	classification, country := q.Get("evidence-type-classification"), q.Get("country-code")
	found := only(all, func(l Listing) bool { return l.Type.Classification == classification && l.Country() == country })
	switch {
	case q.Get("queryId") != commonservices.DataServicesQuery:
		return invalidQuery("DSD:ERR:0004", "The requested Query does not exist")
	case classification == "" || country == "":
		return invalidQuery("DSD:ERR:0003", "The query parameters do not follow the query specification")
	case len(found) == 0:
		return noService
	}
	if questions, asks := countryQuestions[country]; asks {
		return narrow(found, questions, q)
	}
	return registryReply{Services: found}
}

// narrow chooses among providers by the person's answers, or asks for those that are missing.
func narrow(found []Listing, questions commonservices.Questions, q url.Values) registryReply {
	ask := func(next commonservices.Questions) registryReply {
		reply := notFound(commonservices.AnswersNeeded, "The query requires the included extra attributes to be provided by the user.")
		reply.Services, reply.Questions = found, &next
		return reply
	}
	region := q.Get(regionParameters[questions.Region.Level])
	serving := only(found, func(l Listing) bool { return l.Region == region })
	unanswered := only(questions.Classifications, func(c edm.Classification) bool { return !q.Has(c.ID.Value) })
	switch {
	case region == "":
		return ask(commonservices.Questions{Region: questions.Region})
	case q.Get("jurisdiction-context-id") != questions.Region.ContextID || !answerForms[questions.Region.Level].MatchString(region):
		return badAnswer
	case len(serving) == 0:
		return noService
	case len(unanswered) > 0:
		return ask(commonservices.Questions{Classifications: unanswered})
	case slices.ContainsFunc(questions.Classifications,
		func(c edm.Classification) bool { return !answerForms[c.Type].MatchString(q.Get(c.ID.Value)) }):
		return badAnswer
	}
	return registryReply{Services: serving}
}
