package sandbox

import (
	"crypto/rand"
	"net/http"
	"path/filepath"

	"github.com/vartai-gateway/vartai/infra/sandbox/abroad"
	"github.com/vartai-gateway/vartai/infra/sandbox/accesspoint"
	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/wire/domibus"
	"github.com/vartai-gateway/vartai/shared/wire/ebms"
)

const (
	gatewaysPath = StartPath + "domibus/"
	pushUsername = "domibus"
	// maxEnvelopeBytes leaves room for the largest message in base64.
	maxEnvelopeBytes = 128 << 20
)

// EvidenceEntry describes the simulated eDelivery network.
type EvidenceEntry struct {
	// Gateway is the platform's own, and Abroad the simulated state's. Spare is for your own client.
	Gateway GatewayEntry `json:"gateway"`
	Abroad  GatewayEntry `json:"abroad_gateway"`
	Spare   GatewayEntry `json:"spare_gateway"`
	// PortalURL is the foreign portal's.
	PortalURL string `json:"foreign_portal_url"`
	PushURL   string `json:"push_url"`
}

// GatewayEntry is a simulated Domibus. Password also serves for the platform's pushes.
type GatewayEntry struct {
	Party    ebms.Party `json:"party"`
	URL      string     `json:"url"`
	Username string     `json:"username"`
	Password string     `json:"password"`
}

// Client returns the gateway's backend.
func (g GatewayEntry) Client(via *http.Client) domibus.Client {
	return domibus.Client{URL: g.URL, Username: g.Username, Password: g.Password, HTTP: via, Limit: maxEnvelopeBytes}
}

func prepareEvidence(dir string, sites Sites) (EvidenceEntry, error) {
	file := filepath.Join(dir, "domibus.password")
	if err := ensureFile(file, []byte(rand.Text())); err != nil {
		return EvidenceEntry{}, err
	}
	password, err := config.Path(file).Secret()
	gateway := func(country string) GatewayEntry {
		return GatewayEntry{abroad.AccessPoint(country), sites.Platform + gatewaysPath + country + "/services/wsplugin", "plugin", password}
	}
	return EvidenceEntry{
		Gateway: gateway("LT"), Abroad: gateway("EE"), Spare: gateway("LV"),
		PortalURL: sites.Service + abroadPath, PushURL: sites.Platform + topology.DomibusPushPath,
	}, err
}

func addEDelivery(mux *pages) error {
	own := mux.Evidence.Gateway
	mux.gateway = mux.addGateway("domibus", own, accesspoint.Options{
		PushURL: mux.Evidence.PushURL, PushUsername: pushUsername, PushPassword: own.Password, HTTP: mux.via,
	})
	mux.addGateway("", mux.Evidence.Spare, accesspoint.Options{})
	return nil
}

// addGateway serves a gateway. It can be told to fail if it has a peer's name.
func (p *pages) addGateway(peer string, g GatewayEntry, opts accesspoint.Options) *accesspoint.Gateway {
	opts.Party, opts.Username, opts.Password = g.Party, g.Username, g.Password
	gateway := p.network.Gateway(opts)
	var handler http.Handler = gateway
	if peer != "" {
		handler = p.troubled(peer, gateway.ServeHTTP)
	}
	p.Handle(g.URL[len(p.URL):], http.MaxBytesHandler(handler, maxEnvelopeBytes))
	return gateway
}
