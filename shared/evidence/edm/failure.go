package edm

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	severityError   = "urn:oasis:names:tc:ebxml-regrep:ErrorSeverityType:Error"
	severityPreview = "urn:sr.oots.tech.ec.europa.eu:codes:ErrorSeverity:EDMErrorResponse:PreviewRequired"
)

// Failure refuses a request, or sends the person to a preview.
type Failure struct {
	Reply
	Provider   Agent
	Exceptions []Exception
}

// Exception is one reason for a Failure.
type Exception struct {
	Code   Code
	Detail string
	Time   time.Time
	// PreviewMethod is GET, POST or PUT. Before 1.2 it may be empty, and 2.0 has none. Empty means GET.
	PreviewLocation, PreviewMethod string
	PreviewDescriptions            []Text
}

var (
	failureSlots   = []string{"SpecificationIdentifier", "EvidenceResponseIdentifier", "ErrorProvider", "EvidenceRequester?"}
	exceptionSlots = []string{"Timestamp", "PreviewLocation?", "PreviewDescription?", "PreviewMethod?"}
)

func (r *reader) failure(el *etree.Element) Failure {
	s, c := r.open(el, failureSlots, xmldoc.Sequence(rs, "Exception+"))
	m := Failure{r.reply(el, s), r.classifiedAgent(s.one("ErrorProvider", "Agent")), each(c["Exception"], r.exception)}
	r.require(s.named["ErrorProvider"], m.Provider.Role != Requester, "cannot be classified "+string(Requester))
	r.require(el, attr(el, "", "status") == statusFailure, "status must be "+statusFailure)
	r.doubtUnless(el, len(m.Exceptions) > 0, "Exception is missing")
	if !slices.ContainsFunc(m.Exceptions, func(e Exception) bool { return e.Code == InvalidRequest }) {
		r.doubtUnless(el, m.RequestID != "", "requestId is missing")
		s.need("EvidenceRequester")
	}
	return m
}

func (r *reader) exception(el *etree.Element) Exception {
	s, _ := r.open(el, exceptionSlots)
	e := Exception{
		Code: Code(attr(el, "", "code")), Detail: attr(el, "", "detail"), Time: s.time("Timestamp"),
		PreviewLocation:     r.link(s.value("PreviewLocation", stringSlot)),
		PreviewMethod:       xmldoc.Enum(&r.Reader, s.value("PreviewMethod", stringSlot), []string{"GET", "POST", "PUT"}),
		PreviewDescriptions: s.texts("PreviewDescription"),
	}
	if fixed, known := exceptions[e.Code]; known {
		r.prefer(el, attr(el, xsi, "type") == fixed.kind, "xsi:type should be "+fixed.kind)
	} else {
		r.doubts.Fault(el, fmt.Sprintf("code %.20q is not one of %s to %s", e.Code, Codes[0], Codes[len(Codes)-1]))
	}
	r.prefer(el, attr(el, "", "message") != "", "message is missing")
	r.prefer(el, attr(el, "", "severity") == e.severity(), "severity should be "+e.severity())
	if attr(el, "", "severity") == severityPreview {
		s.need("PreviewLocation")
	}
	r.only(s.named["PreviewMethod"], !r.dialect.returnsByMessage)
	if e.PreviewLocation != "" && r.dialect.needsPreviewMethod {
		s.need("PreviewMethod")
	}
	return e
}

func (e Exception) severity() string {
	if e.PreviewLocation != "" {
		return severityPreview
	}
	return severityError
}

func (e Exception) method(d dialect) string {
	switch {
	case d.returnsByMessage:
		return ""
	case d.needsPreviewMethod && e.PreviewLocation != "":
		return cmp.Or(e.PreviewMethod, "GET")
	}
	return e.PreviewMethod
}

// Element returns the message.
func (m Failure) Element() *etree.Element {
	el := m.element(statusFailure)
	m.Provider.write(addOne(el, "ErrorProvider", "Agent"))
	for _, e := range m.Exceptions {
		exception := el.CreateElement("rs:Exception")
		exception.CreateAttr("xsi:type", exceptions[e.Code].kind)
		exception.CreateAttr("code", string(e.Code))
		exception.CreateAttr("message", exceptions[e.Code].message)
		if exception.CreateAttr("severity", e.severity()); e.Detail != "" {
			exception.CreateAttr("detail", e.Detail)
		}
		addTime(exception, "Timestamp", e.Time)
		addValue(exception, "PreviewLocation", stringSlot, e.PreviewLocation)
		addTexts(exception, "PreviewDescription", e.PreviewDescriptions)
		addValue(exception, "PreviewMethod", stringSlot, e.method(dialects[m.Version]))
	}
	return el
}
