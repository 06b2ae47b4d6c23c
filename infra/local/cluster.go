package local

import (
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/vartai-gateway/vartai/functions/admin"
	datapickup "github.com/vartai-gateway/vartai/functions/data-pickup"
	evidenceapi "github.com/vartai-gateway/vartai/functions/evidence-api"
	evidenceinbox "github.com/vartai-gateway/vartai/functions/evidence-inbox"
	evidencepreview "github.com/vartai-gateway/vartai/functions/evidence-preview"
	evidenceprovide "github.com/vartai-gateway/vartai/functions/evidence-provide"
	evidencerequest "github.com/vartai-gateway/vartai/functions/evidence-request"
	evidencesend "github.com/vartai-gateway/vartai/functions/evidence-send"
	evidencetimeout "github.com/vartai-gateway/vartai/functions/evidence-timeout"
	evidencetransform "github.com/vartai-gateway/vartai/functions/evidence-transform"
	"github.com/vartai-gateway/vartai/functions/gateway"
	"github.com/vartai-gateway/vartai/functions/housekeeping"
	"github.com/vartai-gateway/vartai/functions/openid"
	paymentcallback "github.com/vartai-gateway/vartai/functions/payment-callback"
	paymentnotify "github.com/vartai-gateway/vartai/functions/payment-notify"
	paymentstart "github.com/vartai-gateway/vartai/functions/payment-start"
	providercallback "github.com/vartai-gateway/vartai/functions/provider-callback"
	signinpages "github.com/vartai-gateway/vartai/functions/sign-in"
	ssorestore "github.com/vartai-gateway/vartai/functions/sso-restore"
	ticketissue "github.com/vartai-gateway/vartai/functions/ticket-issue"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

// brokerHost is the broker's name in the cluster.
const brokerHost = "broker"

// Functions returns the code of every row in the function table.
func Functions() []*host.Function {
	return []*host.Function{
		gateway.New(), ticketissue.New(), signinpages.New(), providercallback.New(), datapickup.New(), ssorestore.New(), openid.New(),
		paymentstart.New(), paymentcallback.New(), paymentnotify.New(),
		evidenceapi.New(), evidencerequest.New(),
		evidenceinbox.New(), evidenceprovide.New(), evidencetransform.New(),
		evidencepreview.New(), evidencesend.New(), evidencetimeout.New(), housekeeping.New(),
		admin.New(),
	}
}

// cluster carries requests for http://<name> to a handler, without a network.
type cluster map[string]http.Handler

func (c cluster) RoundTrip(r *http.Request) (*http.Response, error) {
	handler, ok := c[r.URL.Host]
	if !ok {
		return nil, fmt.Errorf("nothing is called %s", r.URL.Host)
	}
	return direct{handler}.RoundTrip(r)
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
	if err := r.Context().Err(); err != nil {
		return nil, err
	}
	return recorder.Result(), nil
}

// outside carries the functions' calls to partners: straight to the sandbox's, and over the
// network to any that the user has configured.
type outside struct {
	runtime http.Handler
	sites   sandbox.Sites
}

func (o outside) RoundTrip(r *http.Request) (*http.Response, error) {
	if origin := r.URL.Scheme + "://" + r.URL.Host; origin == o.sites.Platform || origin == o.sites.Service || origin == o.sites.Bank {
		return direct{o.runtime}.RoundTrip(r)
	}
	return http.DefaultTransport.RoundTrip(r)
}
