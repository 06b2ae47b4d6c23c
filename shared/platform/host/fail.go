package host

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
)

// IsSOAP reports whether r is a SOAP call. Its headers say nothing reliable about that.
func IsSOAP(r *http.Request) bool {
	return r.Method == http.MethodPost && slices.Contains(topology.SOAPPaths, strings.TrimSuffix(r.URL.Path, "/"))
}

// Fail answers with err in the form that the caller reads: JSON, a SOAP fault or a page.
func (a *App) Fail(w http.ResponseWriter, r *http.Request, err error) {
	if topology.IsAPI(r.URL.Path) || topology.IsOAuth(r.URL.Path) {
		a.failInJSON(w, r, err)
		return
	}
	if !IsSOAP(r) {
		a.failVisit(a.Site.Visit(w, r), err)
		return
	}
	failure := record(r.Context(), w, err)
	// SOAP 1.1 gives every fault status 500. Proxies and retry loops act on the other three.
	status := http.StatusInternalServerError
	if failure.Kind == fault.Unavailable || failure.Kind == fault.TooMany || failure.Kind == fault.TooLarge {
		status = failure.Status
	}
	w.Header().Set("Content-Type", soap.ContentType)
	web.Send(w, status, a.soapFault(r.Context(), failure))
}

func (a *App) failVisit(v *web.Visit, err error) {
	failure := record(v.Context(), v.Writer, err)
	if err := v.ShowProblem(failure.Kind, a.detail(failure), telemetry.RequestID(v.Context())); err != nil {
		http.Error(v.Writer, failure.Message.EN, failure.Status)
	}
}

func (a *App) soapFault(ctx context.Context, failure *fault.Error) []byte {
	text := failure.Code + ": " + failure.Message.EN
	if detail := a.detail(failure); detail != "" {
		text += " " + strings.ReplaceAll(detail, "\n", "; ")
	}
	text += fmt.Sprintf(" (request %s)", telemetry.RequestID(ctx))
	return soap.Wrap(soap.NewFault(failure.Kind, text, telemetry.RequestID(ctx)).Element())
}

// detail is what the caller is told beyond the kind. Only the sandbox gives away the cause.
func (a *App) detail(failure *fault.Error) string {
	if a.Config.Sandbox && failure.Detail == "" && failure.Cause != nil {
		return failure.Cause.Error()
	}
	return failure.Detail
}

// Note has a failure logged and counted, though the handler has its own way to answer.
func Note(ctx context.Context, err error) { exchangeOf(ctx).failure = fault.From(err) }

// record classifies err and keeps it for the request's log line.
func record(ctx context.Context, w http.ResponseWriter, err error) *fault.Error {
	failure := fault.From(err)
	exchangeOf(ctx).failure = failure
	// The gateway tells our 503 from one of Knative's by this header.
	switch failure.Status {
	case http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "5")
	case http.StatusTooManyRequests:
		w.Header().Set("Retry-After", "60")
	}
	return failure
}
