package sqlstore

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
)

// ExchangeFilter chooses exchanges. An empty field allows all, and the others must match exactly.
type ExchangeFilter struct {
	// From is included, and Until is not.
	From, Until                                  time.Time
	Conversation, Key, State, Procedure, Country string
	// Message is the id of any of its messages.
	Message string
	// Portals allows any of them.
	Portals []string
	// ForStaff allows only simplified retrievals that still name their person.
	ForStaff bool

	OldestFirst bool
	// After is the id of the last exchange of the page before.
	After string
}

// Exchanges returns a page of one side's exchanges.
func (s *Store) Exchanges(ctx context.Context, side evidence.Side, f ExchangeFilter, limit int) ([]Exchange, error) {
	var args values
	bind := func(value any) string { args = append(args, value); return "$" + strconv.Itoa(len(args)+1) } // $1 is the side
	conditions, order, beyond := f.conditions(bind), ` ORDER BY created_at DESC, id DESC LIMIT `, "<"
	if f.OldestFirst {
		order, beyond = ` ORDER BY created_at, id LIMIT `, ">"
	}
	if f.After != "" {
		conditions = append(conditions, fmt.Sprintf(`(created_at, id) %s ((SELECT created_at FROM exchanges WHERE id = %s), %[2]s)`, beyond, bind(label(f.After))))
	}
	return s.exchanges(ctx, side, strings.Join(conditions, " AND ")+order+strconv.Itoa(limit), args...)
}

func (f ExchangeFilter) conditions(bind func(any) string) []string {
	all := []string{"true"}
	for _, c := range []struct{ condition, value string }{
		{`conversation = %s`, f.Conversation}, {`page_key = %s`, f.Key}, {`state = %s`, f.State}, {`procedure = %s`, f.Procedure}, {`country = %s`, f.Country},
		{`id IN (SELECT exchange_id FROM evidence_messages m WHERE m.id = %s)`, f.Message},
	} {
		if c.value != "" {
			all = append(all, fmt.Sprintf(c.condition, bind(label(c.value))))
		}
	}
	var portals []string
	for _, id := range f.Portals {
		portals = append(portals, bind(label(id)))
	}
	if len(portals) > 0 {
		all = append(all, `portal <> '' AND portal IN (`+strings.Join(portals, ",")+`)`)
	}
	if f.ForStaff {
		all = append(all, `simplified AND NOT anonymised`)
	}
	if !f.From.IsZero() {
		all = append(all, `created_at >= `+bind(f.From.UTC()))
	}
	if !f.Until.IsZero() {
		all = append(all, `created_at < `+bind(f.Until.UTC()))
	}
	return all
}
