package fleet

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// Identity are the functions that a sign-in needs, from the gateway to the filing of its audit records.
var Identity = []topology.Function{
	topology.Gateway, topology.TicketIssue, topology.SignIn, topology.ProviderCallback, topology.DataPickup, topology.SSORestore, topology.OpenID,
	topology.Housekeeping,
}

var sandboxOnly = regexp.MustCompile(`, auth\.login\.pass|simulated_reader: .*`)

// StartSplit runs the functions of opts, the gateway among them, with the sandbox's peers and as
// much of its config as strict mode allows. The config of opts is applied as by Configure. meddle may be nil.
func StartSplit(t testing.TB, opts Options, meddle Meddler) *Node {
	n := newNode(t, meddle)
	config := sandboxOnly.ReplaceAllString(string(rig.Read(t, filepath.Join(n.Dir, sandbox.ConfigName))), "")
	const receiver = "    receiver:"
	n.writeConfig([]byte(strings.Replace(config, receiver, fmt.Sprintf("    allowed_hosts: [%q]\n%s", strings.TrimPrefix(n.URL, "https://"), receiver), 1)))
	n.Configure("test_accounts: []")
	n.Configure(opts.Config)
	n.start(opts)
	return n
}

// Configure replaces whole top-level entries of the config, for the replicas that start from now on.
func (f *Fleet) Configure(entries string) {
	config := map[string]yaml.Node{}
	require.NoError(f.T, yaml.Unmarshal(rig.Read(f.T, f.ConfigFile()), config))
	require.NoError(f.T, yaml.Unmarshal([]byte(entries), config))
	text, err := yaml.Marshal(config)
	require.NoError(f.T, err)
	f.writeConfig(text)
}
