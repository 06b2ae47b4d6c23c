// Package sandbox describes the simulated peers of the platform, and has what they stand on. Each peer is a
// package below it. They speak the real protocols with real keys, and reach the platform only as outsiders do.
package sandbox

import (
	"encoding/json"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// StartPath is the page that leads a newcomer through the sandbox.
const StartPath = "/sandbox/"

// MaxFormBytes bounds what a peer reads of a request.
const MaxFormBytes = 256 << 10

// Server is where the peers put their handlers, and find what they need.
type Server struct {
	*http.ServeMux
	Manifest
	HTTP     *http.Client
	Now      func() time.Time
	site     web.Site
	troubles troubles
	Network  *accesspoint.Network
	Gateway  *accesspoint.Gateway
}

// NewServer returns a server with no peers yet. They call the platform through via.
func NewServer(m Manifest, via *http.Client, now func() time.Time) *Server {
	p := &Server{ServeMux: http.NewServeMux(), Manifest: m, HTTP: via, Now: now, Network: accesspoint.New(now)}
	p.site, p.troubles.byPeer = web.Site{URL: m.URL, Sandbox: true}, map[string]Trouble{}
	p.Page("GET "+TroublePath, func(v *web.Visit) error { return troublePage.Show(v, p.troubles.all()) })
	p.Page("POST "+TroublePath, p.troubles.set)
	p.Page(StartPath, func(*web.Visit) error { return fault.NotFound })
	return p
}

// Page serves a page for people, and shows its errors with their causes.
func (p *Server) Page(pattern string, handle web.Handler) {
	p.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, MaxFormBytes)
		v := p.site.Visit(w, r)
		err := v.ReadForm()
		if err == nil {
			err = handle(v)
		}
		if err == nil {
			return
		}
		failure := fault.From(err)
		if failure.Cause != nil {
			failure.Detail = failure.Cause.Error()
		}
		if err := v.ShowProblem(failure.Kind, failure.Detail, ""); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		}
	})
}

// MaxOrders bounds what a peer remembers.
const MaxOrders = 1000

// InJSON serves a question and its answer as JSON.
func InJSON[Q, A any](answer func(Q) A) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var q Q
		if err := json.NewDecoder(r.Body).Decode(&q); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(answer(q))
	}
}
