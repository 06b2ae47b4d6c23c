// Package gateway is the one public function. It applies the limits and passes each request to
// the function that the table names for its path or, for SOAP, for the child of its Body.
package gateway

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"net/http"
	"slices"

	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/ratelimit"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
	"github.com/vartai-gateway/vartai/shared/wire/soap"
)

// New returns the function.
func New() *host.Function { return host.New(topology.Gateway, assemble) }

type gateway struct {
	app             *host.App
	browsers, calls *ratelimit.Limiter
	byMessage       map[xml.Name]http.Handler
}

func assemble(app *host.App) {
	redis := host.Connect(app, topology.Redis, redisstore.Open)
	g := &gateway{
		app:       app,
		browsers:  ratelimit.New(redis, app.Now, "browser address", app.Config.Limits.BrowserRate),
		calls:     ratelimit.New(redis, app.Now, "calling address", app.Config.Limits.ServiceRate),
		byMessage: map[xml.Name]http.Handler{},
	}
	app.Get(topology.AssetsPath, web.ServeAsset)
	for _, path := range topology.SOAPPaths {
		app.Forward("POST "+path, g.forward(g.calls, g.byBody))
	}
	lanes := map[topology.Lane]*lane{}
	for _, function := range topology.Functions {
		if !function.BehindGateway() || !app.Config.Deploys(function) {
			continue
		}
		if lanes[function.Lane] == nil {
			lanes[function.Lane] = &lane{app: app}
		}
		way, proxy := lanes[function.Lane], newProxy(app, function)
		for _, path := range function.Routes {
			limiter := g.browsers
			if function.FromServers && !slices.Contains(function.SlowRoutes, path) {
				limiter = g.calls
			}
			upstream := way.to(proxy, slices.Contains(topology.StartPaths, path))
			app.Forward(path, g.forward(limiter, func(*http.Request, []byte) (http.Handler, error) { return upstream, nil }))
		}
		for _, call := range function.Calls {
			g.byMessage[call.Message] = way.to(proxy, call == topology.InitAuthentication)
		}
	}
}

// router chooses the function for a request.
type router func(r *http.Request, body []byte) (http.Handler, error)

func (g *gateway) forward(limiter *ratelimit.Limiter, route router) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		upstream, err := g.admit(r, limiter, route)
		if err != nil {
			g.app.Fail(w, r, err)
			return
		}
		upstream.ServeHTTP(w, r)
	}
}

// admit reads the whole body first, so that a slow or oversize request never reaches a function.
func (g *gateway) admit(r *http.Request, limiter *ratelimit.Limiter, route router) (http.Handler, error) {
	// If the counter is down the request goes on: the function knows whether it can answer.
	if err := limiter.Allow(r.Context(), clientNetwork(r, g.app.Config.TrustedProxies)); errors.Is(err, fault.TooMany) {
		return nil, err
	}
	body, err := g.app.ReadBody(r)
	if err != nil {
		return nil, err
	}
	r.Body, r.ContentLength, r.TransferEncoding = io.NopCloser(bytes.NewReader(body)), int64(len(body)), nil
	return route(r, body)
}

func (g *gateway) byBody(r *http.Request, body []byte) (http.Handler, error) {
	name, err := soap.Peek(body, soap.Options(r.Header.Get("Content-Type"), g.app.Config.Limits.XMLDepth))
	if err != nil {
		return nil, fault.InvalidXML.Saying(err.Error())
	}
	upstream, ok := g.byMessage[name]
	if !ok {
		return nil, host.UnknownOperation(name)
	}
	return upstream, nil
}
