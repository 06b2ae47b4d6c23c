package accesspoint

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	// maxMessage is above the platform's limit, so that the platform can be sent too much.
	maxMessage = 128 << 20
	maxPending = 500

	sending   = "SENDING"
	receiving = "RECEIVING"
)

// operations are by the name of the request's element. They run under the network's lock.
var operations = map[string]func(*Gateway, *domibus.Envelope) reply{
	"submitRequest":                       (*Gateway).submit,
	"listPendingMessagesRequest":          (*Gateway).listPending,
	"retrieveMessageRequest":              (*Gateway).retrieve,
	"markMessageAsDownloadedRequest":      (*Gateway).markDownloaded,
	"statusRequest":                       (*Gateway).status,
	"statusRequestWithAccessPointRole":    (*Gateway).status,
	"getErrorsRequest":                    (*Gateway).listErrors,
	"getErrorsRequestWithAccessPointRole": (*Gateway).listErrors,
}

func (g *Gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if username, password, _ := r.BasicAuth(); username != g.opts.Username || password != g.opts.Password {
		refuse("", "Error while authenticating: bad credentials").write(w)
		return
	}
	g.answer(r).write(w)
}

func (g *Gateway) answer(r *http.Request) reply {
	e, err := domibus.Open(r.Body, r.ContentLength, maxMessage)
	if err != nil {
		return refuse("WS_PLUGIN:0007", "%v", err)
	}
	for name, operation := range operations {
		if e.Holds(name) {
			g.network.mu.Lock()
			defer g.network.mu.Unlock()
			return operation(g, e)
		}
	}
	return refuse("WS_PLUGIN:0007", "The Body holds no operation that this simulator knows")
}

func (g *Gateway) submit(e *domibus.Envelope) reply {
	m, err := e.Message()
	if err != nil {
		return refuse("EBMS:0003", "ValueInconsistent detail: %v", err)
	}
	if fault := g.network.accept(g, m); fault != nil {
		return reply{Fault: fault}
	}
	return reply{Name: "submitResponse", IDs: []string{m.MessageID}}
}

func (g *Gateway) listPending(e *domibus.Envelope) reply {
	r := reply{Name: "listPendingMessagesResponse"}
	for _, id := range g.received.ids {
		if a := g.received.get(id); !a.downloaded && len(r.IDs) < maxPending && matches(e, id, a.message.Header) {
			r.IDs = append(r.IDs, id)
		}
	}
	return r
}

// matches applies the filters by id and party. Those by time and by refToMessageId are ignored.
func matches(e *domibus.Envelope, id string, h ebms.Header) bool {
	for filter, actual := range map[string]string{
		"messageId": id, "conversationId": h.Conversation, "fromPartyId": h.From.ID,
		"finalRecipient": h.Recipient.ID, "originalSender": h.Sender.ID,
	} {
		if wanted := e.Values(filter); len(wanted) > 0 && !slices.Contains(wanted, actual) {
			return false
		}
	}
	return true
}

func (g *Gateway) retrieve(e *domibus.Envelope) reply {
	id := value(e, "messageID")
	a := g.received.get(id)
	if a == nil || a.downloaded {
		return notFound(id)
	}
	r := reply{Name: "retrieveMessageResponse", Message: new(a.message), Payloads: a.message.Parts, raw: a.raw}
	if xmldoc.Attr(e.Operation, "markAsDownloaded") != "false" {
		*a = arrival{downloaded: true}
	}
	return r
}

func (g *Gateway) markDownloaded(e *domibus.Envelope) reply {
	id := value(e, "messageID")
	a := g.received.get(id)
	if a == nil || a.downloaded {
		return notFound(id)
	}
	r := reply{Name: "markMessageAsDownloadedResponse", IDs: []string{id}}
	if a.raw == nil {
		r.Message = new(a.message)
	}
	*a = arrival{downloaded: true}
	return r
}

func (g *Gateway) status(e *domibus.Envelope) reply {
	sent, received, fault := g.find(e)
	r := reply{Name: "getStatusResponse", Status: "NOT_FOUND"}
	switch {
	case fault != nil:
		return reply{Fault: fault}
	case sent != nil:
		r.Status = sent.status
	case received != nil && received.downloaded:
		r.Status = "DELETED"
	case received != nil:
		r.Status = "RECEIVED"
	}
	return r
}

func (g *Gateway) listErrors(e *domibus.Envelope) reply {
	sent, _, fault := g.find(e)
	r := reply{Name: "getMessageErrorsResponse", Fault: fault}
	if sent == nil {
		return r
	}
	for _, item := range sent.errors {
		if role := value(e, "accessPointRole"); role == "" || role == item.Role {
			r.Errors = append(r.Errors, item)
		}
	}
	return r
}

// find looks a message up in the role that the request names, or else in both.
func (g *Gateway) find(e *domibus.Envelope) (sent *progress, received *arrival, fault *domibus.Fault) {
	id, role := value(e, "messageID"), value(e, "accessPointRole")
	if role != receiving {
		sent = g.sent.get(id)
	}
	if role != sending {
		received = g.received.get(id)
	}
	if sent != nil && received != nil {
		return nil, nil, refusal("WS_PLUGIN:0001", "Duplicate message Id found. For self sending, name the access point role")
	}
	return sent, received, nil
}

func value(e *domibus.Envelope, name string) string { return strings.Join(e.Values(name), " ") }

func notFound(id string) reply { return refuse("WS_PLUGIN:0009", "No message with id [%s] found", id) }

func refuse(code, format string, args ...any) reply {
	return reply{Fault: refusal(code, format, args...)}
}

func refusal(code, format string, args ...any) *domibus.Fault {
	return &domibus.Fault{Code: code, Message: fmt.Sprintf(format, args...)}
}
