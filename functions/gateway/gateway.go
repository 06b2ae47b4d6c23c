// Package gateway is the one public function. It applies the limits and passes each request to
// the function that the table names for its path or, for SOAP, for the child of its Body.
package gateway

import (
	"cmp"
	"encoding/xml"
	"errors"
	"net/http"
	"net/netip"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
)

// New returns the function.
func New() *host.Function { return host.New(topology.Gateway, assemble) }

type gateway struct {
	app             *host.App
	addresses       *addresses
	browsers, calls *ratelimit.Limiter
	byMessage       map[xml.Name]way
	memory          memory
}

// way is how a request reaches its function.
type way struct {
	proxy *proxy
	lane  *lane
	// starts is true if the request begins a journey.
	starts bool
	// harmless is true of a POST that changes nothing, and so can do without its reply.
	harmless bool
}

func assemble(app *host.App) {
	redis := host.Connect(app, topology.Redis, redisstore.Open)
	g := &gateway{
		app:       app,
		addresses: newAddresses(app),
		browsers:  ratelimit.New(redis, app.Now, "browser address", app.Config.Limits.BrowserRate),
		calls:     ratelimit.New(redis, app.Now, "calling address", app.Config.Limits.ServiceRate),
		byMessage: map[xml.Name]way{},
		memory:    memory{maxOpen: app.Config.Limits.RequestsAtOnce, accounts: map[string]*account{}},
	}
	app.Get(topology.AssetsPath, web.ServeAsset)
	app.Get(topology.AddressPath, g.addresses.tell)
	for _, path := range topology.SOAPPaths {
		app.Forward("POST "+path, g.forward(g.calls, g.byBody))
	}
	lanes := map[topology.Lane]*lane{}
	for _, function := range topology.Functions {
		if !function.BehindGateway() || !app.Config.Deploys(function) {
			continue
		}
		if lanes[function.Lane] == nil {
			lanes[function.Lane] = newLane(app.Config.Limits.RequestsAtOnce)
		}
		lane, proxy := lanes[function.Lane], newProxy(app, function)
		for _, path := range function.Routes {
			limiter := g.browsers
			if function.FromServers && !slices.Contains(function.SlowRoutes, path) {
				limiter = g.calls
			}
			to := way{proxy: proxy, lane: lane, starts: slices.Contains(topology.StartPaths, path)}
			app.Forward(path, g.forward(limiter, func(*http.Request, []byte) (way, error) { return to, nil }))
		}
		for _, call := range function.Calls {
			g.byMessage[call.Message] = way{proxy: proxy, lane: lane, starts: call == topology.InitAuthentication, harmless: call == topology.Echo}
		}
	}
}

// router chooses the function for a request.
type router func(r *http.Request, body []byte) (way, error)

func (g *gateway) forward(limiter *ratelimit.Limiter, route router) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := g.pass(w, r, limiter, route); err != nil {
			g.app.Fail(w, r, err)
		}
	}
}

// pass reads the whole body before it takes a slot, and the reply before it gives that up. So a
// caller who is slow to send or to read holds no slot and no function, only counted memory.
func (g *gateway) pass(w http.ResponseWriter, r *http.Request, limiter *ratelimit.Limiter, route router) error {
	client := g.addresses.of(r)
	caller := web.Network(client)
	// If the counter is down the request goes on: the function knows whether it can answer.
	if err := limiter.Allow(r.Context(), caller); errors.Is(err, fault.TooMany) {
		return err
	}
	held, err := g.memory.open(caller)
	if err != nil {
		return err
	}
	defer held.close()
	reply, err := g.ask(r, client, held, route)
	if err != nil {
		return err
	}
	defer reply.close()
	reply.send(w)
	return nil
}

func (g *gateway) ask(r *http.Request, client netip.Addr, held *hold, route router) (*reply, error) {
	counted := &countedBody{ReadCloser: r.Body, hold: held, size: sizeOf(r.Header) + config.Size(len(r.RequestURI))}
	if err := held.resize(counted.size); err != nil {
		return nil, err
	}
	r.Body = counted
	body, err := g.app.ReadBody(r)
	if err != nil {
		return nil, cmp.Or(counted.refusal, err)
	}
	to, err := route(r, body)
	if err != nil {
		return nil, err
	}
	leave, err := to.lane.enter(r.Context(), web.Network(client), to.starts)
	if err != nil {
		return nil, err
	}
	defer leave()
	reply, err := to.proxy.ask(r, client, body)
	if err != nil {
		return nil, err
	}
	// The reply to another POST is sent in any case: it may be the only one there will be, as a packet's is.
	if err := held.resize(reply.size()); err != nil && (r.Method != http.MethodPost || to.harmless) {
		reply.close()
		return nil, err
	}
	return reply, nil
}

func (g *gateway) byBody(r *http.Request, body []byte) (way, error) {
	name, err := soap.Peek(body, soap.Options(r.Header.Get("Content-Type"), g.app.Config.Limits.XMLDepth))
	if err != nil {
		return way{}, fault.InvalidXML.Saying(err.Error())
	}
	to, ok := g.byMessage[name]
	if !ok {
		return way{}, host.UnknownOperation(name)
	}
	return to, nil
}
