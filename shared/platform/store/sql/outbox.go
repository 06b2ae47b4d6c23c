package sqlstore

import (
	"context"
	"database/sql"
	"time"

	"github.com/vartai-gateway/vartai/events"
)

// IntoOutbox names the outbox and the columns of a NoticeRow.
const IntoOutbox = "outbox (id, at, type, data, trace_parent, due_at)"

// NoticeRow returns a notice as the outbox stores it.
func NoticeRow(n events.Notice) Values {
	return Values{n.ID, n.Time.UTC(), string(n.Type), string(n.Data), n.TraceParent, n.Time.UTC()}
}

// Enqueue adds notices to the outbox, in the transaction of the change that they announce.
func Enqueue(ctx context.Context, tx *sql.Tx, notices []events.Notice) error {
	rows := make([]Values, len(notices))
	for i, n := range notices {
		rows[i] = NoticeRow(n)
	}
	return InsertNew(ctx, tx, IntoOutbox, rows)
}

// TakeNotices returns notices that are due, and hides them from other relays until retryAt. As a plain
// subquery, PostgreSQL may choose them anew for each row, and so take every one.
func (s *Store) TakeNotices(ctx context.Context, now, retryAt time.Time, limit int) ([]events.Notice, error) {
	return Query(ctx, s, func(row *sql.Rows, n *events.Notice) error {
		return row.Scan(&n.ID, &n.Time, &n.Type, (*[]byte)(&n.Data), &n.TraceParent)
	}, `WITH due AS MATERIALIZED (SELECT id FROM outbox WHERE due_at <= $1 ORDER BY due_at, id LIMIT $3`+s.skipLocked()+`)
		UPDATE outbox SET due_at = $2 WHERE id IN (SELECT id FROM due)
		RETURNING id, at, type, data, trace_parent`, now.UTC(), retryAt.UTC(), limit)
}

// skipLocked keeps PostgreSQL's relays from waiting for each other. SQLite has one writer anyway.
func (s *Store) skipLocked() string {
	if s.SQLite {
		return ""
	}
	return " FOR UPDATE SKIP LOCKED"
}

// RemoveNotices forgets notices that the broker has accepted.
func (s *Store) RemoveNotices(ctx context.Context, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	if !s.SQLite { // one statement for any number, so that it is prepared once
		return s.Exec(ctx, `DELETE FROM outbox WHERE id = ANY($1)`, ids)
	}
	args := make(Values, len(ids))
	for i, id := range ids {
		args[i] = id
	}
	return s.Exec(ctx, `DELETE FROM outbox WHERE id IN `+Placeholders(0, len(ids)), args...)
}

// OldestNotice returns the time of the longest-waiting notice, or the zero time.
func (s *Store) OldestNotice(ctx context.Context) (time.Time, error) {
	return s.FirstTime(ctx, `SELECT at FROM outbox ORDER BY at LIMIT 1`)
}
