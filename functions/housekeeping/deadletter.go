package housekeeping

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cloudevents/sdk-go/v2/event"

	"github.com/vartai-gateway/vartai/events"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

const maxKeptBytes = 800

// keepDeadLetter records what arrived. It keeps the data only of types that are known to hold
// nothing personal.
func (f *function) keepDeadLetter(ctx context.Context, e *event.Event) error {
	letter := sqlstore.DeadLetter{
		Source:      storable(e.Source()),
		ID:          storable(e.ID()),
		Type:        storable(e.Type()),
		Destination: extension(e, events.DeadDestination),
		Status:      extension(e, events.DeadStatus),
		Time:        f.now(),
	}
	if kind := events.Type(e.Type()); kind == events.TickType || slices.Contains(events.Notices, kind) {
		letter.Data = storable(string(e.Data()))
	}
	return f.sql.AddDeadLetter(ctx, letter)
}

func extension(e *event.Event, name string) string {
	if value, ok := e.Extensions()[name]; ok {
		return storable(fmt.Sprint(value))
	}
	return ""
}

// storable returns text that PostgreSQL will take and can index, whatever was sent.
func storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text[:min(len(text), maxKeptBytes)], "\x00", ""), "")
}
