package commonservices

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

const typeSlot = "DataServiceEvidenceType"

var regionLevels = []string{"NUTS1", "NUTS2", "NUTS3", "LAU"}

// ReadDataServices reads the Data Service Directory's answer to DataServicesQuery.
func ReadDataServices(raw []byte) (Result, error) {
	r, err := open(raw, typeSlot, NoService, UnknownType, AnswersNeeded)
	if err != nil {
		return Result{}, err
	}
	result := Result{Services: slices.Concat(each(r.objects, r.services)...)}
	if r.questions != nil {
		result.Questions = r.asked(r.questions)
	}
	return result, r.Err()
}

func (r *reply) services(el *etree.Element) (all []Service) {
	s := Service{
		TypeID: r.required(el, "Identifier"), Type: r.evidenceType(el), Distributions: each(below(sdg, el, "DistributedAs"), r.distribution),
		Assurance: edm.Assurance(r.optional(el, "AuthenticationLevelOfAssurance")),
	}
	for _, access := range below(sdg, el, "AccessService") {
		s.AccessPoint = r.identifier(access)
		s.Versions = each(below(sdg, access, "ConformsTo"), func(v *etree.Element) edm.Version { return edm.Version(r.Token(v)) })
		for _, publisher := range below(sdg, access, "Publisher") {
			s.Provider = r.provider(publisher)
			all = add(all, s)
		}
	}
	return all
}

// add joins a service to one that differs only in its versions, since 1.0 lists each version apart.
func add(all []Service, s Service) []Service {
	i := slices.IndexFunc(all, func(other Service) bool {
		return other.AccessPoint == s.AccessPoint && other.Provider.ID == s.Provider.ID
	})
	if i < 0 {
		return append(all, s)
	}
	all[i].Versions = slices.Concat(all[i].Versions, s.Versions)
	return all
}

func (r *reply) distribution(el *etree.Element) edm.Distribution {
	return edm.Distribution{
		Format: r.required(el, "Format"), Languages: r.tokens(el, "Language"),
		ConformsTo: r.optional(el, "ConformsTo"), Transformation: r.optional(el, "Transformation"),
	}
}

func (r *reply) provider(el *etree.Element) edm.Agent {
	part := func(name string) string { return r.optional(el, "Address", name) }
	return edm.Agent{ID: r.identifier(el), Names: r.texts(el, "Name"), Role: edm.Provider, Address: edm.Address{
		Full: part("FullAddress"), Number: part("LocatorDesignator"), PostCode: part("PostCode"), City: part("PostCityName"),
		Street: part("Thoroughfare"), Country: part("AdminUnitLevel1"), Region: part("AdminUnitLevel2"),
	}}
}

func (r *reply) asked(exception *etree.Element) *Questions {
	q := &Questions{
		Classifications: each(inSlot(exception, "UserRequestedClassificationConcepts", "EvidenceProviderClassification"), r.classification),
	}
	for _, el := range inSlot(exception, typeSlot, typeSlot) {
		q.TypeID = r.optional(el, "Identifier")
	}
	for _, el := range inSlot(exception, "JurisdictionDetermination", "EvidenceProviderJurisdictionDetermination") {
		q.Region = &RegionQuestion{
			r.required(el, "JurisdictionContextId"), r.texts(el, "JurisdictionContext"), r.optional(el, "JurisdictionLevel"),
		}
		r.require(el, slices.Contains(regionLevels, q.Region.Level), "JurisdictionLevel must be one of "+strings.Join(regionLevels, ", "))
	}
	r.require(exception, q.Region != nil || len(q.Classifications) > 0, "wants answers, but asks nothing")
	return q
}

func (r *reply) classification(el *etree.Element) edm.Classification {
	c := edm.Classification{
		ID: r.identifier(el), Type: strings.ToLower(r.optional(el, "Type")),
		Expression: r.optional(el, "ValueExpression"), Descriptions: r.texts(el, "Description"),
		Strings:  append(r.tokens(el, "SupportedValue", "StringValue"), r.tokens(el, "SupportedValue", "CodeValue")...),
		Dates:    each(below(sdg, el, "SupportedValue", "DateValue"), func(day *etree.Element) edm.Date { return edm.Date(r.Token(day)) }),
		Booleans: each(below(sdg, el, "SupportedValue", "BooleanValue"), r.Bool),
	}
	r.require(el, uuid.Validate(c.ID.Value) == nil, "Identifier must be a UUID")
	return c
}
