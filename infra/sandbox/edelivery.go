package sandbox

import (
	"context"
	"crypto/rand"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/vartai-gateway/vartai/infra/sandbox/abroad"
	"github.com/vartai-gateway/vartai/infra/sandbox/accesspoint"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// MessagesPath serves what the network has carried, under CONVERSATION/NUMBER/PART. Numbers start
// at 0, and the part may be "header".
const MessagesPath = StartPath + "messages/"

const (
	gatewaysPath = StartPath + "domibus/"
	pushUsername = "domibus"
	// maxEnvelopeBytes leaves room for the largest message in base64.
	maxEnvelopeBytes = 128 << 20
)

// EvidenceEntry describes the simulated eDelivery network.
type EvidenceEntry struct {
	// Gateway is the platform's own. Spare is for your own client.
	Gateway GatewayEntry `json:"gateway"`
	Spare   GatewayEntry `json:"spare_gateway"`
	// PortalURL is the foreign portal's, and ProviderURL the foreign providers'.
	ProviderURL string `json:"foreign_provider_url"`
	PortalURL   string `json:"foreign_portal_url"`
	PushURL     string `json:"push_url"`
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
	return EvidenceEntry{
		Gateway: gatewayOf("LT", sites.Platform, password), Spare: gatewayOf("LV", sites.Platform, password),
		PortalURL: sites.Service + abroadPath, ProviderURL: sites.Bank + ProviderPath, PushURL: sites.Platform + topology.DomibusPushPath,
	}, err
}

func gatewayOf(country, site, password string) GatewayEntry {
	return GatewayEntry{abroad.AccessPoint(country), site + gatewaysPath + country + "/services/wsplugin", "plugin", password}
}

func addEDelivery(mux *pages) error {
	own := mux.Evidence.Gateway
	mux.gateway = mux.addGateway("domibus", own, accesspoint.Options{
		PushURL: mux.Evidence.PushURL, PushUsername: pushUsername, PushPassword: own.Password, HTTP: mux.via,
	})
	mux.addGateway("", mux.Evidence.Spare, accesspoint.Options{})
	mux.page("GET "+MessagesPath+"{conversation}/{message}/{part}", mux.showMessage)

	portal := addAbroad(mux, gatewayOf("EE", mux.URL, own.Password))
	provider, err := addProvider(mux)
	for _, country := range []string{"DE", "EE", "ES", "FI"} {
		entry := gatewayOf(country, mux.URL, own.Password)
		gateway := entry.Client(mux.via)
		mux.addGateway("", entry, accesspoint.Options{Push: collecting(gateway, func(ctx context.Context, m ebms.Message) {
			if m.Action == ebms.Request {
				_ = provider.receive(ctx, gateway, m) // Lithuania then sees a time-out, as it would in life
			} else {
				portal.receive(ctx, m)
			}
		})})
	}
	return err
}

// collecting returns a backend that takes each message which a push announces.
func collecting(gateway domibus.Client, receive func(context.Context, ebms.Message)) func(context.Context, domibus.Push) {
	return func(ctx context.Context, push domibus.Push) {
		if push.Kind != domibus.Received {
			return
		}
		for _, id := range push.MessageIDs {
			if m, err := gateway.Retrieve(ctx, id); err == nil && gateway.MarkDownloaded(ctx, id) == nil {
				receive(ctx, m)
			}
		}
	}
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

func (p *pages) showMessage(v *web.Visit) error {
	carried := slices.DeleteFunc(p.network.Log(), func(e accesspoint.Entry) bool { return e.Conversation != v.Request.PathValue("conversation") })
	n, err := strconv.Atoi(v.Request.PathValue("message"))
	if err != nil || n < 0 || n >= len(carried) {
		return fault.NotFound
	}
	message := carried[n].Message
	switch i, err := strconv.Atoi(v.Request.PathValue("part")); {
	case v.Request.PathValue("part") == "header":
		return v.ShowDocument("header", "application/xml", xmldoc.Write(message.Element()))
	case err != nil || i < 0 || i >= len(message.Parts):
		return fault.NotFound
	case message.Parts[i].MediaType == ebms.BodyType:
		return v.ShowDocument("body", "application/xml", message.Parts[i].Data)
	default:
		return v.ShowDocument("document", message.Parts[i].MediaType, message.Parts[i].Data)
	}
}
