//go:build full

package faults

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/infra/sandbox/inbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/stateregisters"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// The peers whose part the load plays itself.
const (
	feesPath    = "/fees"
	trustedPath = "/sandbox/trusted/soap"
	logoutPath  = "/sandbox/openid/logout-notice"
)

// outsider is a peer that the platform calls over HTTP.
type outsider struct {
	path string
	// stops is the journey that cannot do without it, if there is one that does not wait.
	stops string
}

var outsiders = []outsider{
	{stateregisters.RegistersPath, "eIDAS"}, {"/sandbox/eidas/", "eIDAS"}, {"/sandbox/ltid/", "LT ID"}, {"/sandbox/ocsp/", "card"},
	{inbox.InboxPath, "text message"}, {trustedPath, aRestore}, {logoutPath, ""}, {feesPath, ""},
	{"/sandbox/domibus/LT/", ""}, {dataservices.DataServicesPath, ""}, {dataservices.TranslatorPath, ""}, {"/sandbox/common-services/", ""},
}

// peers says which outsiders are in trouble, and how many calls each has spoilt, by path.
type peers struct {
	troubles sync.Mutex
	trouble  map[string]sandbox.Trouble
	spoilt   map[string]int
}

func (d *drill) meddle(w http.ResponseWriter, r *http.Request, sandbox http.Handler) {
	switch {
	case r.Header.Get(loadHeader) == "" && d.spoil(w, r):
	case r.URL.Path == feesPath:
		d.fees.PaymentHandler(func(_ context.Context, result client.PaymentResult) error {
			o, _ := d.ordered.Load(result.Correlation)
			o.(*order).hear(result, result.State == client.Paid && o.(*order).booked.Load() == 0)
			return nil
		}).ServeHTTP(w, r)
	case r.URL.Path == trustedPath:
		d.trusted.RestoreHandler(func(ticket string) *client.Identity {
			who, _ := d.leaving.Load(ticket)
			return who.(*client.Identity)
		}).ServeHTTP(w, r)
	case r.URL.Path == logoutPath:
		if token := r.PostFormValue("logout_token"); token != "" { // or its sender was killed
			d.loggedOut.Store(rig.ClaimsOf(d.T, token)["sid"], true)
		}
	default:
		sandbox.ServeHTTP(w, r)
	}
}

// spoil answers for a peer that is in trouble. A slow one says nothing until the caller gives up.
func (p *peers) spoil(w http.ResponseWriter, r *http.Request) bool {
	i := slices.IndexFunc(outsiders, func(o outsider) bool { return strings.HasPrefix(r.URL.Path, o.path) })
	if i < 0 {
		return false
	}
	p.troubles.Lock()
	trouble := p.trouble[outsiders[i].path]
	p.troubles.Unlock()
	if trouble == "" {
		return false
	}
	if trouble == sandbox.Slow {
		_, _ = io.Copy(io.Discard, r.Body) // or the server would not notice the caller leave
		<-r.Context().Done()
	}
	p.troubles.Lock()
	defer p.troubles.Unlock()
	if p.spoilt[outsiders[i].path]++; p.spoilt[outsiders[i].path]%2 == 0 {
		panic(http.ErrAbortHandler)
	}
	w.WriteHeader(http.StatusServiceUnavailable)
	return true
}

// troublePeers puts every peer in trouble at once. Each is mended when the platform has felt it,
// which lets the journeys reach the peers behind it.
func (d *drill) troublePeers(trouble sandbox.Trouble, troubleMail func()) {
	d.during(func() {
		d.allow(allowance{requests: true, journeys: []string{"eIDAS", "LT ID", "card", "text message", "e-mail", aRestore, anAnswer, aPreview, aRetrieval}})
		d.troubles.Lock()
		d.trouble, d.spoilt = map[string]sandbox.Trouble{}, map[string]int{}
		for _, o := range outsiders {
			d.trouble[o.path] = trouble
		}
		d.troubles.Unlock()
		troubleMail()
		defer d.Mail.Mend()
		defer d.mendPeers(func(outsider) bool { return true })
		d.forgetDirectory()

		d.awaitSuccess(aTicket, aCode, aPayment)
		d.await("every peer to be missed", func() bool {
			return d.mendPeers(func(o outsider) bool { return d.spoilt[o.path] > 0 && (o.stops == "" || d.failed(o.stops) > 0) }) && d.failed("e-mail") > 0
		})
	})
}

// mendPeers reports whether none is left in trouble.
func (p *peers) mendPeers(due func(outsider) bool) bool {
	p.troubles.Lock()
	defer p.troubles.Unlock()
	for _, o := range outsiders {
		if due(o) {
			delete(p.trouble, o.path)
		}
	}
	return len(p.trouble) == 0
}

// forgetDirectory drops the Common Services' answers, as time would.
func (d *drill) forgetDirectory() {
	rig.Ask(d.row, d.Redis, "eval", `for _, key in ipairs(redis.call('KEYS', 'vartai:directory:*')) do redis.call('DEL', key) end`, "0")
}
