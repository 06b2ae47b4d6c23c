//go:build full

package faults

import (
	"errors"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/shared/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	publicURL       = "https://vartai.example"
	commissionCents = 29

	fleetConfig = `public_url: ` + publicURL + `
keys: {signing: [{id: a, certificate: platform.crt, key: platform.key}], sealing: [{id: a, key: sealing.key}]}
payment_banks:
  - {id: bank, name: {en: Bank}, url: "https://bank.example/pay", code: BANK, client_id: VARTAI, commission: 0.29, key: platform.key, certificates: [bank.crt]}
payment_contracts:
  - {pid: PAY1, name: {en: Fees}, certificates: [service.crt], allowed_hosts: ["SERVICE"], receiver: {name: Treasury, iban: LT029999900000000001}}
`
)

var paymentFunctions = []topology.Function{topology.PaymentStart, topology.PaymentCallback, topology.PaymentNotify}

// fleet is two processes of each payment function, in strict mode, and a broker that misbehaves.
// It is the transport that reaches them, in the gateway's place.
type fleet struct {
	database  string
	processes []*rig.Process
	addresses map[string][]string
	broker    *broker.Broker
	// Without keep-alives, a broken connection is a request that was under way.
	transport http.Transport

	mu sync.Mutex
	// cut counts, by function, the requests that a kill broke off.
	cut map[string]int
	// These count by event id.
	published, offered, handled map[string]int
}

func startFleet(t *testing.T, serviceHost string, chaos broker.Chaos) *fleet {
	f := &fleet{
		database: rig.Postgres(t).URL, addresses: map[string][]string{}, transport: http.Transport{DisableKeepAlives: true},
		cut: map[string]int{}, published: map[string]int{}, offered: map[string]int{}, handled: map[string]int{},
	}
	_, err := migrate.Up(t.Context(), f.database)
	require.NoError(t, err)
	notify := publicURL + topology.EventsPath
	f.broker = broker.New(broker.Config{
		Transport: f, Chaos: chaos, Delivery: broker.Delivery{Retry: 1, BackoffDelay: 50 * time.Millisecond},
		Triggers: []broker.Trigger{
			{Filter: map[string]string{"type": string(events.PaymentChanged)}, Subscriber: notify},
			{Filter: map[string]string{"type": string(events.TickType)}, Subscriber: notify},
		},
	})
	sink := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.broker.ServeHTTP(w, r)
		f.count(f.published, r.Header.Get("Ce-Id"))
	}))
	t.Cleanup(sink.Close)

	dir := rig.DataDir(t, rig.Options{Files: map[string][]byte{
		"config.yaml": []byte(strings.Replace(fleetConfig, "SERVICE", serviceHost, 1)), "ca.pem": rig.LoopbackTLS().Certificate,
	}})
	for _, function := range paymentFunctions {
		binary := rig.Build(t, "./functions/"+function.Name+"/cmd")
		for range 2 {
			address := rig.FreeAddress(t)
			process := &rig.Process{T: t, Ready: rig.Answers("http://" + address + topology.ReadinessPath), Command: func() *exec.Cmd {
				return &exec.Cmd{Path: binary, Env: []string{
					"LISTEN_ADDRESS=" + address, "VARTAI_CONFIG=" + filepath.Join(dir, "config.yaml"), "SSL_CERT_FILE=" + filepath.Join(dir, "ca.pem"),
					"VARTAI_DATABASE_URL=" + f.database, "K_SINK=" + sink.URL,
				}}
			}}
			process.Start()
			f.processes, f.addresses[function.Name] = append(f.processes, process), append(f.addresses[function.Name], address)
		}
	}
	t.Cleanup(func() { _ = f.broker.Close() })
	// Ten times as often as in a cluster, so that sweeps race with the events and with each other.
	require.NoError(t, f.broker.Schedule(broker.Ping{Name: "sweep", Schedule: "* * * * * *", Data: `{"job":"` + topology.Sweep.Name + `"}`}))
	return f
}

// RoundTrip sends a request to either process of its function, whether or not that is up.
func (f *fleet) RoundTrip(r *http.Request) (*http.Response, error) {
	function := topology.PaymentStart.Name
	switch r.URL.Path {
	case topology.EventsPath:
		function = topology.PaymentNotify.Name
	case topology.Fill(topology.PaymentCallbackPath, "bank"):
		function = topology.PaymentCallback.Name
	}
	inside, event := r.Clone(r.Context()), r.Header.Get("Ce-Id")
	inside.URL.Scheme, inside.URL.Host = "http", f.addresses[function][rand.N(2)]
	f.count(f.offered, event)
	response, err := f.transport.RoundTrip(inside)
	if err != nil {
		if !errors.Is(err, syscall.ECONNREFUSED) {
			f.count(f.cut, function)
		}
		return nil, err
	}
	if response.Request = r; response.StatusCode == http.StatusNoContent {
		f.count(f.handled, event)
	}
	return response, nil
}

func (f *fleet) count(counts map[string]int, key string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	counts[key]++
}

// requireTrouble checks that the faults did strike.
func (f *fleet) requireTrouble(t *testing.T) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var dropped, doubled int
	for id := range f.published {
		if f.offered[id] == 0 {
			dropped++
		} else if f.handled[id] > 1 {
			doubled++
		}
	}
	t.Logf("requests cut by a kill: %v; of %d events, %d were dropped and %d handled twice", f.cut, len(f.published), dropped, doubled)
	require.Greater(t, dropped, len(f.published)/10)
	require.Greater(t, doubled, len(f.published)/10)
	for _, function := range paymentFunctions {
		require.Positive(t, f.cut[function.Name], "no kill caught %s at work", function.Name)
	}
}
