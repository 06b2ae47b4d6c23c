// Package sandbox simulates the platform's peers: an example service and a bank. They speak the
// real protocols with real keys, and reach the platform only as outsiders do.
package sandbox

import (
	_ "embed"
	"errors"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/web"
)

// StartPath is the page that leads a newcomer through the sandbox.
const StartPath = "/sandbox/"

const maxFormBytes = 256 << 10

//go:embed start.html
var startHTML string

var startPage = web.NewPage[Manifest](startHTML)

// New returns the handler of all that is under StartPath. Peers call the platform through via.
func New(m Manifest, inbox *Inbox, via *http.Client, now func() time.Time) (http.Handler, error) {
	mux := &pages{ServeMux: http.NewServeMux(), Manifest: m, via: via, now: now, site: web.Site{URL: m.URL, Sandbox: true}}
	mux.troubles.byPeer = map[string]Trouble{}
	mux.page("GET "+StartPath+"{$}", func(v *web.Visit) error { return startPage.Show(v, m) })
	mux.page("GET "+TroublePath, func(v *web.Visit) error { return troublePage.Show(v, mux.troubles.all()) })
	mux.page("POST "+TroublePath, mux.troubles.set)
	mux.page(StartPath, func(*web.Visit) error { return fault.NotFound })
	return mux, errors.Join(addServices(mux), addFee(mux), addRegisters(mux), addDataServices(mux), inbox.addTo(mux), addBank(mux), addBanks(mux), addLTID(mux), addCards(mux), addEIDAS(mux), addTranslator(mux))
}

// pages is where the peers put their handlers, and find what they need.
type pages struct {
	*http.ServeMux
	Manifest
	via      *http.Client
	now      func() time.Time
	site     web.Site
	troubles troubles
}

func (p *pages) page(pattern string, handle web.Handler) {
	p.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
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
