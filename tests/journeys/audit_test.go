package journeys

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// inbox subscribes to notices.
type inbox struct {
	mu   sync.Mutex
	data map[string][]byte // by event id
}

func (i *inbox) ServeHTTP(_ http.ResponseWriter, r *http.Request) {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.data[r.Header.Get("Ce-Id")], _ = io.ReadAll(r.Body)
}

func subscribed(t *testing.T, chaos broker.Chaos) (*rig.Platform, *inbox) {
	t.Parallel()
	in, subscribers := &inbox{data: map[string][]byte{}}, map[events.Type]http.Handler{}
	for _, kind := range events.Notices {
		subscribers[kind] = in
	}
	return rig.Start(t, rig.Options{Subscribers: subscribers, Chaos: chaos}), in
}

func relay(p *rig.Platform) { p.Runtime.Tick(topology.Housekeeping, topology.Relay) }

func trailOf(t *testing.T, p *rig.Platform, subject string) []audit.Record {
	records, err := p.SQL().AuditRecords(t.Context(), sqlstore.AuditFilter{Subject: subject}, 100)
	require.NoError(t, err)
	slices.Reverse(records)
	return records
}

func TestASignInLeavesATrailAndNotices(t *testing.T) {
	p, in := subscribed(t, broker.Chaos{})
	ticket, packet := p.Allowed()
	who, err := p.Client().Collect(t.Context(), ticket)
	require.NoError(t, err)
	p.Refusal(ticket)
	p.AtReview(p.Ticket(), p.Packet()).Press("decision", "deny")
	relay(p)

	id := who.Subject["id"]
	sent := []string{"firstName", "lastName", "lt-personal-code", "id", "birthday"}
	trail := trailOf(t, p, id)
	require.Len(t, trail, 3)
	for i, want := range []audit.Record{
		{Action: events.SignInIdentified, Actor: audit.Person(id)},
		{Action: events.SignInAllowed, Actor: audit.Person(id), Details: audit.Details{Items: append(sent, "sourceData")}},
		{Action: events.SignInCollected, Actor: audit.Service(p.Service.PID), Details: audit.Details{Items: sent}},
	} {
		want.ID, want.Time, want.RequestID = trail[i].ID, trail[i].Time, trail[i].RequestID
		want.Subject, want.Service, want.Ticket, want.Details.Provider = id, p.Service.PID, string(signin.RefOf(ticket)), "sandbox"
		want.Details.Grounds = json.RawMessage(`{"assurance":"substantial"}`)
		require.Equal(t, want, trail[i])
		require.Contains(t, p.Log.String(), `"request_id":"`+trail[i].RequestID+`"`)
		require.Contains(t, in.data, trail[i].ID)
	}
	denied, err := p.SQL().AuditRecords(t.Context(), sqlstore.AuditFilter{Actions: []events.Type{events.SignInDenied}}, 1)
	require.NoError(t, err)
	require.Equal(t, audit.Person(denied[0].Subject), denied[0].Actor)

	schema, err := jsonschema.NewCompiler().Compile(rig.Root("events/schemas/audited.json"))
	require.NoError(t, err)
	require.Len(t, in.data, 5)
	for _, data := range in.data {
		value, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
		require.NoError(t, err)
		require.NoError(t, schema.Validate(value))
		for _, secret := range []string{ticket, id, packet.PersonCode, packet.LastName} {
			require.NotContains(t, string(data), secret)
		}
	}
}

func TestTheTrailIsWholeWhateverTheBrokerDoes(t *testing.T) {
	p, _ := subscribed(t, broker.Chaos{Seed: 3, Duplicate: 0.6, Drop: 0.4, Delay: 5 * time.Millisecond})
	var people []string
	for range 8 {
		ticket, _ := p.Allowed()
		relay(p)
		people = append(people, p.Collect(ticket).Subject["id"])
	}
	for range 20 {
		relay(p)
	}
	for _, id := range people {
		require.Len(t, trailOf(t, p, id), 3)
	}
}

func TestWhatCannotBeDeliveredIsKept(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{Subscribers: map[events.Type]http.Handler{events.SignInAllowed: http.NotFoundHandler()}})
	p.Allowed()
	relay(p)
	p.Runtime.Tick(topology.Housekeeping, topology.Job{Name: "nothing"})

	for kind, want := range map[events.Type][2]string{events.SignInAllowed: {"404", "audit_id"}, events.TickType: {"400", "nothing"}} {
		var status, data string
		require.NoError(t, p.SQL().DB.QueryRowContext(t.Context(), `SELECT status, data FROM dead_letters WHERE type = $1`, kind).Scan(&status, &data))
		require.Equal(t, want[0], status)
		require.Contains(t, data, want[1])
	}
}
