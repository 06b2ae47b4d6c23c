package edm

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	returnType      = "LeafClassWithRepositoryItem"
	queryDefinition = "DocumentQuery"
)

// Request asks for evidence.
type Request struct {
	Version Version
	// ID is a urn:uuid, new for each request.
	ID string
	// Language is the one that the person prefers, if any.
	Language  string
	Issued    time.Time
	Procedure string
	// PreviewLocation is set in the second request, and is its only link to the first.
	PreviewLocation string
	// ReturnLocation is the way back from the preview. It is written only in a second request of 2.0, which needs it.
	ReturnLocation                   string
	PreviewPossible, ExplicitRequest bool
	Requirements                     []Requirement
	Requesters                       []Agent
	Provider                         Agent
	Classifications                  []Classification

	// TypeID is the provider's own UUID for the evidence type.
	TypeID       string
	Type         EvidenceType
	Distribution Distribution
	// Alternatives will do if Distribution is not offered. They are written only in 2.0.
	Alternatives []Distribution
	// Subject is one of its two. Representative may be neither, or both.
	Subject, Representative Party
}

// Requirement is what the evidence is to prove.
type Requirement struct {
	ID                  string
	Names, Descriptions []Text
}

// Classification is a question by which the provider was found, with the person's answer.
type Classification struct {
	ID               Identifier
	Type, Expression string
	Descriptions     []Text
	// The answer is one of these.
	Strings  []string
	Dates    []Date
	Booleans []bool
}

var (
	requestSlots = []string{
		"SpecificationIdentifier", "IssueDateTime", "Procedure?", "PreviewLocation?",
		"ReturnLocation?", "PossibilityForPreview", "ExplicitRequestGiven",
		"Requirements?", "EvidenceRequester", "EvidenceProvider", "EvidenceProviderClassification?",
	}
	querySlots = []string{
		"EvidenceRequest", "NaturalPerson?", "LegalPerson?", "AuthorizedRepresentative?", "AuthorizedRepresentativeLegalPerson?",
	}
)

func (r *reader) request(el *etree.Element) Request {
	s, c := r.open(el, requestSlots, xmldoc.Sequence(query, "ResponseOption", "Query"))
	m := Request{
		Version: r.version(s), ID: attr(el, "", "id"),
		Language: r.language(el, el.SelectAttrValue("xml:lang", "")), Issued: s.time("IssueDateTime"),
		PreviewLocation: r.link(s.value("PreviewLocation", stringSlot)),
		ReturnLocation:  r.link(s.value("ReturnLocation", stringSlot)),
		Procedure:       s.procedure(),
		PreviewPossible: r.Bool(s.value("PossibilityForPreview", booleanSlot)),
		ExplicitRequest: r.Bool(s.value("ExplicitRequestGiven", booleanSlot)),
		Requirements:    each(s.set("Requirements", "Requirement"), r.requirement),
		Requesters:      s.party("EvidenceRequester", Requester),
		Provider:        r.agent(s.one("EvidenceProvider", "Agent")).brief(),
		Classifications: each(s.set("EvidenceProviderClassification", "EvidenceProviderClassification"), r.classification),
	}
	if r.dialect.needsProcedure {
		s.need("Procedure", "Requirements")
	}
	r.only(s.named["ReturnLocation"], r.dialect.returnsByMessage)
	if r.dialect.returnsByMessage && (m.PreviewLocation != "" || m.ReturnLocation != "") {
		s.need("PreviewLocation", "ReturnLocation")
	}
	r.require(el, !r.dialect.manyDistributions || el.SelectAttr("xml:lang") == nil, "xml:lang is not part of this version")
	r.require(el, uuidURN.MatchString(m.ID), "id must be urn:uuid: and a UUID")
	r.require(c.One("ResponseOption"), attr(c.One("ResponseOption"), "", "returnType") == returnType, "returnType must be "+returnType)
	r.query(c.One("Query"), &m)
	return m
}

func (s slots) procedure() (code string) {
	if s.dialect.plainProcedure {
		code = s.filled(s.value("Procedure", stringSlot))
	} else if texts := s.texts("Procedure"); len(texts) > 0 {
		code = texts[0].Value
	}
	s.require(s.named["Procedure"], code == "" || slices.Contains(procedures, code), fmt.Sprintf("%.40q is not a known procedure", code))
	return code
}

func (r *reader) query(el *etree.Element, m *Request) {
	s, _ := r.open(el, querySlots)
	c := r.typeParts(s.one("EvidenceRequest", "DataServiceEvidenceType"), "Identifier",
		"EvidenceTypeClassification", "Title+", "Description*", "DistributedAs+")
	m.TypeID, m.Type = r.uuid(c.One("Identifier")), r.evidenceType(c)
	r.wanted(c["DistributedAs"], m)
	party := func(natural, legal string) Party {
		return Party{r.person(s.one(natural, "Person"), true), r.legalPerson(s.one(legal, "LegalPerson"), true)}
	}
	m.Subject, m.Representative = party("NaturalPerson", "LegalPerson"),
		party("AuthorizedRepresentative", "AuthorizedRepresentativeLegalPerson")
	r.require(el, attr(el, "", "queryDefinition") == queryDefinition, "queryDefinition must be "+queryDefinition)
	r.require(el, (s.named["NaturalPerson"] == nil) != (s.named["LegalPerson"] == nil), "needs either the slot NaturalPerson or LegalPerson")
}

func (r *reader) requirement(el *etree.Element) Requirement {
	c := r.children(el, "Identifier", "Name+", "Description*")
	return Requirement{r.reference(c.One("Identifier")), each(c["Name"], r.text), each(c["Description"], r.text)}
}

func (r *reader) classification(el *etree.Element) Classification {
	c := r.children(el, "Identifier", "Type", "ValueExpression?", "Description*", "SupportedValue")
	answer := r.children(c.One("SupportedValue"), "StringValue*", "DateValue*", "BooleanValue*")
	r.require(c.One("SupportedValue"), len(answer) == 1, "needs values of one type")
	return Classification{
		ID: Identifier{attr(c.One("Identifier"), "", "schemeID"), r.uuid(c.One("Identifier"))}, Type: r.filled(c.One("Type")),
		Expression: r.Token(c.One("ValueExpression")), Descriptions: each(c["Description"], r.text),
		Strings: each(answer["StringValue"], r.filled), Dates: each(answer["DateValue"], r.date), Booleans: each(answer["BooleanValue"], r.Bool),
	}
}

// Element returns the message.
func (m Request) Element() *etree.Element {
	el, d := newMessage("QueryRequest", m.Version), dialects[m.Version]
	if el.CreateAttr("id", m.ID); m.Language != "" && !d.manyDistributions {
		el.CreateAttr("xml:lang", m.Language)
	}
	addTime(el, "IssueDateTime", m.Issued)
	if d.plainProcedure {
		addValue(el, "Procedure", stringSlot, m.Procedure)
	} else if m.Procedure != "" {
		addTexts(el, "Procedure", []Text{{Value: m.Procedure}})
	}
	addValue(el, "PreviewLocation", stringSlot, m.PreviewLocation)
	if d.returnsByMessage && m.PreviewLocation != "" {
		addValue(el, "ReturnLocation", stringSlot, m.ReturnLocation)
	}
	addValue(el, "PossibilityForPreview", booleanSlot, strconv.FormatBool(m.PreviewPossible))
	addValue(el, "ExplicitRequestGiven", booleanSlot, strconv.FormatBool(m.ExplicitRequest))
	addSet(el, "Requirements", "Requirement", m.Requirements, Requirement.write)
	addSet(el, "EvidenceRequester", "Agent", m.Requesters, Agent.write)
	m.Provider.brief().write(addOne(el, "EvidenceProvider", "Agent"))
	addSet(el, "EvidenceProviderClassification", "EvidenceProviderClassification", m.Classifications, Classification.write)
	xmldoc.Add(el, "ResponseOption").CreateAttr("returnType", returnType)

	asked := xmldoc.Add(el, "Query")
	asked.CreateAttr("queryDefinition", queryDefinition)
	party := func(p Party, natural, legal string) {
		if p.Natural != nil {
			p.Natural.write(addOne(asked, natural, "Person"), d)
		}
		if p.Legal != nil {
			p.Legal.write(addOne(asked, legal, "LegalPerson"))
		}
	}
	party(m.Subject, "NaturalPerson", "LegalPerson")
	if person := m.Representative.Natural; person != nil && d.needsGender {
		gendered := *person
		gendered.Gender, m.Representative.Natural = cmp.Or(person.Gender, unspecified), &gendered
	}
	party(m.Representative, "AuthorizedRepresentative", "AuthorizedRepresentativeLegalPerson")
	wanted := addOne(asked, "EvidenceRequest", "DataServiceEvidenceType")
	put(wanted, "Identifier", m.TypeID)
	m.Type.write(wanted)
	m.writeWanted(wanted, d)
	return el
}

func (q Requirement) write(el *etree.Element) {
	put(el, "Identifier", q.ID)
	putTexts(el, "Name", q.Names)
	putTexts(el, "Description", q.Descriptions)
}

func (c Classification) write(el *etree.Element) {
	c.ID.write(el, "Identifier")
	put(el, "Type", c.Type)
	put(el, "ValueExpression", c.Expression)
	putTexts(el, "Description", c.Descriptions)
	answer := xmldoc.Add(el, "SupportedValue")
	put(answer, "StringValue", c.Strings...)
	put(answer, "DateValue", c.Dates...)
	for _, value := range c.Booleans {
		put(answer, "BooleanValue", strconv.FormatBool(value))
	}
}
