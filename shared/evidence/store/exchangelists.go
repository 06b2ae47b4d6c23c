package evidencestore

import (
	"context"
	"database/sql"
	"iter"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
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
	return sqlstore.Paged(f.After, exchangePage, func(e Exchange) string { return e.ID }, func(after string) ([]Exchange, error) {
		c := f.choice(side)
		order := c.Page("exchanges", "created_at", after, f.OldestFirst, exchangePage)
		return sqlstore.Query(ctx, s.Store, scanExchange, selectExchanges+c.Where()+order, c.Args...)
	})
}

func (f ExchangeFilter) choice(side evidence.Side) *sqlstore.Conditions {
	c := &sqlstore.Conditions{}
	c.Match(`side = %s`, string(side))
	c.Match(`conversation = %s`, sqlstore.Label(f.Conversation))
	c.Match(`page_key = %s`, f.Key)
	c.Match(`state = %s`, f.State)
	c.Match(`procedure = %s`, sqlstore.Label(f.Procedure))
	c.Match(`country = %s`, sqlstore.Label(f.Country))
	c.Match(`id IN (SELECT exchange_id FROM evidence_messages m WHERE m.id = %s)`, sqlstore.Label(f.Message))
	var portals []string
	for _, id := range f.Portals {
		portals = append(portals, sqlstore.Bind(c, sqlstore.Label(id)))
	}
	if len(portals) > 0 {
		c.And(`portal <> '' AND portal IN (` + strings.Join(portals, ",") + `)`)
	}
	if f.ForStaff {
		c.And(`simplified AND NOT anonymised`)
	}
	c.Within("created_at", f.From, f.Until)
	return c
}

// ExchangeOutline is an exchange without its document, which holds secrets and may name other people.
type ExchangeOutline struct {
	ID                                                         string
	Side                                                       evidence.Side
	Created                                                    time.Time
	State, Country, Procedure, EvidenceType, Requester, Issuer string
}

// ExchangesAbout lists the exchanges of both sides whose subject is a party.
func (s *Store) ExchangesAbout(ctx context.Context, party string, page sqlstore.Page) ([]ExchangeOutline, error) {
	return sqlstore.Query(ctx, s.Store, func(row *sql.Rows, e *ExchangeOutline) error {
		return row.Scan(&e.ID, &e.Side, &e.Created, &e.State, &e.Country, &e.Procedure, &e.EvidenceType, &e.Requester, &e.Issuer)
	}, `SELECT id, side, created_at, state, country, procedure, evidence_type, requester, issuer
		FROM exchanges WHERE person = $3 AND person <> ''`+page.Tail("exchanges", "created_at", "id"), page.With(party)...)
}
