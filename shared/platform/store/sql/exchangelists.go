package sqlstore

import (
	"context"
	"iter"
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

const exchangePage = 100

// Exchanges yields one side's exchanges that match, in the filter's order. It reads them a page at a time.
func (s *Store) Exchanges(ctx context.Context, side evidence.Side, f ExchangeFilter) iter.Seq2[Exchange, error] {
	return paged(f.After, exchangePage, func(e Exchange) string { return e.ID }, func(after string) ([]Exchange, error) {
		c := f.choice(side)
		order := c.page("exchanges", "created_at", after, f.OldestFirst, exchangePage)
		return query(ctx, s, scanExchange, selectExchanges+c.where()+order, c.args...)
	})
}

func (f ExchangeFilter) choice(side evidence.Side) *choice {
	c := &choice{}
	c.match(`side = %s`, string(side))
	c.match(`conversation = %s`, label(f.Conversation))
	c.match(`page_key = %s`, f.Key)
	c.match(`state = %s`, f.State)
	c.match(`procedure = %s`, label(f.Procedure))
	c.match(`country = %s`, label(f.Country))
	c.match(`id IN (SELECT exchange_id FROM evidence_messages m WHERE m.id = %s)`, label(f.Message))
	var portals []string
	for _, id := range f.Portals {
		portals = append(portals, bind(c, label(id)))
	}
	if len(portals) > 0 {
		c.and(`portal <> '' AND portal IN (` + strings.Join(portals, ",") + `)`)
	}
	if f.ForStaff {
		c.and(`simplified AND NOT anonymised`)
	}
	c.within("created_at", f.From, f.Until)
	return c
}
