package host

import (
	"context"
	"encoding/xml"
	"fmt"
	"net/http"
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Step is a protocol step: a message in, a message out. It is also given the element that the
// message was read from, which is the one whose signature it must check.
type Step[M any] func(ctx context.Context, message M, signed *etree.Element) (*etree.Element, error)

type call struct {
	topology.Call
	answer func(context.Context, *etree.Element) (*etree.Element, error)
}

// Answer connects a step to its call, whether that comes as SOAP over HTTP or in a CloudEvent.
func Answer[M any](a *App, c topology.Call, read func(*etree.Element) (M, error), step Step[M]) {
	if !slices.Contains(a.row.Calls, c) {
		a.Check(fmt.Errorf("the function table does not route %s to %s", c.Message.Local, a.row.Name))
	}
	a.calls = append(a.calls, call{c, func(ctx context.Context, el *etree.Element) (*etree.Element, error) {
		message, err := read(el)
		if err != nil {
			return nil, fault.InvalidXML.Saying(err.Error())
		}
		return step(ctx, message, el)
	}})
}

func (a *App) serveSOAP(w http.ResponseWriter, r *http.Request) {
	body, err := a.ReadBody(r)
	if err == nil {
		body, err = a.answer(r.Context(), a.calls, body, r.Header.Get("Content-Type"))
	}
	if err != nil {
		a.Fail(w, r, err)
		return
	}
	w.Header().Set("Content-Type", soap.ContentType)
	w.Header().Set("Cache-Control", "no-store")
	web.Send(w, http.StatusOK, body)
}

// answer turns an envelope into the envelope of its reply, by one of calls.
func (a *App) answer(ctx context.Context, calls []call, envelope []byte, contentType string) ([]byte, error) {
	message, err := soap.Open(envelope, soap.Options(contentType, a.Config.Limits.XMLDepth))
	if err != nil {
		return nil, fault.InvalidXML.Saying(err.Error())
	}
	name := xmldoc.Name(message)
	i := slices.IndexFunc(calls, func(c call) bool { return c.Message == name })
	if i < 0 {
		return nil, UnknownOperation(name)
	}
	reply, err := calls[i].answer(ctx, message)
	if err != nil {
		return nil, err
	}
	return soap.Wrap(reply), nil
}

// UnknownOperation is the fault for a Body whose child nobody answers.
func UnknownOperation(name xml.Name) error {
	return fault.InvalidXML.Saying(fmt.Sprintf("no operation takes %.60s in the namespace %.100q", name.Local, name.Space))
}
