package commonservices

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	query = "urn:oasis:names:tc:ebxml-regrep:xsd:query:4.0"
	rim   = "urn:oasis:names:tc:ebxml-regrep:xsd:rim:4.0"
	rs    = "urn:oasis:names:tc:ebxml-regrep:xsd:rs:4.0"
	sdg   = "http://data.europa.eu/p4s"

	statusSuccess = "urn:oasis:names:tc:ebxml-regrep:ResponseStatusType:Success"
)

var errTooLarge = fmt.Errorf("the reply is past the limit of %d MiB", MaxSize>>20)

// reply reads by name and passes over what it does not know, since each version adds elements.
type reply struct {
	xmldoc.Reader
	// objects are the contents of the slots that were asked for.
	objects []*etree.Element
	// questions is the exception of AnswersNeeded.
	questions *etree.Element
}

// open reads a reply's outline. A refusal that only says "none" gives a reply with no objects.
func open(raw []byte, name string, none ...Refusal) (*reply, error) {
	if len(raw) > MaxSize {
		return nil, errTooLarge
	}
	root, err := xmldoc.Parse(raw, xmldoc.Options{SkipInstructions: true})
	if err != nil {
		return nil, err
	}
	if !xmldoc.Is(root, query, "QueryResponse") {
		return nil, errors.New("the reply is not a QueryResponse")
	}
	r := &reply{}
	if strings.TrimSpace(xmldoc.Attr(root, "status")) != statusSuccess {
		return r, r.refusal(root, none)
	}
	for _, object := range below(rim, root, "RegistryObjectList", "RegistryObject") {
		content := inSlot(object, name, name)
		r.require(object, len(content) > 0, "has no "+name)
		r.objects = append(r.objects, content...)
	}
	return r, nil
}

func (r *reply) refusal(root *etree.Element, none []Refusal) error {
	exceptions := below(rs, root, "Exception")
	if len(exceptions) == 0 {
		return errors.New("the reply is no success, and has no Exception")
	}
	code := Refusal(strings.TrimSpace(xmldoc.Attr(exceptions[0], "code")))
	if !slices.Contains(none, code) {
		return code
	}
	if code == AnswersNeeded {
		r.questions = exceptions[0]
	}
	return nil
}

// below returns the elements at a path of names in one namespace.
func below(namespace string, el *etree.Element, path ...string) []*etree.Element {
	found := []*etree.Element{el}
	for _, name := range path {
		children := slices.Concat(each(found, (*etree.Element).ChildElements)...)
		found = slices.DeleteFunc(children, func(child *etree.Element) bool { return !xmldoc.Is(child, namespace, name) })
	}
	return found
}

// inSlot returns the value of a slot, or the members of its set.
func inSlot(el *etree.Element, name, tag string) (found []*etree.Element) {
	for _, slot := range below(rim, el, "Slot") {
		if xmldoc.Attr(slot, "name") != name {
			continue
		}
		for _, value := range append(below(rim, slot, "SlotValue"), below(rim, slot, "SlotValue", "Element")...) {
			found = append(found, below(sdg, value, tag)...)
		}
	}
	return found
}

func each[T any](elements []*etree.Element, read func(*etree.Element) T) (all []T) {
	for _, el := range elements {
		all = append(all, read(el))
	}
	return all
}

func (r *reply) require(el *etree.Element, ok bool, fault string) {
	if !ok {
		r.Fault(el, fault)
	}
}

func (r *reply) tokens(el *etree.Element, path ...string) []string {
	return each(below(sdg, el, path...), r.Token)
}

func (r *reply) optional(el *etree.Element, path ...string) string {
	return append(r.tokens(el, path...), "")[0]
}

func (r *reply) required(el *etree.Element, name string) string {
	text := r.optional(el, name)
	r.require(el, text != "", name+" is missing")
	return text
}

func (r *reply) texts(el *etree.Element, name string) []edm.Text {
	all := each(below(sdg, el, name), func(text *etree.Element) edm.Text {
		return edm.Text{Language: strings.ToUpper(xmldoc.Attr(text, "lang")), Value: r.Token(text)}
	})
	return slices.DeleteFunc(all, func(t edm.Text) bool { return t.Value == "" })
}

func (r *reply) identifier(el *etree.Element) edm.Identifier {
	id := edm.Identifier{Value: r.required(el, "Identifier")}
	if id.Value != "" {
		id.Scheme = strings.TrimSpace(xmldoc.Attr(below(sdg, el, "Identifier")[0], "schemeID"))
	}
	return id
}

func (r *reply) evidenceType(el *etree.Element) edm.EvidenceType {
	return edm.EvidenceType{
		Classification: r.required(el, "EvidenceTypeClassification"), Titles: r.texts(el, "Title"), Descriptions: r.texts(el, "Description"),
	}
}
