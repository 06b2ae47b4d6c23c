package journeys

import (
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestTheTableTheFoldersAndTheLocalRuntimeAgree(t *testing.T) {
	p := start(t, "")
	folders, err := os.ReadDir(rig.Root("functions"))
	require.NoError(t, err)
	require.Len(t, folders, len(topology.Functions))
	for _, f := range topology.Functions {
		require.FileExists(t, rig.Root("functions", f.Name, "cmd/main.go"))
		require.NotNil(t, p.Runtime.Function(f.Name), f.Name)
		require.Contains(t, string(rig.Read(t, rig.Root("docs/architecture.md"))), "| `"+f.Name+"` |")
	}
}

func TestAsyncAPIListsEveryEventType(t *testing.T) {
	want := append(slices.Clone(events.Notices), events.TickType, events.Fault)
	for _, f := range topology.Functions {
		for _, call := range f.Calls {
			want = append(want, call.Request, call.Reply)
		}
	}
	var document struct {
		Channels map[string]struct {
			Messages map[string]struct {
				Name    events.Type
				Payload map[string]string
			}
		}
	}
	require.NoError(t, yaml.Unmarshal(rig.Read(t, rig.Root("events/asyncapi.yaml")), &document))
	var got []events.Type
	for _, channel := range document.Channels {
		for _, message := range channel.Messages {
			got = append(got, message.Name)
			if schema := message.Payload["$ref"]; schema != "" {
				require.FileExists(t, rig.Root("events", schema))
			}
		}
	}
	require.ElementsMatch(t, want, got)
}
