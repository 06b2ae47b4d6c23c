package host

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"slices"

	"github.com/cloudevents/sdk-go/v2/binding"
	"github.com/cloudevents/sdk-go/v2/event"
	cehttp "github.com/cloudevents/sdk-go/v2/protocol/http"
	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
)

// serveEvent takes a CloudEvent in binary or structured mode.
func (a *App) serveEvent(w http.ResponseWriter, r *http.Request) {
	e, err := a.readEvent(r)
	if err != nil {
		a.failEvent(w, r, err)
		return
	}
	if i := slices.IndexFunc(a.calls, func(c call) bool { return c.Request == events.Type(e.Type()) }); i >= 0 {
		a.answerEvent(w, r, a.calls[i], e)
		return
	}
	if handle, ok := a.events[events.Type(e.Type())]; ok {
		a.acknowledge(w, r, handle(r.Context(), e))
		return
	}
	a.failEvent(w, r, fault.BadRequest.Saying(fmt.Sprintf("%s takes no event of type %.100q", a.row.Name, e.Type())))
}

// readEvent avoids the SDK's receiver, whose requests share one channel and can stall each other.
func (a *App) readEvent(r *http.Request) (*event.Event, error) {
	body, err := a.ReadBody(r)
	if err != nil {
		return nil, err
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	e, err := cehttp.NewEventFromHTTPRequest(r)
	if err == nil {
		err = e.Validate()
	}
	if err != nil {
		return nil, fault.BadRequest.Saying(fmt.Sprintf("not a CloudEvent: %.200s", err))
	}
	return e, nil
}

func (a *App) answerEvent(w http.ResponseWriter, r *http.Request, c call, e *event.Event) {
	kind, status := c.Reply, http.StatusOK
	envelope, err := a.answer(r.Context(), []call{c}, e.Data(), e.DataContentType())
	if err != nil {
		failure := record(r.Context(), w, err)
		kind, status, envelope = events.Fault, eventStatus(failure), a.soapFault(r.Context(), failure)
	}
	reply := event.New()
	reply.SetID(uuid.NewString())
	reply.SetSource(events.Source(a.row.Name))
	reply.SetType(string(kind))
	reply.SetTime(a.Now())
	reply.SetDataContentType(soap.ContentType)
	reply.DataEncoded = envelope
	if err := cehttp.WriteResponseWriter(r.Context(), binding.ToMessage(&reply), status, w); err != nil {
		exchangeOf(r.Context()).failure = fault.From(err)
	}
}

// failEvent answers in plain text. A broker copies it into a dead letter, so it never holds the cause.
func (a *App) failEvent(w http.ResponseWriter, r *http.Request, err error) {
	failure := record(r.Context(), w, err)
	http.Error(w, (&fault.Error{Kind: failure.Kind, Detail: failure.Detail}).Error(), eventStatus(failure))
}

// eventStatus keeps to Knative's rules, under which 404 and 409 would be retried in vain.
func eventStatus(failure *fault.Error) int {
	if failure.Status >= http.StatusInternalServerError || failure.Kind == fault.TooMany {
		return failure.Status
	}
	return http.StatusBadRequest
}
