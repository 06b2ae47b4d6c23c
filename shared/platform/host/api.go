package host

import (
	"encoding/json"
	"net/http"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// APIHandler answers a program. If it returns an error it must have written nothing.
type APIHandler func(http.ResponseWriter, *http.Request) error

// API serves a route of the JSON API. The body is left unread, whatever type it claims to have.
func (a *App) API(method, path string, handle APIHandler) {
	a.route(method, path, func(w http.ResponseWriter, r *http.Request) {
		if err := handle(w, r); err != nil {
			a.failInJSON(w, r, err)
		}
	})
}

// SendJSON writes a whole response.
func SendJSON[T any](w http.ResponseWriter, status int, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	web.Send(w, status, append(body, '\n'))
	return nil
}

func (a *App) failInJSON(w http.ResponseWriter, r *http.Request, err error) {
	failure := record(r.Context(), w, err)
	if topology.IsOAuth(r.URL.Path) {
		a.failInOAuth(w, r, failure)
		return
	}
	if failure.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	_ = SendJSON(w, failure.Status, fault.Report{ // strings cannot fail
		Code: failure.Code, Message: strings.TrimSpace(failure.Message.EN + " " + a.detail(failure)),
		Fields: failure.Fields, RequestID: telemetry.RequestID(r.Context()),
	})
}

func (a *App) failInOAuth(w http.ResponseWriter, r *http.Request, failure *fault.Error) {
	switch {
	case failure.Kind == fault.InvalidClient:
		w.Header().Set("WWW-Authenticate", `Basic realm="vartai"`)
	case failure.Kind == fault.InvalidToken && r.Header.Get("Authorization") == "":
		w.Header().Set("WWW-Authenticate", `Bearer realm="vartai"`)
	case failure.Kind == fault.InvalidToken:
		w.Header().Set("WWW-Authenticate", `Bearer realm="vartai", error="invalid_token"`)
	}
	_ = SendJSON(w, failure.Status, failure.Saying(a.detail(failure)).OAuth()) // strings cannot fail
}
