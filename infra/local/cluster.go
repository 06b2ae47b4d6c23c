package local

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"

	datapickup "github.com/vartai-gateway/vartai/functions/data-pickup"
	"github.com/vartai-gateway/vartai/functions/gateway"
	providercallback "github.com/vartai-gateway/vartai/functions/provider-callback"
	signin "github.com/vartai-gateway/vartai/functions/sign-in"
	ticketissue "github.com/vartai-gateway/vartai/functions/ticket-issue"
	"github.com/vartai-gateway/vartai/shared/host"
)

// cluster holds the functions by name, and carries requests to http://<name> without a network.
type cluster map[string]*host.Function

func newCluster() cluster {
	c := cluster{}
	for _, f := range []*host.Function{gateway.New(), ticketissue.New(), signin.New(), providercallback.New(), datapickup.New()} {
		c[f.Name] = f
	}
	return c
}

func (c cluster) RoundTrip(r *http.Request) (*http.Response, error) {
	f, ok := c[r.URL.Host]
	if !ok {
		return nil, fmt.Errorf("no function is called %s", r.URL.Host)
	}
	return direct{http.HandlerFunc(f.Handle)}.RoundTrip(r)
}

func (c cluster) ready(ctx context.Context) bool {
	for _, f := range c {
		if ready, _ := f.Ready(ctx); !ready {
			return false
		}
	}
	return true
}

// direct hands a client's request to a handler.
type direct struct{ http.Handler }

func (d direct) RoundTrip(r *http.Request) (*http.Response, error) {
	incoming := r.WithContext(r.Context())
	if incoming.Body == nil {
		incoming.Body = http.NoBody
	}
	defer incoming.Body.Close()
	recorder := httptest.NewRecorder()
	d.ServeHTTP(recorder, incoming)
	return recorder.Result(), nil
}
