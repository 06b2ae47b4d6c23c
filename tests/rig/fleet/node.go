package fleet

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	shipped "github.com/vartai-gateway/vartai/catalogue"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/infra/sandbox/inbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/peers"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// The time-outs are the longest allowed, and the timers hours, so that none runs out on a busy machine.
const nodeConfig = `public_url: %[1]s
registers: {url: %[2]q}
lifetimes: {partner_call: 15s, evidence_answer: 6h, preview_link: 6h, preview: 6h, evidence_request: 6h, portal_documents: 6h}
limits: {portal_requests_per_minute: 1000000}
evidence:
  access_point: {id: %[3]q, type: %[4]q}
  domibus: {url: %[5]q, username: %[6]q, password: domibus.password, push_username: domibus, push_password: domibus.password}
  operator: {code: "188600000", name: {en: Ministry of Examples}}
  data_service_origins: [%[1]q]
  transformations: {deadline: 14s}
  common_services: %[7]s
banks: [{id: %[8]q, name: {en: Bank}, protocol: bank-01, code: %[9]q, login_url: %[10]q, certificates: [bank.crt]}]
`

// Timers is longer than a node's longest run of timers: that of a query, and then of its retrieval.
const Timers = 13 * time.Hour

// Providers are the functions that provide evidence.
var Providers = []topology.Function{
	topology.EvidenceInbox, topology.EvidenceProvide, topology.EvidenceTransform, topology.EvidencePreview, topology.EvidenceSend, topology.EvidenceTimeout,
}

// Requesters are the functions that it takes besides to ask for evidence.
var Requesters = []topology.Function{topology.EvidenceAPI, topology.EvidenceRequest}

// Node is a fleet with the shipped catalogue and the sandbox's peers.
type Node struct {
	*Fleet
	Peers peers.Peers
	Store *allstores.Stores
	// Spare is the gateway of another state.
	Spare domibus.Client
	// Mail is the way to the mail server.
	Mail *rig.Link
}

// StartNode runs the Providers and housekeeping until the test ends. It adds its own functions and config to those of
// opts. Every call to a peer goes through meddle.
func StartNode(t testing.TB, opts Options, meddle Meddler) *Node {
	n := newNode(t, meddle)
	own := n.Evidence.Gateway
	opts.Config += fmt.Sprintf(nodeConfig, n.URL, n.RegistersURL, own.Party.ID, own.Party.Type, own.URL, own.Username,
		CommonServices(n.CommonServices, n.CommonServices.Authority.Certificate), n.Bank.ID, n.Bank.Code, n.Bank.LoginURL)
	opts.Functions = slices.Concat(Providers, []topology.Function{topology.Housekeeping}, opts.Functions)
	n.writeConfig([]byte(keysConfig + opts.Config))
	n.start(opts)
	return n
}

// Meddler stands before the peers, to watch or spoil the calls to them.
type Meddler func(w http.ResponseWriter, r *http.Request, peers http.Handler)

func newNode(t testing.TB, meddle Meddler) *Node {
	n := &Node{Fleet: newFleet(t)}
	if meddle == nil {
		meddle = func(w http.ResponseWriter, r *http.Request, peers http.Handler) { peers.ServeHTTP(w, r) }
	}
	server := NewServer(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { meddle(w, r, n.Peers) }))
	server.StartTLS()
	n.Transport = WithPeers(n.Fleet, server)
	n.addPeers(server.URL)
	n.Spare = n.Evidence.Spare.Client(server.Client())
	n.Store = n.SQL()
	Seed(t, n.Store, n.Manifest)
	return n
}

// CommonServices returns the config of the sandbox's, whose authority's certificate is in a file.
func CommonServices(e sandbox.CommonServicesEntry, file string) string {
	return fmt.Sprintf("{evidence_broker: %q, data_service_directory: %q, authorities: [%q], signers: [%q]}", e.BrokerURL, e.DirectoryURL, file, e.Signer)
}

// Seed stores the shipped catalogue with a sandbox's data services and portals, and the example portal's key.
func Seed(t testing.TB, store *allstores.Stores, m sandbox.Manifest) {
	seed, err := shipped.ForSandbox(m.URL + dataservices.DataServicesPath)
	require.NoError(t, err)
	seed = catalogue.Of(slices.Concat(seed.Entries(), m.PortalCatalogue().Entries())...)
	_, err = store.EditCatalogue(t.Context(), func(evidencestore.Revisions) catalogue.Catalogue { return seed }, "test", time.Now())
	require.NoError(t, err)
	require.NoError(t, store.SetPortalKey(t.Context(), m.Portal.Username, m.Portal.APIKey, time.Now()))
}

// WithPeers returns a transport that reaches the sandbox's peers at their server, and all else through platform.
func WithPeers(platform http.RoundTripper, peers *httptest.Server) http.RoundTripper {
	return withPeers{platform, peers}
}

type withPeers struct {
	platform http.RoundTripper
	peers    *httptest.Server
}

func (w withPeers) RoundTrip(r *http.Request) (*http.Response, error) {
	if strings.HasPrefix(r.URL.String(), w.peers.URL+sandbox.StartPath) {
		return w.peers.Client().Transport.RoundTrip(r)
	}
	return w.platform.RoundTrip(r)
}

func (n *Node) addPeers(origin string) {
	inbox, err := inbox.Start(n.T.Context())
	require.NoError(n.T, err)
	n.T.Cleanup(func() { _ = inbox.Close() })
	n.Mail = rig.NewLink(n.T, startMail(n.T))
	n.Manifest, err = peers.Prepare(n.Dir, sandbox.Sites{Platform: origin, Service: origin, Bank: origin, Mail: n.Mail.Address})
	require.NoError(n.T, err)
	n.Peers, err = peers.New(n.Manifest, inbox, &http.Client{Transport: n.Transport}, n.Now)
	require.NoError(n.T, err)
	n.T.Cleanup(n.Peers.Network.Close)
}
