package journeys

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestTheGatewayWarnsWhenItSeesNoClientAddress(t *testing.T) {
	p := rig.Start(t, rig.Options{Config: rig.BehindProxy})
	warnings := func() int { return strings.Count(p.Log.String(), "no client address") }
	named := p.From("198.51.100.7")
	named.Ticket()
	require.Equal(t, "198.51.100.7\n", string(named.Get(topology.AddressPath).Body))
	require.Zero(t, warnings())

	for range 5 {
		p.Ticket()
	}
	require.Equal(t, "unknown\n", string(p.Get(topology.AddressPath).Body), "a proxy's address is not given away")
	require.Contains(t, []int{1, 2}, warnings(), "once a minute")
}
