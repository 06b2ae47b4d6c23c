package gateway

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httputil"
	"sync"

	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/telemetry"
	"github.com/vartai-gateway/vartai/shared/topology"
)

// passedHeaders are all that a function sees of a caller's headers. So no ce-*, forwarding,
// tracing or Knative header can be forged from outside.
var passedHeaders = []string{"Accept", "Content-Type", "Cookie", "Origin", "Referer", "Sec-Fetch-Dest", "Sec-Fetch-Site"}

func newProxy(app *host.App, function topology.Function) http.Handler {
	target, passed := app.URL(function.URLVariable()), passedHeaders
	if function.FromServers {
		passed = append([]string{"Authorization"}, passed...)
	}
	return &httputil.ReverseProxy{
		Transport:  app.Cluster,
		BufferPool: &buffers{},
		ErrorLog:   slog.NewLogLogger(app.Log.Handler(), slog.LevelWarn),
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(target) // also rewrites Host, by which Knative routes
			r.Out.Header = http.Header{host.RequestIDHeader: {telemetry.RequestID(r.In.Context())}}
			if parent := telemetry.TraceParent(r.In.Context()); parent != "" {
				r.Out.Header.Set(telemetry.TraceHeader, parent)
			}
			if function.Admin {
				r.Out.Header.Set(host.ClientAddressHeader, clientAddress(r.In, app.Config.TrustedProxies).String())
			}
			for _, name := range passed {
				if values := r.In.Header[name]; values != nil {
					r.Out.Header[name] = values
				}
			}
		},
		// Knative's own proxies answer in plain text when a function cannot be reached.
		ModifyResponse: func(r *http.Response) error {
			if r.StatusCode >= http.StatusBadGateway && r.Header.Get("Retry-After") == "" {
				return fmt.Errorf("the way there answered %d", r.StatusCode)
			}
			return nil
		},
		ErrorHandler: func(w http.ResponseWriter, r *http.Request, err error) {
			app.Fail(w, r, fault.Unavailable.Because(fmt.Errorf("reaching %s: %w", function.Name, err)))
		},
	}
}

// buffers saves the proxy from allocating 32 KiB for each response.
type buffers struct{ pool sync.Pool }

const bufferSize = 8 << 10

func (b *buffers) Get() []byte {
	if buffer, ok := b.pool.Get().(*[bufferSize]byte); ok {
		return buffer[:]
	}
	return make([]byte, bufferSize)
}

func (b *buffers) Put(buffer []byte) { b.pool.Put((*[bufferSize]byte)(buffer)) }
