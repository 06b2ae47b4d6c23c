package edm

import (
	"regexp"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/wire/xmldoc"
)

// EvidenceType is a kind of document. Classification is its address in the Semantic Repository.
type EvidenceType struct {
	Classification       string
	Titles, Descriptions []Text
}

// Distribution is a form in which evidence comes. Only a response gives Languages.
type Distribution struct {
	Format                     string
	Languages                  []string
	ConformsTo, Transformation string
}

// Evidence describes one document. Its bytes are the payload with the id in Payload, cid: included.
type Evidence struct {
	// ObjectID is a urn:uuid, and ID a bare UUID.
	ObjectID, ID   string
	Payload, Title string

	About        Party
	Issuer       Agent
	Type         EvidenceType
	Issued       Date
	Distribution Distribution
	// The validity has both days or neither.
	ValidFrom, ValidUntil Date
}

var contentID = regexp.MustCompile(`^cid:[^@\s]+@\S+$`)

func (r *reader) evidenceType(c xmldoc.Children) EvidenceType {
	return EvidenceType{r.reference(c.One("EvidenceTypeClassification")), each(c["Title"], r.text), each(c["Description"], r.text)}
}

func (r *reader) distribution(el *etree.Element, parts ...string) Distribution {
	c := r.children(el, parts...)
	d := Distribution{Format: r.filled(c.One("Format")), ConformsTo: r.reference(c.One("ConformsTo")), Transformation: r.reference(c.One("Transformation"))}
	for _, language := range c["Language"] {
		if code := r.language(language, r.Token(language)); code != "" {
			d.Languages = append(d.Languages, code)
		}
	}
	r.listed(c.One("Format"), d.Format, mediaTypes, "format")
	r.require(c.One("Transformation"), d.ConformsTo != "", "needs a ConformsTo beside it")
	return d
}

func (r *reader) evidence(object *etree.Element) Evidence {
	s, rest := r.open(object, []string{"EvidenceMetadata"}, xmldoc.Sequence(rim, "RepositoryItemRef"))
	c := r.children(s.one("EvidenceMetadata", "Evidence"),
		"Identifier", "IsAbout", "IssuingAuthority", "IsConformantTo", "IssuingDate", "Distribution", "ValidityPeriod?")
	item, about, valid := rest.One("RepositoryItemRef"), r.children(c.One("IsAbout"), "NaturalPerson?", "LegalPerson?"), r.children(c.One("ValidityPeriod"), "StartDate", "EndDate")
	e := Evidence{
		ObjectID: attr(object, "", "id"), ID: r.uuid(c.One("Identifier")), Payload: attr(item, xlink, "href"), Title: attr(item, xlink, "title"),
		About:        Party{r.person(about.One("NaturalPerson"), false), r.legalPerson(about.One("LegalPerson"), false)},
		Issuer:       r.agent(c.One("IssuingAuthority")),
		Type:         r.evidenceType(r.children(c.One("IsConformantTo"), "EvidenceTypeClassification", "Title+", "Description*", "Jurisdiction*", "Distribution*")),
		Issued:       r.date(c.One("IssuingDate")),
		Distribution: r.distribution(c.One("Distribution"), "Format", "Language*", "ConformsTo?", "Transformation?"),
		ValidFrom:    r.date(valid.One("StartDate")), ValidUntil: r.date(valid.One("EndDate")),
	}
	r.requireType(object, "ExtrinsicObjectType")
	r.require(object, uuidURN.MatchString(e.ObjectID), "id must be urn:uuid: and a UUID")
	r.require(c.One("IsAbout"), len(about) == 1, "needs either NaturalPerson or LegalPerson")
	r.require(item, contentID.MatchString(e.Payload), "xlink:href must be cid:ID@DOMAIN")
	r.require(item, e.Title != "", "xlink:title is missing")
	return e
}

func (t EvidenceType) write(el *etree.Element) {
	put(el, "EvidenceTypeClassification", t.Classification)
	putTexts(el, "Title", t.Titles)
	putTexts(el, "Description", t.Descriptions)
}

func (d Distribution) write(el *etree.Element) {
	put(el, "Format", d.Format)
	put(el, "Language", d.Languages...)
	put(el, "ConformsTo", d.ConformsTo)
	put(el, "Transformation", d.Transformation)
}

func (e Evidence) write(list *etree.Element, d dialect) {
	object := xmldoc.Add(list, "RegistryObject")
	object.CreateAttr("xsi:type", "rim:ExtrinsicObjectType")
	object.CreateAttr("id", e.ObjectID)
	el := addOne(object, "EvidenceMetadata", "Evidence")
	put(el, "Identifier", e.ID)
	if about := xmldoc.Add(el, "IsAbout"); e.About.Natural != nil {
		e.About.Natural.write(xmldoc.Add(about, "NaturalPerson"), d)
	} else if e.About.Legal != nil {
		e.About.Legal.write(xmldoc.Add(about, "LegalPerson"))
	}
	e.Issuer.write(xmldoc.Add(el, "IssuingAuthority"))
	e.Type.write(xmldoc.Add(el, "IsConformantTo"))
	put(el, "IssuingDate", e.Issued)
	e.Distribution.write(xmldoc.Add(el, "Distribution"))
	if e.ValidFrom != "" {
		valid := xmldoc.Add(el, "ValidityPeriod")
		put(valid, "StartDate", e.ValidFrom)
		put(valid, "EndDate", e.ValidUntil)
	}
	item := xmldoc.Add(object, "RepositoryItemRef")
	item.CreateAttr("xlink:href", e.Payload)
	item.CreateAttr("xlink:title", e.Title)
}
