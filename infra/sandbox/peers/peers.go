// Package peers puts the sandbox together: it makes every peer's keys and config, and serves them all.
package peers

import (
	_ "embed"
	"errors"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/bank"
	"github.com/vartai-gateway/vartai/infra/sandbox/cardissuer"
	"github.com/vartai-gateway/vartai/infra/sandbox/connector"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	"github.com/vartai-gateway/vartai/infra/sandbox/exampleportal"
	"github.com/vartai-gateway/vartai/infra/sandbox/exampleservice"
	"github.com/vartai-gateway/vartai/infra/sandbox/inbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/ltidservice"
	"github.com/vartai-gateway/vartai/infra/sandbox/stateregisters"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

//go:embed start.html
var startHTML string

var startPage = web.NewPage[sandbox.Manifest](startHTML)

// Peers serves all that is under StartPath.
type Peers struct {
	http.Handler
	// Network is eDelivery, and Gateway the platform's place in it. Close the network when done.
	Network *accesspoint.Network
	Gateway *accesspoint.Gateway
}

// New returns the peers. They call the platform through via.
func New(m sandbox.Manifest, inbox *inbox.Inbox, via *http.Client, now func() time.Time) (Peers, error) {
	mux := sandbox.NewServer(m, via, now)
	mux.Page("GET "+sandbox.StartPath+"{$}", func(v *web.Visit) error { return startPage.Show(v, m) })
	err := errors.Join(
		exampleservice.Add(mux), exampleservice.AddOpenID(mux), exampleservice.AddFee(mux), stateregisters.Add(mux),
		inbox.AddTo(mux), bank.Add(mux), bank.AddOthers(mux), ltidservice.Add(mux), cardissuer.Add(mux), connector.Add(mux),
		dataservices.Add(mux), dataservices.AddClassifierSource(mux), dataservices.AddTranslator(mux), eudirectory.Add(mux), edelivery.Add(mux),
		exampleportal.Add(mux),
	)
	return Peers{mux, mux.Network, mux.Gateway}, err
}
