package edm

import (
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	statusPrefix      = "urn:oasis:names:tc:ebxml-regrep:ResponseStatusType:"
	statusSuccess     = statusPrefix + "Success"
	statusUnavailable = statusPrefix + "Unavailable"
	statusFailure     = statusPrefix + "Failure"
)

// Reply is what a Response and a Failure have in common.
type Reply struct {
	Version Version
	// ID is a bare UUID.
	ID string
	// Only the failure of an invalid request may lack these.
	RequestID string
	Requester Agent
}

// Reply starts an answer in the version that was asked. Of an invalid request it repeats only
// what is sound, so that the answer is valid.
func (m Request) Reply(id string) Reply {
	reply := Reply{Version: Current, ID: id}
	if _, known := dialects[m.Version]; known {
		reply.Version = m.Version
	}
	if uuidURN.MatchString(m.ID) {
		reply.RequestID = m.ID
	}
	if requester := Principal(m.Requesters, Requester); requester.isSound() {
		reply.Requester = requester.brief()
	}
	return reply
}

// Response hands evidence over. It has none if nothing was found, or the person declined.
type Response struct {
	Reply
	Issued    time.Time
	Providers []Agent
	// Available is set if the evidence will exist only then. The status is then Unavailable.
	Available time.Time
	Evidence  []Evidence
}

var responseSlots = []string{
	"SpecificationIdentifier", "EvidenceResponseIdentifier", "IssueDateTime",
	"EvidenceProvider", "EvidenceRequester", "ResponseAvailableDateTime?",
}

func (r *reader) reply(el *etree.Element, s slots) Reply {
	m := Reply{
		r.version(s), r.uuid(s.value("EvidenceResponseIdentifier", stringSlot)),
		attr(el, "", "requestId"), r.agent(s.one("EvidenceRequester", "Agent")).brief(),
	}
	if r.require(el, m.RequestID == "" || uuidURN.MatchString(m.RequestID),
		"requestId must be urn:uuid: and a UUID"); bareUUID.MatchString(m.RequestID) {
		m.RequestID = "urn:uuid:" + m.RequestID
	}
	r.doubtUnless(el, m.RequestID == "" || uuidURN.MatchString(strings.ToLower(m.RequestID)), "requestId must be urn:uuid: and a UUID")
	return m
}

func (r *reader) response(el *etree.Element) Response {
	s, c := r.open(el, responseSlots, xmldoc.Sequence(rim, "RegistryObjectList"))
	m := Response{
		r.reply(el, s), s.time("IssueDateTime"), s.party("EvidenceProvider", Provider), s.time("ResponseAvailableDateTime"),
		r.documents(c.One("RegistryObjectList")),
	}
	r.doubtUnless(el, m.RequestID != "", "requestId is missing")
	switch available := s.named["ResponseAvailableDateTime"]; attr(el, "", "status") {
	case statusSuccess:
		r.require(available, false, "goes only with the status Unavailable")
	case statusUnavailable:
		s.need("ResponseAvailableDateTime")
		r.doubtUnless(el, len(m.Evidence) > 0 || !m.Available.IsZero(), "it has no document, and no time at which there will be one")
	default:
		r.Fault(el, "status must be "+statusPrefix+" and Success, Unavailable or Failure")
	}
	return m
}

func (m Reply) element(status string) *etree.Element {
	el := newMessage("QueryResponse", m.Version)
	if el.CreateAttr("status", status); m.RequestID != "" {
		el.CreateAttr("requestId", m.RequestID)
	}
	addValue(el, "EvidenceResponseIdentifier", stringSlot, m.ID)
	if m.Requester.ID.Value != "" {
		m.Requester.brief().write(addOne(el, "EvidenceRequester", "Agent"))
	}
	return el
}

// Element returns the message.
func (m Response) Element() *etree.Element {
	status := statusSuccess
	if !m.Available.IsZero() {
		status = statusUnavailable
	}
	el := m.element(status)
	addTime(el, "IssueDateTime", m.Issued)
	addSet(el, "EvidenceProvider", "Agent", m.Providers, Agent.write)
	addTime(el, "ResponseAvailableDateTime", m.Available)
	m.writeDocuments(el.CreateElement("rim:RegistryObjectList"))
	return el
}
