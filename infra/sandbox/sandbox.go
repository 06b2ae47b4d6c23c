// Package sandbox simulates the platform's peers: services, banks, registers and another member state. They speak the
// real protocols with real keys, and reach the platform only as outsiders do.
package sandbox

import (
	_ "embed"
	"errors"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox/accesspoint"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// StartPath is the page that leads a newcomer through the sandbox.
const StartPath = "/sandbox/"

const maxFormBytes = 256 << 10

//go:embed start.html
var startHTML string

var startPage = web.NewPage[Manifest](startHTML)

// Peers serves all that is under StartPath.
type Peers struct {
	http.Handler
	// Network is eDelivery, and Gateway the platform's place in it. Close the network when done.
	Network *accesspoint.Network
	Gateway *accesspoint.Gateway
}

// New returns the peers. They call the platform through via.
func New(m Manifest, inbox *Inbox, via *http.Client, now func() time.Time) (Peers, error) {
	mux := &pages{ServeMux: http.NewServeMux(), Manifest: m, via: via, now: now, site: web.Site{URL: m.URL, Sandbox: true}, network: accesspoint.New(now)}
	mux.troubles.byPeer = map[string]Trouble{}
	mux.page("GET "+StartPath+"{$}", func(v *web.Visit) error { return startPage.Show(v, m) })
	mux.page("GET "+TroublePath, func(v *web.Visit) error { return troublePage.Show(v, mux.troubles.all()) })
	mux.page("POST "+TroublePath, mux.troubles.set)
	mux.page(StartPath, func(*web.Visit) error { return fault.NotFound })
	err := errors.Join(
		addServices(mux), addOpenID(mux), addFee(mux), addRegisters(mux), inbox.addTo(mux), addBank(mux), addBanks(mux), addLTID(mux), addCards(mux), addEIDAS(mux),
		addDataServices(mux), addClassifierSource(mux), addTranslator(mux), addCommonServices(mux), addEDelivery(mux), addPortal(mux),
	)
	return Peers{mux, mux.network, mux.gateway}, err
}

// pages is where the peers put their handlers, and find what they need.
type pages struct {
	*http.ServeMux
	Manifest
	via      *http.Client
	now      func() time.Time
	site     web.Site
	troubles troubles
	network  *accesspoint.Network
	gateway  *accesspoint.Gateway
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
