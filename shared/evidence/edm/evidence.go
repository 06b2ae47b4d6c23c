package edm

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// EvidenceType is a kind of document. Classification is its address in the Semantic Repository.
type EvidenceType struct {
	Classification       string
	Titles, Descriptions []Text
}

// Evidence describes one document. Its bytes are the payload with the id in Payload, cid: included.
type Evidence struct {
	// ObjectID is a urn:uuid, and ID a bare UUID.
	ObjectID, ID   string
	Payload, Title string
	// A document that is not Main BelongsTo the ObjectID of one that is. In 2.0 it has, of what
	// follows, only its Distribution.
	Role      DocumentRole
	BelongsTo string

	About        Party
	Issuer       Agent
	Type         EvidenceType
	Issued       Date
	Distribution Distribution
	// The validity has both days or neither.
	ValidFrom, ValidUntil Date
}

const metadataSlot = "EvidenceMetadata"

var (
	contentID = regexp.MustCompile(`^cid:[^@\s]+@\S+$`)
	// attached is anything that could name a part of the message.
	attached = regexp.MustCompile(`^(?:cid:.+|[^:]+)$`)
)

// typeParts tolerates commas between the children, which France has been seen to put between titles.
func (r *reader) typeParts(el *etree.Element, names ...string) xmldoc.Children {
	if el == nil {
		return nil
	}
	for _, token := range el.Child {
		if text, ok := token.(*etree.CharData); ok && strings.TrimSpace(text.Data) == "," {
			r.prefer(el, false, "should have no comma between its elements")
			text.SetData("")
		}
	}
	return r.children(el, names...)
}

func (r *reader) evidenceType(c xmldoc.Children) EvidenceType {
	return EvidenceType{r.reference(c.One("EvidenceTypeClassification")), each(c["Title"], r.text), each(c["Description"], r.text)}
}

func (r *reader) evidence(object *etree.Element, packaged bool) Evidence {
	s, rest := r.open(object, []string{metadataSlot}, xmldoc.Sequence(rim, "Classification*", "RepositoryItemRef"))
	role, item := r.role(object, rest["Classification"], packaged), rest.One("RepositoryItemRef")
	e := r.metadata(s.one(metadataSlot, "Evidence"), role)
	r.doubtUnless(object, role != Main || e.About != Party{}, "IsAbout is missing, or does not say whom it is about")
	r.doubtUnless(object, len(rest["RepositoryItemRef"]) == 1 && attached.MatchString(attr(item, xlink, "href")),
		"needs one RepositoryItemRef whose xlink:href is cid:ID@DOMAIN")
	e.ObjectID, e.Payload, e.Title = r.objectID(object), attr(item, xlink, "href"), attr(item, xlink, "title")
	r.requireType(object, "ExtrinsicObjectType")
	r.require(item, contentID.MatchString(e.Payload), "xlink:href must be cid:ID@DOMAIN")
	r.require(item, e.Title != "", "xlink:title is missing")
	return e
}

func (r *reader) metadata(el *etree.Element, role DocumentRole) Evidence {
	c := r.children(el, "Identifier", "IsAbout?", "IssuingAuthority?", "IsConformantTo?", "IssuingDate?", "Distribution", "ValidityPeriod?")
	for _, name := range []string{"IsAbout", "IssuingAuthority", "IsConformantTo", "IssuingDate"} {
		r.require(el, role != Main || c.One(name) != nil, name+" is missing")
		r.prefer(c.One(name), role == Main, "should be given only for a "+mainNode)
	}
	r.doubtUnless(el, len(c["IsAbout"]) < 2, "IsAbout may appear only once")
	valid := r.children(c.One("ValidityPeriod"), "StartDate", "EndDate")
	return Evidence{
		ID: r.uuid(c.One("Identifier")), Role: role,
		About:  r.about(c.One("IsAbout")),
		Issuer: r.agent(c.One("IssuingAuthority")),
		Type: r.evidenceType(r.typeParts(c.One("IsConformantTo"),
			"EvidenceTypeClassification", "Title+", "Description*", "Jurisdiction*", "Distribution*")),
		Issued:       r.date(c.One("IssuingDate")),
		Distribution: r.distribution(r.children(c.One("Distribution"), "Format", "Language*", "ConformsTo?", "Transformation?")),
		ValidFrom:    r.date(valid.One("StartDate")), ValidUntil: r.date(valid.One("EndDate")),
	}
}

// about reads a document's subject, who must be one and must be recognisable.
func (r *reader) about(el *etree.Element) Party {
	c := r.children(el, "NaturalPerson*", "Person*", "LegalPerson*")
	r.require(c.One("Person"), false, "is called NaturalPerson here")
	person, company := cmp.Or(c.One("NaturalPerson"), c.One("Person")), c.One("LegalPerson")
	r.doubtUnless(el, len(c["NaturalPerson"])+len(c["Person"])+len(c["LegalPerson"]) == 1, "needs either NaturalPerson or LegalPerson")
	p := Party{r.person(person, false), r.legalPerson(company, false)}
	r.doubtUnless(person, person == nil || p.Natural.Born != "" && len(person.SelectElements("DateOfBirth")) == 1, "needs one DateOfBirth")
	r.doubtUnless(company, company == nil || p.Legal.EIDAS+p.Legal.Name != "", "needs a LegalPersonIdentifier or a LegalName")
	return p
}

func (t EvidenceType) write(el *etree.Element) {
	put(el, "EvidenceTypeClassification", t.Classification)
	putTexts(el, "Title", t.Titles)
	putTexts(el, "Description", t.Descriptions)
}

func (e Evidence) write(list *etree.Element, d dialect, classificationID string) {
	object := addObject(list, "ExtrinsicObjectType", e.ObjectID)
	e.writeMetadata(addOne(object, metadataSlot, "Evidence"), d)
	if d.packaged {
		classification := xmldoc.Add(object, "Classification")
		classification.CreateAttr("id", classificationID)
		classification.CreateAttr("classificationScheme", roleScheme)
		classification.CreateAttr("classificationNode", cmp.Or(string(e.Role), mainNode))
	}
	item := xmldoc.Add(object, "RepositoryItemRef")
	item.CreateAttr("xlink:href", e.Payload)
	item.CreateAttr("xlink:title", e.Title)
}

func (e Evidence) writeMetadata(el *etree.Element, d dialect) {
	if put(el, "Identifier", e.ID); e.Role != Main {
		e.Distribution.write(xmldoc.Add(el, "Distribution"), d)
		return
	}
	if about := xmldoc.Add(el, "IsAbout"); e.About.Natural != nil {
		e.About.Natural.write(xmldoc.Add(about, "NaturalPerson"), d)
	} else if e.About.Legal != nil {
		e.About.Legal.write(xmldoc.Add(about, "LegalPerson"))
	}
	e.Issuer.write(xmldoc.Add(el, "IssuingAuthority"))
	e.Type.write(xmldoc.Add(el, "IsConformantTo"))
	put(el, "IssuingDate", e.Issued)
	e.Distribution.write(xmldoc.Add(el, "Distribution"), d)
	if e.ValidFrom != "" {
		valid := xmldoc.Add(el, "ValidityPeriod")
		put(valid, "StartDate", e.ValidFrom)
		put(valid, "EndDate", e.ValidUntil)
	}
}
