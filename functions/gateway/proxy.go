package gateway

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"net/netip"
	"net/url"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// passedHeaders are all that a function sees of a caller's headers. So no ce-*, forwarding,
// tracing or Knative header can be forged from outside.
var passedHeaders = []string{"Accept", "Content-Type", "Cookie", "Origin", "Referer", "Sec-Fetch-Dest", "Sec-Fetch-Site", "User-Agent"}

// ownHeaders are a reply's that concern only its own connection.
var ownHeaders = []string{"Connection", "Keep-Alive", "Trailer", "Transfer-Encoding", "Upgrade"}

// heldReply is as much of a reply as the gateway reads ahead. Only a document or an export is
// longer, and only someone who has proved themselves gets one.
const heldReply = 2 * config.MiB

// proxy asks one function.
type proxy struct {
	name      string
	target    *url.URL
	passed    []string
	transport http.RoundTripper
}

func newProxy(app *host.App, function topology.Function) *proxy {
	p := &proxy{function.Name, app.URL(function.URLVariable()), passedHeaders, app.Cluster}
	if function.FromServers {
		p.passed = append([]string{"Authorization"}, p.passed...)
	}
	return p
}

// ask returns a reply that the caller must close.
func (p *proxy) ask(in *http.Request, client netip.Addr, body []byte) (*reply, error) {
	reply, err := p.call(in, client, body)
	if err != nil {
		return nil, fault.Unavailable.Because(fmt.Errorf("reaching %s: %w", p.name, err))
	}
	return reply, nil
}

func (p *proxy) call(in *http.Request, client netip.Addr, body []byte) (*reply, error) {
	out, err := http.NewRequestWithContext(in.Context(), in.Method, "", bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	out.URL = new(*in.URL)
	if query, err := url.ParseQuery(in.URL.RawQuery); err != nil { // a pair that cannot be read is dropped
		out.URL.RawQuery = query.Encode()
	}
	(&httputil.ProxyRequest{In: in, Out: out}).SetURL(p.target) // Knative routes by the host
	out.Header = http.Header{
		host.RequestIDHeader: {telemetry.RequestID(in.Context())}, web.ClientAddressHeader: {client.String()}, "User-Agent": {""},
	}
	if parent := telemetry.TraceParent(in.Context()); parent != "" {
		out.Header.Set(telemetry.TraceHeader, parent)
	}
	for _, name := range p.passed {
		if values := in.Header[name]; values != nil {
			out.Header[name] = values
		}
	}
	response, err := p.transport.RoundTrip(out) //nolint:bodyclose // the reply owns it
	if err != nil {
		return nil, err
	}
	r := &reply{response: response}
	// Knative's own proxies answer in plain text when a function cannot be reached.
	if response.StatusCode >= http.StatusBadGateway && response.Header.Get("Retry-After") == "" {
		err = fmt.Errorf("the way there answered %d", response.StatusCode)
	} else {
		r.start.Grow(int(min(max(response.ContentLength, 0), int64(heldReply))) + bytes.MinRead)
		_, err = r.start.ReadFrom(io.LimitReader(response.Body, int64(heldReply)))
	}
	if err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

// reply is a function's, read as far as heldReply.
type reply struct {
	response *http.Response
	start    bytes.Buffer
}

func (r *reply) size() config.Size { return sizeOf(r.response.Header) + config.Size(r.start.Len()) }

func (r *reply) close() { _ = r.response.Body.Close() }

// send breaks the connection if the reply cannot be finished, so that a part never passes for the whole.
func (r *reply) send(w http.ResponseWriter) {
	for name, values := range r.response.Header {
		if !slices.Contains(ownHeaders, name) {
			w.Header()[name] = append(w.Header()[name], values...)
		}
	}
	w.WriteHeader(r.response.StatusCode)
	isCut := config.Size(r.start.Len()) == heldReply
	_, err := r.start.WriteTo(w)
	if err == nil && isCut {
		_, err = io.Copy(w, r.response.Body)
	}
	if err != nil {
		panic(http.ErrAbortHandler)
	}
}
