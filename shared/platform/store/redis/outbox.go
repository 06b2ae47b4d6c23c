package redisstore

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/store"
)

// The audit streams.
const (
	// A value and the audit stream of its shard share a hash tag, and so a slot in a cluster.
	// One script can then write both.
	Shards = "0123456789abcdef"

	auditFormat = 1
	AuditField  = "record"
	auditBatch  = 500
)

// ShardKey returns the key of a value in a shard.
func ShardKey(shard byte, name string) string { return "vartai:{" + string(shard) + "}:" + name }

// AuditKey returns the key of a shard's audit stream.
func AuditKey(shard byte) string { return ShardKey(shard, "audit") }

type auditEntry struct {
	Format int `json:"format"`
	audit.Record
}

// SealAudit returns a record as a stream entry.
func SealAudit(sealer keys.Sealer, shard byte, r audit.Record) ([]byte, error) {
	plain, err := json.Marshal(auditEntry{auditFormat, r})
	return sealer.Seal(plain, AuditKey(shard)), err
}

// Outbox holds audit records from the moment of their change until they are filed.
type Outbox struct {
	store  *Store
	sealer keys.Sealer
}

// Outbox returns the outbox.
func (s *Store) Outbox(sealer keys.Sealer) *Outbox { return &Outbox{s, sealer} }

// Add takes a record of something that changed no ticket. Its id, which ends at random, picks the stream.
func (o *Outbox) Add(ctx context.Context, r audit.Record) error {
	shard := r.ID[len(r.ID)-1]
	entry, err := SealAudit(o.sealer, shard, r)
	if err != nil {
		return err
	}
	return Unavailable(o.store.Client.XAdd(ctx, &redis.XAddArgs{Stream: AuditKey(shard), Values: []string{AuditField, string(entry)}}).Err())
}

// Drain passes the waiting records to file in batches, and removes each batch once file has
// succeeded. So a record may be passed twice, and is never lost. Drain stops when the outbox is
// empty or more returns false. An entry that cannot be read stays, and is reported at the end.
func (o *Outbox) Drain(ctx context.Context, more func() bool, file func(context.Context, []audit.Record) error) error {
	var unreadable error
	// Shards take turns, so that under a backlog none waits for the others to empty.
	cursors := map[byte]string{}
	for _, shard := range []byte(Shards) {
		cursors[shard] = "-"
	}
	for len(cursors) > 0 {
		for shard, cursor := range cursors {
			if !more() {
				return unreadable
			}
			b, err := o.read(ctx, shard, cursor)
			if err != nil {
				return err
			}
			if b.unreadable != nil {
				unreadable = b.unreadable
			}
			if len(b.records) > 0 {
				if err := file(ctx, b.records); err != nil {
					return err
				}
				if err := o.store.Client.XDel(ctx, AuditKey(shard), b.ids...).Err(); err != nil {
					return Unavailable(err)
				}
			}
			if cursors[shard] = b.next; b.next == "" {
				delete(cursors, shard)
			}
		}
	}
	return unreadable
}

type batch struct {
	records    []audit.Record
	ids        []string
	next       string // empty at the end of the stream
	unreadable error
}

func (o *Outbox) read(ctx context.Context, shard byte, from string) (batch, error) {
	entries, err := o.store.Client.XRangeN(ctx, AuditKey(shard), from, "+", auditBatch).Result()
	if err != nil {
		return batch{}, Unavailable(err)
	}
	var b batch
	for _, entry := range entries {
		sealed, _ := entry.Values[AuditField].(string)
		var stored auditEntry
		plain, err := o.sealer.Open([]byte(sealed), AuditKey(shard))
		if err == nil {
			stored, err = store.Read[auditEntry]("the record", plain, auditFormat)
		}
		if err != nil {
			b.unreadable = fmt.Errorf("entry %s of %s cannot be filed: %w", entry.ID, AuditKey(shard), err)
			continue
		}
		b.records, b.ids = append(b.records, stored.Record), append(b.ids, entry.ID)
	}
	if len(entries) == auditBatch {
		b.next = "(" + entries[len(entries)-1].ID
	}
	return b, nil
}

// Oldest returns when the longest-waiting record was written, by Redis's clock, or the zero time.
func (o *Outbox) Oldest(ctx context.Context) (time.Time, error) {
	var oldest time.Time
	for _, shard := range []byte(Shards) {
		entries, err := o.store.Client.XRangeN(ctx, AuditKey(shard), "-", "+", 1).Result()
		if err != nil {
			return time.Time{}, Unavailable(err)
		}
		for _, entry := range entries {
			digits, _, _ := strings.Cut(entry.ID, "-")
			ms, _ := strconv.ParseInt(digits, 10, 64)
			if at := time.UnixMilli(ms); oldest.IsZero() || at.Before(oldest) {
				oldest = at
			}
		}
	}
	return oldest, nil
}
