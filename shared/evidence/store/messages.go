package evidencestore

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/store"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

const messageFormat = 1

// Message is an evidence message as it was when it was read or written.
type Message struct {
	evidence.Message
	version  int
	document string
}

type messageDocument struct {
	Format int `json:"format"`
	evidence.Message
}

func encodeMessage(m evidence.Message) (string, error) {
	document, err := json.Marshal(messageDocument{messageFormat, m})
	return string(document), err
}

func (s *Store) messages(ctx context.Context, where string, args ...any) ([]Message, error) {
	return sqlstore.Query(ctx, s.Store, func(row *sql.Rows, m *Message) error {
		if err := row.Scan(&m.version, &m.document); err != nil {
			return err
		}
		stored, err := store.Read[messageDocument]("a message", []byte(m.document), messageFormat)
		m.Message = stored.Message
		return err
	}, `SELECT version, document FROM evidence_messages WHERE `+where, args...)
}

// Message finds one that came, or one that we send. Its error may be ErrMissing.
func (s *Store) Message(ctx context.Context, id string, incoming bool) (Message, error) {
	return sqlstore.Only(s.messages(ctx, `id = $1 AND incoming = $2`, sqlstore.Label(id), incoming))
}

// DueMessages returns those that need attention, longest waiting first.
func (s *Store) DueMessages(ctx context.Context, incoming bool, now time.Time, limit int) ([]Message, error) {
	return s.messages(ctx, `incoming = $1 AND wake_at <= $2 ORDER BY wake_at LIMIT $3`, incoming, now.UTC(), limit)
}

// Requeue puts a message that came, and still waits, behind the others that are due.
func (s *Store) Requeue(ctx context.Context, id string, now time.Time) error {
	return s.Exec(ctx, `UPDATE evidence_messages SET wake_at = $2 WHERE id = $1 AND incoming AND wake_at IS NOT NULL`,
		sqlstore.Label(id), now.UTC())
}

// Conversation returns a conversation's messages, oldest first.
func (s *Store) Conversation(ctx context.Context, id string) ([]Message, error) {
	return s.messages(ctx, `conversation = $1 ORDER BY stored_at, incoming DESC, id LIMIT 1000`, sqlstore.Label(id))
}

// FlaggedMessages returns those stored since a time that an operator should look at, newest first.
func (s *Store) FlaggedMessages(ctx context.Context, since time.Time, limit int) ([]Message, error) {
	return s.messages(ctx, `flagged AND stored_at >= $1 ORDER BY stored_at DESC LIMIT $2`, since.UTC(), limit)
}

// OldestOpenMessage returns when the oldest message that is not yet handled or delivered was stored, or the zero time.
func (s *Store) OldestOpenMessage(ctx context.Context) (time.Time, error) {
	return s.FirstTime(ctx, `SELECT stored_at FROM evidence_messages WHERE wake_at IS NOT NULL ORDER BY stored_at LIMIT 1`)
}

// AddMessage stores a message that came, with the notices about it. Adding it again changes nothing.
func (s *Store) AddMessage(ctx context.Context, m evidence.Message, notices []events.Notice) error {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	return sqlstore.Unavailable(s.Transact(ctx, func(tx *sql.Tx) error {
		if err := insertMessages(ctx, tx, []evidence.Message{m}); err != nil {
			return err
		}
		return sqlstore.Enqueue(ctx, tx, notices)
	}))
}

func insertMessages(ctx context.Context, tx *sql.Tx, messages []evidence.Message) error {
	rows := make([]sqlstore.Values, len(messages))
	for i, m := range messages {
		document, err := encodeMessage(m)
		if err != nil {
			return err
		}
		rows[i] = sqlstore.Values{
			sqlstore.Label(m.MessageID), m.Incoming, sqlstore.Label(m.Conversation), m.Exchange,
			string(m.State), m.IsFlagged(), m.Stored.UTC(), sqlstore.OrNull(m.Due), 1, document,
		}
	}
	return sqlstore.InsertNew(ctx, tx,
		"evidence_messages (id, incoming, conversation, exchange_id, state, flagged, stored_at, wake_at, version, document)", rows)
}

// UpdateMessage applies change to a message that has just been read, and again to what is there
// now if it has changed since.
func (s *Store) UpdateMessage(ctx context.Context, stored Message, change func(*evidence.Message)) (Message, error) {
	for range sqlstore.MaxRaces {
		next := stored
		change(&next.Message)
		var err error
		if next.document, err = encodeMessage(next.Message); err != nil || next.document == stored.document {
			return stored, err
		}
		writing, cancel := context.WithTimeout(ctx, s.Timeout())
		err = writeMessage(writing, s.DB, next)
		cancel()
		if next.version++; !errors.Is(err, sqlstore.ErrChanged) {
			return next, sqlstore.Unavailable(err)
		}
		if stored, err = s.Message(ctx, stored.MessageID, stored.Incoming); err != nil {
			return Message{}, err
		}
	}
	return Message{}, fault.TooMany.Saying("too many requests at once for one message")
}

func writeMessage(ctx context.Context, db sqlstore.Executor, m Message) error {
	document, err := encodeMessage(m.Message)
	if err != nil {
		return err
	}
	return sqlstore.WroteRow(db.ExecContext(ctx,
		`UPDATE evidence_messages SET exchange_id = $4, state = $5, flagged = $6, wake_at = $7, document = $8, version = version + 1
		WHERE id = $1 AND incoming = $2 AND version = $3`,
		sqlstore.Label(m.MessageID), m.Incoming, m.version, m.Exchange, string(m.State), m.IsFlagged(), sqlstore.OrNull(m.Due), document))
}
