package edm

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// DocumentRole is a document's part in a response.
type DocumentRole string

// The roles. Before 2.0 every document is read as Main.
const (
	Main          DocumentRole = ""
	Annex         DocumentRole = "Annex"
	Translation   DocumentRole = "Translation"
	HumanReadable DocumentRole = "HumanReadableVersion"
)

var supplements = []DocumentRole{Annex, Translation, HumanReadable}

const (
	roleScheme        = "urn:fdc:oots:classification:edm"
	mainNode          = "MainEvidence"
	associationPrefix = "urn:oasis:names:tc:ebxml-regrep:AssociationType:"
)

func (r *reader) objects(list *etree.Element) []*etree.Element {
	return r.Children(list, xmldoc.Sequence(rim, "RegistryObject*"))["RegistryObject"]
}

func (r *reader) objectID(object *etree.Element) string {
	id := attr(object, "", "id")
	r.require(object, uuidURN.MatchString(id), "id must be urn:uuid: and a UUID")
	return id
}

// documents reads a response's list, flat, by how it is packed and whatever version it claims.
func (r *reader) documents(list *etree.Element) []Evidence {
	return slices.Concat(each(r.objects(list), func(object *etree.Element) []Evidence {
		if r.require(object, !hasType(object, "AssociationType"), "belongs inside a package"); hasType(object, "AssociationType") {
			return nil
		}
		packaged := object.SelectElement("RegistryObjectList") != nil || hasType(object, "RegistryPackageType")
		r.require(object, packaged == r.dialect.packaged, "only 2.0 has documents in a RegistryPackageType, and it has no others")
		if packaged {
			return r.unpack(object)
		}
		return []Evidence{r.evidence(object, false)}
	})...)
}

// member is a document of a package, as an association names it.
type member struct {
	id   string
	role DocumentRole
}

func (r *reader) unpack(pack *etree.Element) []Evidence {
	r.requireType(pack, "RegistryPackageType")
	r.objectID(pack)
	var objects, associations []*etree.Element
	for _, object := range r.objects(r.Children(pack, xmldoc.Sequence(rim, "RegistryObjectList")).One("RegistryObjectList")) {
		if hasType(object, "AssociationType") {
			associations = append(associations, object)
		} else {
			objects = append(objects, object)
		}
	}
	// The standard's text allows an empty package, and its rules do not.
	r.prefer(pack, len(objects) > 0, "should hold a "+mainNode)
	documents := each(objects, func(object *etree.Element) Evidence { return r.evidence(object, true) })
	r.doubtUnless(pack, len(documents) == 0 || slices.ContainsFunc(documents, func(e Evidence) bool { return e.About != Party{} }),
		"no document in it says whom it is about")
	owners := r.owners(associations, documents)
	for i, e := range documents {
		documents[i].BelongsTo = owners[member{e.ObjectID, e.Role}]
		r.require(objects[i], e.Role == Main || documents[i].BelongsTo != "",
			"needs an association of the type "+string(e.Role)+" with a "+mainNode)
	}
	return documents
}

// owners returns the id of each supplement's main document. RegRep's other associations say nothing to us.
func (r *reader) owners(associations []*etree.Element, documents []Evidence) map[member]string {
	present, owners := map[member]bool{}, map[member]string{}
	for _, e := range documents {
		present[member{e.ObjectID, e.Role}] = true
	}
	for _, el := range associations {
		r.objectID(el)
		kind, standard := strings.CutPrefix(attr(el, "", "type"), associationPrefix)
		source, target := member{attr(el, "", "sourceObject"), DocumentRole(kind)}, member{attr(el, "", "targetObject"), Main}
		if standard && slices.Contains(supplements, source.role) {
			r.require(el, present[source], "sourceObject must be a document of this package classified "+kind)
			r.require(el, present[target], "targetObject must be a "+mainNode+" of this package")
			owners[source] = target.id
		}
	}
	return owners
}

func (r *reader) role(object *etree.Element, classifications []*etree.Element, packaged bool) DocumentRole {
	if !packaged {
		for _, el := range classifications {
			r.only(el, false)
		}
		return Main
	}
	// What is not clearly classified is a main document only if it says whom it is about.
	unclear := Main
	if object.FindElement(".//IsAbout") == nil {
		unclear = Annex
	}
	ours := slices.DeleteFunc(classifications, func(el *etree.Element) bool { return attr(el, "", "classificationScheme") != roleScheme })
	if r.require(object, len(ours) == 1, "needs exactly one Classification in the scheme "+roleScheme); len(ours) == 0 {
		return unclear
	}
	r.objectID(ours[0])
	node := DocumentRole(attr(ours[0], "", "classificationNode"))
	if slices.Contains(supplements, node) {
		return node
	}
	if node != mainNode {
		r.Fault(ours[0], "classificationNode must be MainEvidence, Annex, Translation or HumanReadableVersion")
		return unclear
	}
	return Main
}

// packages groups the documents, each main one first. A supplement of nothing stands alone, so that it is not lost.
func (m Response) packages() (all [][]Evidence) {
	place := map[string]int{}
	for _, e := range m.Evidence {
		if e.Role == Main {
			place[e.ObjectID], all = len(all), append(all, []Evidence{e})
		}
	}
	for _, e := range m.Evidence {
		switch i, owned := place[e.BelongsTo]; {
		case e.Role == Main:
		case owned:
			all[i] = append(all[i], e)
		default:
			e.Role, e.BelongsTo = Main, ""
			all = append(all, []Evidence{e})
		}
	}
	return all
}

func (m Response) writeDocuments(list *etree.Element) {
	d := dialects[m.Version]
	for _, documents := range m.packages() {
		if d.packaged {
			m.writePackage(list, documents, d)
			continue
		}
		for _, e := range documents {
			e.standalone(documents[0]).write(list, d, "")
		}
	}
}

func (m Response) writePackage(parent *etree.Element, documents []Evidence, d dialect) {
	list := xmldoc.Add(addObject(parent, "RegistryPackageType", m.derive("package", documents[0])), "RegistryObjectList")
	for _, e := range documents {
		e.packed().write(list, d, m.derive("classification", e))
	}
	for _, e := range documents[1:] {
		association := addObject(list, "AssociationType", m.derive("association", e))
		association.CreateAttr("type", associationPrefix+string(e.Role))
		association.CreateAttr("sourceObject", e.ObjectID)
		association.CreateAttr("targetObject", e.BelongsTo)
	}
}

// derive makes an id that is the same each time that this response is written.
func (m Response) derive(purpose string, e Evidence) string {
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte(m.ID+" "+purpose+" "+e.ObjectID)).URN()
}

// standalone describes a supplement as its main document, since 1.x needs that of every document.
func (e Evidence) standalone(main Evidence) Evidence {
	if e.Issued == "" || e.About == (Party{}) || e.Issuer.ID.Value == "" || e.Type.Classification == "" {
		e.About, e.Issuer, e.Type, e.Issued = main.About, main.Issuer, main.Type, main.Issued
	}
	e.Role = Main
	return e
}

// packed drops what 2.0 forbids: a supplement's data model, and all of a subject that does not identify them.
func (e Evidence) packed() Evidence {
	if e.Role != Main {
		e.Distribution.ConformsTo = ""
	}
	if p := e.About.Natural; p != nil {
		e.About.Natural = &Person{EIDAS: p.EIDAS, FamilyName: p.FamilyName, GivenName: p.GivenName, Born: p.Born, BirthPlace: p.BirthPlace}
	}
	if p := e.About.Legal; p != nil {
		e.About.Legal = &LegalPerson{EIDAS: p.EIDAS, Name: p.Name}
	}
	return e
}

func addObject(list *etree.Element, kind, id string) *etree.Element {
	object := xmldoc.Add(list, "RegistryObject")
	object.CreateAttr("xsi:type", "rim:"+kind)
	object.CreateAttr("id", id)
	return object
}
