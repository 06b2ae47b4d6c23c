package redisstore

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/keys"
)

const (
	ticketFormat = 1
	// Each lost race means that another request got through, and a ticket has few steps.
	maxRaces = 20
)

// Tickets keeps each ticket as one sealed value under its Ref, until it expires.
type Tickets struct {
	store  *Store
	sealer keys.Sealer
	now    func() time.Time
}

// Tickets returns the ticket store.
func (s *Store) Tickets(sealer keys.Sealer, now func() time.Time) *Tickets {
	return &Tickets{s, sealer, now}
}

type ticketRecord struct {
	Format int `json:"format"`
	identity.Ticket
}

// Create stores a new ticket.
func (t *Tickets) Create(ctx context.Context, ticket identity.Ticket) error {
	plain, err := json.Marshal(ticketRecord{ticketFormat, ticket})
	if err != nil {
		return err
	}
	key := ticketKey(ticket.Ref())
	return unavailable(t.store.client.Set(ctx, key, t.sealer.Seal(plain, key), t.ttl(ticket)).Err())
}

// Get returns a ticket, or fault.TicketUnknown.
func (t *Tickets) Get(ctx context.Context, ref identity.Ref) (identity.Ticket, error) {
	stored, err := t.load(ctx, ref)
	return stored.Ticket, err
}

// swapScript replaces a value, and adds any audit record, only if the value is still the one that
// was read. Every sealed value is unique, so finding the new one there means that this same call
// was retried after it ran.
var swapScript = redis.NewScript(`
local current = redis.call('GET', KEYS[1])
if current == ARGV[2] then return 1 end
if current ~= ARGV[1] then return 0 end
if ARGV[4] ~= '' then redis.call('XADD', KEYS[2], '*', '` + auditField + `', ARGV[4]) end
redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3])
return 1`)

// Update applies change to a ticket atomically, and returns the result. change may run more than
// once. If it returns an error, nothing is stored.
func (t *Tickets) Update(ctx context.Context, ref identity.Ref, change func(*identity.Ticket) error) (identity.Ticket, error) {
	for range maxRaces {
		stored, err := t.load(ctx, ref)
		if err != nil {
			return identity.Ticket{}, err
		}
		before := stored.State
		if err := change(&stored.Ticket); err != nil {
			return identity.Ticket{}, err
		}
		plain, err := json.Marshal(stored.ticketRecord)
		if err != nil || bytes.Equal(plain, stored.plain) {
			return stored.Ticket, err
		}
		var entry []byte
		if record, audited := audit.OfTicket(stored.Ticket); audited && stored.State != before {
			if entry, err = sealAudit(ctx, t.sealer, ref[0], record, t.now()); err != nil {
				return identity.Ticket{}, err
			}
		}
		key := ticketKey(ref)
		swapped, err := swapScript.Run(ctx, t.store.client, []string{key, auditKey(ref[0])},
			stored.sealed, t.sealer.Seal(plain, key), t.ttl(stored.Ticket).Milliseconds(), entry).Bool()
		if err != nil {
			return identity.Ticket{}, unavailable(err)
		}
		if swapped {
			return stored.Ticket, nil
		}
	}
	return identity.Ticket{}, fault.TooMany.Saying("too many requests at once for one ticket")
}

type storedTicket struct {
	ticketRecord
	sealed, plain []byte
}

func (t *Tickets) load(ctx context.Context, ref identity.Ref) (storedTicket, error) {
	if len(ref) != 32 || strings.Trim(string(ref), shards) != "" {
		return storedTicket{}, fault.TicketUnknown
	}
	key := ticketKey(ref)
	sealed, err := t.store.client.Get(ctx, key).Bytes()
	if errors.Is(err, redis.Nil) {
		return storedTicket{}, fault.TicketUnknown
	}
	if err != nil {
		return storedTicket{}, unavailable(err)
	}
	stored := storedTicket{sealed: sealed}
	if stored.plain, err = t.sealer.Open(sealed, key); err != nil {
		return storedTicket{}, err
	}
	if err := json.Unmarshal(stored.plain, &stored.ticketRecord); err != nil || stored.Format != ticketFormat {
		return storedTicket{}, fmt.Errorf("a ticket is stored in format %d, which this version cannot read", stored.Format)
	}
	// Redis expires keys by its own clock, and a restored backup brings old ones back.
	if !t.now().Before(stored.Expires) {
		return storedTicket{}, fault.TicketUnknown
	}
	return stored, nil
}

func (t *Tickets) ttl(ticket identity.Ticket) time.Duration {
	return max(ticket.Expires.Sub(t.now()), time.Millisecond)
}

func ticketKey(ref identity.Ref) string { return shardKey(ref[0], "ticket:"+string(ref)) }
