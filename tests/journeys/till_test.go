package journeys

import (
	"context"
	"crypto/rand"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// till is a platform with a service that takes fees, on a server of its own.
type till struct {
	*rig.Platform
	service *client.Client
	server  *httptest.Server

	mu   sync.Mutex
	told map[string][]client.PaymentResult
	// instead answers in the service's place, if it is set.
	instead http.HandlerFunc
}

func newTill(t *testing.T, opts rig.Options) *till {
	t.Parallel()
	k := &till{Platform: rig.Start(t, opts), told: map[string][]client.PaymentResult{}}
	k.service = k.ClientOf(k.Payments.PID, "service")
	record := k.service.PaymentHandler(func(_ context.Context, r client.PaymentResult) error {
		k.mu.Lock()
		defer k.mu.Unlock()
		k.told[r.Correlation] = append(k.told[r.Correlation], r)
		return nil
	})
	k.server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		k.mu.Lock()
		handler := k.instead
		k.mu.Unlock()
		if handler == nil {
			handler = record.ServeHTTP
		}
		handler(w, r)
	}))
	t.Cleanup(k.server.Close)
	return k
}

func (k *till) answerWith(handler http.HandlerFunc) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.instead = handler
}

func (k *till) order() client.Payment {
	return client.Payment{
		SenderID: "188600000", ReturnURL: k.Payments.ReturnURL, WebServiceURL: k.server.URL, Cents: 1250, Language: "en",
		Message: "Rinkliava už leidimą", Correlation: rand.Text(), Date: time.Now(),
	}
}

func (k *till) sweep() {
	k.Runtime.Broker.Wait()
	k.Runtime.Tick(topology.PaymentNotify, topology.Sweep)
}

// payer is one person's way through one payment.
type payer struct {
	*rig.Browser
	till     *till
	order    client.Payment
	id, page string
	// asked is what the last bank was sent.
	asked browse.Form
}

func (k *till) open(order client.Payment) *payer {
	k.T.Helper()
	form, err := k.service.PaymentForm(order)
	require.NoError(k.T, err)
	b := k.Browser().Submit(browse.Form(form))
	return &payer{Browser: b, till: k, order: order, id: b.TextOf("payment-id"), page: b.URL.String()}
}

func (y *payer) choose(bank string) *payer {
	y.asked = y.Open(y.page).Press("provider", bank).Form("", "")
	return y
}

// reply signs a reply to what was asked, as a standard bank would, with changes.
func (y *payer) reply(service banklink.Service, changes banklink.Fields) browse.Form {
	bank, request := merchant.Presets["standard"], banklink.Fields{}
	bank.BankID = y.till.Payments.Bank.Code
	for name := range y.asked.Fields {
		request[name] = y.asked.Fields.Get(name)
	}
	fields := bank.PaymentReplyFields(request, "77", "Ūla Bandymaitė", y.till.Now())
	for name, value := range changes {
		fields[name] = value
	}
	form, err := bank.Sign(service, fields, rig.Key("bank"))
	require.NoError(y.till.T, err)
	return browse.Form{Action: request["VK_RETURN"], Fields: form}
}

// call sends a reply from the bank's server, and returns the status.
func (k *till) call(reply browse.Form) int {
	u, err := url.Parse(reply.Action)
	require.NoError(k.T, err)
	return k.Post(u.Path, http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, []byte(reply.Fields.Encode()+"&VK_AUTO=Y")).Status
}

func (y *payer) stored() paymentstore.Payment {
	y.till.Runtime.Broker.Wait()
	p, err := y.till.SQL().Payment(y.till.T.Context(), y.id)
	require.NoError(y.till.T, err)
	return p
}

func (y *payer) results() []client.PaymentResult {
	y.till.sweep()
	y.till.mu.Lock()
	defer y.till.mu.Unlock()
	return slices.Clone(y.till.told[y.order.Correlation])
}

// is requires a state, and all that the service's server has been told so far.
func (y *payer) is(state payment.State, told ...client.PaymentState) {
	y.till.T.Helper()
	var states []client.PaymentState
	for _, r := range y.results() {
		states = append(states, r.State)
	}
	require.Equal(y.till.T, told, states)
	require.Equal(y.till.T, state, y.stored().State)
}
