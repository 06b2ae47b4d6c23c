package check

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// actions says which action goes with each kind of EDM message.
var actions = map[string]ebms.Action{"evidence request": ebms.Request, "evidence response": ebms.Response, "evidence error": ebms.Exception}

// pluginMessages are the elements that carry no evidence message, and whether each must name one.
var pluginMessages = map[string]bool{
	"listPendingMessagesRequest": false, "listPendingMessagesResponse": false, "submitResponse": true,
	"retrieveMessageRequest": true, "markMessageAsDownloadedRequest": true, "markMessageAsDownloadedResponse": true,
	"statusRequest": true, "statusRequestWithAccessPointRole": true, "getStatusResponse": false,
	"getErrorsRequest": true, "getErrorsRequestWithAccessPointRole": true, "getMessageErrorsResponse": false,
	"listPushFailedMessagesRequest": false, "listPushFailedMessagesResponse": false, "rePushFailedMessagesRequest": false,
}

// isPluginEnvelope goes by Domibus's namespaces, so that a wrong version of SOAP is explained for the right protocol.
func isPluginEnvelope(text []byte) bool {
	return rootOf(text) == "Envelope" &&
		slices.ContainsFunc([]string{domibus.PushNamespace, ebms.Namespace}, func(name string) bool { return bytes.Contains(text, []byte(name)) })
}

func (r *Report) ebmsHeader(raw []byte) {
	r.Kind = "ebMS header"
	root, err := xmldoc.Parse(raw, xmldoc.Options{SkipInstructions: true})
	if r.fault(err); err == nil {
		r.fault(r.route(root))
	}
}

// route notes where a header leads and what is odd in it, and returns what is broken.
func (r *Report) route(messaging *etree.Element) error {
	m, findings := ebms.Read(messaging)
	if findings.Tolerated != nil {
		r.Warnings = append(r.Warnings, strings.Split(findings.Tolerated.Error(), "\n")...)
	}
	if findings.Broken == nil {
		r.Notes = append(r.Notes, fmt.Sprintf("%s from %.60q to %.60q; parts: %d", m.Action, m.From.ID, m.To.ID, len(m.Parts)))
	}
	return findings.Broken
}

func (r *Report) pluginEnvelope(text []byte) {
	r.Kind = "Domibus envelope"
	e, err := domibus.Open(bytes.NewReader(text), int64(len(text)), domibus.DefaultLimit)
	switch {
	case err != nil:
		r.fault(err)
	case e.Fault() != nil:
		r.Kind = "Domibus fault"
		r.Notes = append(r.Notes, fmt.Sprintf("it says %.40q: %.300q", e.Fault().Code, e.Fault().Message))
	case e.Operation == nil, e.Holds("submitRequest"), e.Holds("retrieveMessageResponse"):
		r.carriedMessage(e)
	case e.Operation.NamespaceURI() == domibus.PushNamespace:
		r.Kind = "Domibus push"
		_, err = domibus.ReadPush(text)
		r.fault(err)
	default:
		r.pluginMessage(e)
	}
}

func (r *Report) pluginMessage(e *domibus.Envelope) {
	name := e.Operation.Tag
	needsID, known := pluginMessages[name]
	if !known || !e.Holds(name) {
		r.fault(fmt.Errorf("%.60s in the namespace %.100q is not a message of the WS plugin", name, e.Operation.NamespaceURI()))
		return
	}
	if r.Kind = "Domibus " + name; needsID && len(e.Values("messageID")) == 0 {
		r.fault(errors.New("messageID is missing"))
	}
}

func (r *Report) carriedMessage(e *domibus.Envelope) {
	m, err := e.Message()
	if r.fault(err); err != nil {
		return
	}
	r.fault(r.route(e.Messaging))
	body, _ := m.Body()
	r.edm(body.Data)
	if want, known := actions[r.Kind]; known && want != m.Action {
		r.fault(fmt.Errorf("the Action of an %s must be %s, not %s", r.Kind, want, m.Action))
	}
	r.Kind += " in a Domibus envelope"
}
