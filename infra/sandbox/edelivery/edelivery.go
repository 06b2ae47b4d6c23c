// Package edelivery simulates the eDelivery network, and other member states' portal and providers.
package edelivery

import (
	"context"
	"crypto/rand"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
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
const MessagesPath = sandbox.StartPath + "messages/"

const (
	gatewaysPath = sandbox.StartPath + "domibus/"
	pushUsername = "domibus"
)

// Prepare makes the gateways' password.
func Prepare(dir string, sites sandbox.Sites) (sandbox.EvidenceEntry, error) {
	file := filepath.Join(dir, "domibus.password")
	if err := sandbox.EnsureFile(file, []byte(rand.Text())); err != nil {
		return sandbox.EvidenceEntry{}, err
	}
	password, err := config.Path(file).Secret()
	return sandbox.EvidenceEntry{
		Gateway: gatewayOf("LT", sites.Platform, password), Spare: gatewayOf("LV", sites.Platform, password),
		PortalURL: sites.Service + abroadPath, ProviderURL: sites.Bank + ProviderPath, PushURL: sites.Platform + topology.DomibusPushPath,
	}, err
}

func gatewayOf(country, site, password string) sandbox.GatewayEntry {
	return sandbox.GatewayEntry{
		Party: abroad.AccessPoint(country), URL: site + gatewaysPath + country + "/services/wsplugin", Username: "plugin", Password: password,
	}
}

// Add serves every country's gateway, with the foreign portal and providers behind them.
func Add(mux *sandbox.Server) error {
	own := mux.Evidence.Gateway
	mux.Gateway = addGateway(mux, "domibus", own, accesspoint.Options{
		PushURL: mux.Evidence.PushURL, PushUsername: pushUsername, PushPassword: own.Password, HTTP: mux.HTTP,
	})
	addGateway(mux, "", mux.Evidence.Spare, accesspoint.Options{})
	mux.Page("GET "+MessagesPath+"{conversation}/{message}/{part}", func(v *web.Visit) error { return showMessage(mux, v) })

	portal := addAbroad(mux, gatewayOf("EE", mux.URL, own.Password))
	provider, err := addProvider(mux)
	for _, country := range []string{"DE", "EE", "ES", "FI"} {
		entry := gatewayOf(country, mux.URL, own.Password)
		gateway := entry.Client(mux.HTTP)
		addGateway(mux, "", entry, accesspoint.Options{Push: collecting(gateway, func(ctx context.Context, m ebms.Message) {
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
func addGateway(p *sandbox.Server, peer string, g sandbox.GatewayEntry, opts accesspoint.Options) *accesspoint.Gateway {
	opts.Party, opts.Username, opts.Password = g.Party, g.Username, g.Password
	gateway := p.Network.Gateway(opts)
	var handler http.Handler = gateway
	if peer != "" {
		handler = p.Troubled(peer, gateway.ServeHTTP)
	}
	p.Handle(g.URL[len(p.URL):], http.MaxBytesHandler(handler, sandbox.MaxEnvelopeBytes))
	return gateway
}

func showMessage(p *sandbox.Server, v *web.Visit) error {
	carried := slices.DeleteFunc(p.Network.Log(), func(e accesspoint.Entry) bool {
		return e.Conversation != v.Request.PathValue("conversation")
	})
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
