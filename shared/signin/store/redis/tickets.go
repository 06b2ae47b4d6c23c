// Package signinredis keeps tickets and sessions. It is apart from the SQL store so that the
// functions which need only Redis link no database driver.
package signinredis

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/store"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	ticketFormat = 1
	// Each lost race means that another request got through, and a ticket has few steps.
	maxRaces = 20
)

// Tickets keeps each ticket as one sealed value under its Ref, until it expires.
type Tickets struct {
	store  *redisstore.Store
	sealer keys.Sealer
	now    func() time.Time
}

// NewTickets returns the ticket store.
func NewTickets(s *redisstore.Store, sealer keys.Sealer, now func() time.Time) *Tickets {
	return &Tickets{s, sealer, now}
}

type ticketRecord struct {
	Format int `json:"format"`
	signin.Ticket
}

// Read is a ticket as it was when it was read or written.
type Read struct {
	signin.Ticket
	sealed, plain []byte
}

// encode leaves <, > and & as they are. Escaped, a caller's text could take six times its size.
func encode(ticket signin.Ticket) ([]byte, error) {
	var plain bytes.Buffer
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(ticketRecord{ticketFormat, ticket})
	return bytes.TrimSpace(plain.Bytes()), err
}

// Create stores a new ticket.
func (t *Tickets) Create(ctx context.Context, ticket signin.Ticket) (Read, error) {
	return t.CreateIf(ctx, ticket, func(int) error { return nil })
}

// ticketOverhead covers a ticket's key, Redis's own books, and what the steps before a sign-in add.
const ticketOverhead = 1024

// CreateIf is Create, once afford has agreed to the most bytes that the ticket can take in Redis,
// whose allocator rounds up by as much as a quarter.
func (t *Tickets) CreateIf(ctx context.Context, ticket signin.Ticket, afford func(bytes int) error) (Read, error) {
	plain, err := encode(ticket)
	if err == nil {
		err = afford(len(plain) + len(plain)/4 + ticketOverhead)
	}
	if err != nil {
		return Read{}, err
	}
	key := ticketKey(ticket.Ref())
	stored := Read{ticket, t.sealer.Seal(plain, key), plain}
	// NX, or a first try that arrives after its retry would take the ticket back to its start.
	return stored, redisstore.Unavailable(t.store.Client.SetNX(ctx, key, stored.sealed, redisstore.TTL(ticket.Expires, t.now())).Err())
}

// swapScript replaces a value, and adds any audit record, only if the value is still the one that
// was read. Every sealed value is unique, so finding the new one there means that this same call
// was retried after it ran. It is lasting, so it writes even then.
var swapScript = redis.NewScript(`
local current = redis.call('GET', KEYS[1])
if current == ARGV[2] then redis.call('APPEND', KEYS[1], '') return 1 end
if current ~= ARGV[1] then return 0 end
if ARGV[4] ~= '' then redis.call('XADD', KEYS[2], '*', '` + redisstore.AuditField + `', ARGV[4]) end
redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3])
return 1`)

// Update applies change to a ticket atomically, and returns the result. change may run more than
// once. If it returns an error, nothing is stored.
func (t *Tickets) Update(ctx context.Context, ref signin.Ref, change func(*signin.Ticket) error) (Read, error) {
	stored, err := t.Get(ctx, ref)
	if err != nil {
		return Read{}, err
	}
	return t.UpdateFrom(ctx, stored, change)
}

// UpdateFrom is Update for a ticket that has just been read. It reads it again only if it has changed since.
func (t *Tickets) UpdateFrom(ctx context.Context, stored Read, change func(*signin.Ticket) error) (Read, error) {
	for range maxRaces {
		next := stored.Ticket
		if err := change(&next); err != nil {
			return Read{}, err
		}
		written, swapped, err := t.swap(ctx, stored, next)
		if err != nil || swapped {
			return written, err
		}
		if stored, err = t.Get(ctx, stored.Ref()); err != nil {
			return Read{}, err
		}
	}
	return Read{}, fault.TooMany.Saying("too many requests at once for one ticket")
}

func (t *Tickets) swap(ctx context.Context, stored Read, next signin.Ticket) (written Read, swapped bool, err error) {
	plain, err := encode(next)
	if err != nil || bytes.Equal(plain, stored.plain) {
		return stored, true, err
	}
	ref := next.Ref()
	var entry []byte
	if record, audited := auditOf(next); audited && next.State != stored.State {
		if entry, err = redisstore.SealAudit(t.sealer, ref[0], record.Stamped(ctx, t.now())); err != nil {
			return Read{}, false, err
		}
	}
	key := ticketKey(ref)
	written = Read{next, t.sealer.Seal(plain, key), plain}
	swapped, err = swapScript.Run(redisstore.Lasting(ctx), t.store.Client, []string{key, redisstore.AuditKey(ref[0])},
		stored.sealed, written.sealed, redisstore.TTL(next.Expires, t.now()).Milliseconds(), entry).Bool()
	return written, swapped, redisstore.Unavailable(err)
}

// Get returns a ticket, or signin.ErrTicketUnknown.
func (t *Tickets) Get(ctx context.Context, ref signin.Ref) (Read, error) {
	if len(ref) != 32 || strings.Trim(string(ref), redisstore.Shards) != "" {
		return Read{}, signin.ErrTicketUnknown
	}
	key := ticketKey(ref)
	sealed, err := t.store.Client.Get(ctx, key).Bytes()
	if errors.Is(err, redis.Nil) {
		return Read{}, signin.ErrTicketUnknown
	}
	if err != nil {
		return Read{}, redisstore.Unavailable(err)
	}
	plain, err := t.sealer.Open(sealed, key)
	if err != nil {
		return Read{}, err
	}
	record, err := store.Read[ticketRecord]("a ticket", plain, ticketFormat)
	if err != nil {
		return Read{}, err
	}
	// Redis expires keys by its own clock, and a restored backup brings old ones back.
	if !t.now().Before(record.Expires) {
		return Read{}, signin.ErrTicketUnknown
	}
	return Read{record.Ticket, sealed, plain}, nil
}

func ticketKey(ref signin.Ref) string { return redisstore.ShardKey(ref[0], "ticket:"+string(ref)) }

// CountLeavers adds to the sign-ins that were cancelled in an hour by someone who had not signed
// in, and returns the total. It is kept for as long as a tally looks back.
func CountLeavers(ctx context.Context, s *redisstore.Store, at time.Time, n int) (int, error) {
	return s.Count(ctx, "leavers "+at.UTC().Format("2006-01-02 15"), n, 50*time.Hour)
}
