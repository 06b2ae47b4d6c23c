package ebms

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// The lengths that an access point stores, and a number of parts that no honest message reaches.
const (
	maxID       = 255
	maxProperty = 1024
	maxParts    = 1000
)

var uuid = regexp.MustCompile(`^(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// Findings are a header's faults, one to a line, each with its place.
type Findings struct {
	// Broken makes the message impossible to use or to answer.
	Broken error
	// Tolerated breaks a rule of OOTS, but nothing depends on it.
	Tolerated error
	// Foreign is true of a message for another service, which is no business of ours.
	Foreign bool
}

// Read reads eb:Messaging as far as it can, in any order and past unknown elements.
// The parts come without their data.
func Read(messaging *etree.Element) (Message, Findings) {
	var r reader
	var m Message
	if xmldoc.Is(messaging, Namespace, "Messaging") {
		m = r.message(r.one(messaging, "UserMessage"))
	} else {
		r.broken.Fault(messaging, "must be Messaging in the namespace "+Namespace)
	}
	return m, Findings{r.broken.Err(), r.tolerated.Err(), r.foreign}
}

// reader's methods accept a nil element, whose absence has been reported already.
type reader struct {
	broken, tolerated xmldoc.Reader
	foreign           bool
}

func (r *reader) message(user *etree.Element) (m Message) {
	info := r.one(user, "MessageInfo")
	m.MessageID = r.text(r.one(info, "MessageId"), maxID)
	m.Time = r.timestamp(info)
	parties := r.one(user, "PartyInfo")
	m.From, m.To = r.accessPoint(r.one(parties, "From")), r.accessPoint(r.one(parties, "To"))
	r.collaboration(r.one(user, "CollaborationInfo"), &m.Header)
	r.properties(r.one(user, "MessageProperties"), &m.Header)
	m.Parts = r.parts(r.one(user, "PayloadInfo"))
	return m
}

func (r *reader) timestamp(info *etree.Element) time.Time {
	for _, el := range children(info, "Timestamp") {
		// ebMS says that the time is in UTC, and lets the Z be left out.
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05"} {
			if t, err := time.Parse(layout, r.tolerated.Token(el)); err == nil {
				return t.UTC()
			}
		}
	}
	if info != nil {
		r.tolerated.Fault(info, "Timestamp is missing or is not a date and time")
	}
	return time.Time{}
}

func (r *reader) accessPoint(side *etree.Element) Party {
	if roles := children(side, "Role"); side != nil && (len(roles) != 1 || r.tolerated.Token(roles[0]) != role) {
		r.tolerated.Fault(side, "Role must be "+role)
	}
	return r.party(r.one(side, "PartyId"), maxID)
}

func (r *reader) party(el *etree.Element, limit int) Party {
	if el == nil {
		return Party{}
	}
	p := Party{r.text(el, limit), attr(el, "type")}
	if p.Type == "" && !strings.Contains(p.ID, ":") {
		r.tolerated.Fault(el, "must have a type, or be a URI")
	}
	return p
}

func (r *reader) collaboration(info *etree.Element, h *Header) {
	el := r.one(info, "Service")
	r.foreign = el != nil && !strings.EqualFold(strings.TrimSpace(el.Text()), service)
	if xmldoc.Enum(&r.broken, el, []string{service}) != "" && attr(el, "type") != serviceType {
		r.tolerated.Fault(el, "its type must be "+serviceType)
	}
	h.Action = xmldoc.Enum(&r.broken, r.one(info, "Action"), []Action{Request, Response, Exception})
	el = r.one(info, "ConversationId")
	if h.Conversation = r.text(el, maxID); h.Conversation != "" && !uuid.MatchString(h.Conversation) {
		r.tolerated.Fault(el, "must be a UUID")
	}
}

func (r *reader) properties(list *etree.Element, h *Header) {
	for _, el := range children(list, "Property") {
		if !slices.Contains([]string{originalSender, finalRecipient, exchangeID, specificationID}, attr(el, "name")) {
			r.tolerated.Fault(el, "is not a property that OOTS allows")
		}
	}
	// Only an answer needs these, and nobody answers a reply.
	own := r
	if h.Action != Request {
		own = &reader{}
	}
	h.Sender = own.party(own.only(list, originalSender, named(list, originalSender)), maxProperty)
	h.Recipient = own.party(own.only(list, finalRecipient, named(list, finalRecipient)), maxProperty)
	if own != r && own.broken.Err() != nil {
		r.tolerated.Fault(list, "needs one "+originalSender+" and one "+finalRecipient)
	}
	h.Exchange, h.Specification = r.optional(list, exchangeID), r.optional(list, specificationID)
}

func (r *reader) parts(list *etree.Element) []Part {
	infos := children(list, "PartInfo")
	if len(infos) > maxParts {
		r.broken.Fault(list, fmt.Sprintf("is past the limit of %d parts", maxParts))
		return nil
	}
	var m Message
	for _, info := range infos {
		p := r.part(info)
		if _, taken := m.Part(p.ID); taken {
			r.broken.Fault(info, "its href is that of an earlier part")
		}
		m.Parts = append(m.Parts, p)
	}
	if _, found := m.Body(); !found && list != nil {
		r.broken.Fault(list, "no part has the MimeType "+BodyType)
	}
	return m.Parts
}

func (r *reader) part(info *etree.Element) Part {
	p := Part{ID: attr(info, "href")}
	if p.ID == "" {
		r.broken.Fault(info, "href is missing")
	} else if !strings.HasPrefix(p.ID, "cid:") {
		r.tolerated.Fault(info, "href must start with cid:")
	}
	for _, list := range children(info, "PartProperties") {
		p.MediaType = r.optional(list, mimeType)
	}
	if p.MediaType == "" {
		r.tolerated.Fault(info, "MimeType is missing")
	}
	return p
}

func (r *reader) optional(list *etree.Element, property string) string {
	found := named(list, property)
	if len(found) == 0 {
		return ""
	}
	return r.text(r.only(list, property, found), maxProperty)
}

func (r *reader) one(parent *etree.Element, name string) *etree.Element {
	return r.only(parent, name, children(parent, name))
}

func (r *reader) only(parent *etree.Element, name string, found []*etree.Element) *etree.Element {
	if len(found) > 1 {
		r.broken.Fault(found[1], "may appear only once")
	}
	if len(found) > 0 {
		return found[0]
	}
	if parent != nil {
		r.broken.Fault(parent, name+" is missing")
	}
	return nil
}

func (r *reader) text(el *etree.Element, limit int) string {
	text := r.broken.Token(el)
	if el != nil && (text == "" || utf8.RuneCountInString(text) > limit) {
		r.broken.Fault(el, fmt.Sprintf("must have 1 to %d characters", limit))
		return ""
	}
	return text
}

func children(parent *etree.Element, name string) []*etree.Element {
	if parent == nil {
		return nil
	}
	return slices.DeleteFunc(parent.ChildElements(), func(el *etree.Element) bool { return !xmldoc.Is(el, Namespace, name) })
}

// named ignores case, as Domibus does.
func named(list *etree.Element, property string) []*etree.Element {
	return slices.DeleteFunc(children(list, "Property"),
		func(el *etree.Element) bool { return !strings.EqualFold(attr(el, "name"), property) })
}

func attr(el *etree.Element, name string) string { return strings.TrimSpace(xmldoc.Attr(el, name)) }
