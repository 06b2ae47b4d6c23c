package fleet

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	shipped "github.com/vartai-gateway/vartai/catalogue"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/catalogue"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/wire/domibus"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// The time-outs are the longest allowed, and the timers hours, so that none runs out on a busy machine.
const nodeConfig = `public_url: %[1]s
registers: {url: %[2]q}
lifetimes: {partner_call: 15s, evidence_answer: 6h, preview_link: 6h, preview: 6h}
evidence:
  access_point: {id: %[3]q, type: %[4]q}
  domibus: {url: %[5]q, username: %[6]q, password: domibus.password, push_username: domibus, push_password: domibus.password}
  operator: {code: "188600000", name: {en: Ministry of Examples}}
  data_service_origins: [%[1]q]
  transformations: {deadline: 14s}
`

// Providers are the functions that provide evidence.
var Providers = []topology.Function{
	topology.EvidenceInbox, topology.EvidenceProvide, topology.EvidenceTransform, topology.EvidencePreview, topology.EvidenceSend, topology.EvidenceTimeout,
}

// Node is a fleet of the Providers and housekeeping, with the shipped catalogue and the sandbox's peers.
type Node struct {
	*Fleet
	Peers sandbox.Peers
	// Spare is the gateway of another state.
	Spare domibus.Client
}

// StartNode runs a node until the test ends. It adds its own functions and config to those of
// opts. Every call to a peer goes through meddle.
func StartNode(t testing.TB, opts Options, meddle func(w http.ResponseWriter, r *http.Request, peers http.Handler)) *Node {
	n := &Node{Fleet: newFleet(t)}
	server := NewServer(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { meddle(w, r, n.Peers) }))
	n.addPeers("https://" + server.Listener.Addr().String())
	server.StartTLS()
	n.Spare = n.Evidence.Spare.Client(server.Client())
	ApplyShipped(n.Platform, n.URL)

	own := n.Evidence.Gateway
	opts.Config += fmt.Sprintf(nodeConfig, n.URL, n.RegistersURL, own.Party.ID, own.Party.Type, own.URL, own.Username)
	opts.Functions = slices.Concat(Providers, []topology.Function{topology.Housekeeping}, opts.Functions)
	n.start(opts)
	return n
}

// ApplyShipped gives a platform the shipped catalogue, with the data services of the sandbox at origin.
func ApplyShipped(p *rig.Platform, origin string) {
	seed, err := shipped.ForSandbox(origin + sandbox.DataServicesPath)
	require.NoError(p.T, err)
	_, err = p.SQL().EditCatalogue(p.T.Context(), func(sqlstore.Revisions) catalogue.Catalogue { return seed }, "test", p.Now())
	require.NoError(p.T, err)
}

func (n *Node) addPeers(origin string) {
	inbox, err := sandbox.StartInbox(n.T.Context())
	require.NoError(n.T, err)
	n.T.Cleanup(func() { _ = inbox.Close() })
	n.Manifest, err = sandbox.Prepare(rig.DataDir(n.T, rig.Options{}), sandbox.Sites{Platform: origin, Service: origin, Bank: origin, Mail: inbox.Address})
	require.NoError(n.T, err)
	n.Peers, err = sandbox.New(n.Manifest, inbox, &http.Client{Transport: n}, n.Now)
	require.NoError(n.T, err)
	n.T.Cleanup(n.Peers.Network.Close)
}
