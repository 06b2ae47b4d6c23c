package commonservices

import (
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

// ReadRequirements reads the Evidence Broker's answer to RequirementsQuery.
func ReadRequirements(raw []byte) ([]Requirement, error) {
	r, err := open(raw, "Requirement", NothingFound)
	if err != nil {
		return nil, err
	}
	all := each(r.objects, r.requirement)
	return all, r.Err()
}

// ReadEvidenceTypes reads its answer to EvidenceTypesQuery.
func ReadEvidenceTypes(raw []byte) (all []EvidenceType, err error) {
	r, err := open(raw, "Requirement", NothingFound, UnknownRequirement)
	if err != nil {
		return nil, err
	}
	for _, requirement := range r.objects {
		all = append(all, slices.Concat(each(below(sdg, requirement, "EvidenceTypeList"), r.list)...)...)
	}
	return all, r.Err()
}

func (r *reply) requirement(el *etree.Element) Requirement {
	return Requirement{
		edm.Requirement{ID: r.required(el, "Identifier"), Names: r.texts(el, "Name"), Descriptions: r.texts(el, "Description")},
		each(below(sdg, el, "ReferenceFramework"), r.procedure),
	}
}

func (r *reply) procedure(el *etree.Element) Procedure {
	return Procedure{r.required(el, "Identifier"), r.texts(el, "Title"), r.tokens(el, "RelatedTo", "Identifier"), r.countries(el)}
}

func (r *reply) list(list *etree.Element) []EvidenceType {
	return each(below(sdg, list, "EvidenceType"), func(el *etree.Element) EvidenceType {
		// The jurisdiction is the type's in 1.x, and the list's in 2.0.
		return EvidenceType{r.evidenceType(el), r.countries(el, list), r.required(list, "Identifier")}
	})
}

func (r *reply) countries(elements ...*etree.Element) (all []string) {
	for _, el := range elements {
		all = append(all, r.tokens(el, "Jurisdiction", "AdminUnitLevel1")...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}
