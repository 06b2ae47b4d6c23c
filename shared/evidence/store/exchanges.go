package evidencestore

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

// Why a read finds nothing, or a write does nothing.
var (
	// ErrSettled means that another request has dealt with the message.
	ErrSettled = errors.New("the message has been settled")
	// ErrRepeated means that the request came before, in another message.
	ErrRepeated = errors.New("the request's id has been seen before")
)

// Exchange is a stored exchange of either side.
type Exchange struct {
	ID       string
	Version  int
	Document string
}

const selectExchanges = `SELECT id, version, document FROM exchanges WHERE `

func scanExchange(row *sql.Rows, e *Exchange) error { return row.Scan(&e.ID, &e.Version, &e.Document) }

func (s *Store) exchanges(ctx context.Context, side evidence.Side, where string, args ...any) ([]Exchange, error) {
	return sqlstore.Query(ctx, s.Store, scanExchange, selectExchanges+`side = $1 AND `+where,
		append(sqlstore.Values{string(side)}, args...)...)
}

// Exchange finds an exchange by its id, or returns ErrMissing.
func (s *Store) Exchange(ctx context.Context, side evidence.Side, id string) (Exchange, error) {
	return sqlstore.Only(s.exchanges(ctx, side, `id = $2`, sqlstore.Label(id)))
}

// ExchangeByKey finds an exchange by its Summary's Key, or returns ErrMissing.
func (s *Store) ExchangeByKey(ctx context.Context, side evidence.Side, key string) (Exchange, error) {
	return sqlstore.Only(s.exchanges(ctx, side, `page_key = $2`, key))
}

// DueExchanges returns those that need attention, longest waiting first.
func (s *Store) DueExchanges(ctx context.Context, side evidence.Side, now time.Time, limit int) ([]Exchange, error) {
	return s.exchanges(ctx, side, `wake_at <= $2 ORDER BY wake_at LIMIT $3`, now.UTC(), limit)
}

// RequeueExchange puts one that is still due behind the others that are.
func (s *Store) RequeueExchange(ctx context.Context, id string, now time.Time) error {
	return s.Exec(ctx, `UPDATE exchanges SET wake_at = $2 WHERE id = $1 AND wake_at < $2`, id, now.UTC())
}

// ExchangesToAnonymise returns those that ended before a time and still name people.
func (s *Store) ExchangesToAnonymise(ctx context.Context, side evidence.Side, before time.Time, limit int) ([]Exchange, error) {
	return s.exchanges(ctx, side, `NOT anonymised AND ended_at < $2 ORDER BY ended_at LIMIT $3`, before.UTC(), limit)
}

// ExchangeHistory returns what has happened in an exchange, oldest first.
func (s *Store) ExchangeHistory(ctx context.Context, id string) ([]evidence.Entry, error) {
	return sqlstore.Query(ctx, s.Store, func(row *sql.Rows, e *evidence.Entry) error { return row.Scan(&e.Time, &e.What, &e.Detail) },
		`SELECT at, what, detail FROM exchange_history WHERE exchange_id = $1 ORDER BY version, step`, sqlstore.Label(id))
}

// Receipt is the message that causes a change.
type Receipt struct {
	Message Message
	// RequestID, if set, must be new for the sender.
	RequestID string
	// Broken, if set, flags the message as unusable, and Flaw as used in spite of that.
	Broken, Flaw error
}

// ExchangeChange is an exchange's next version, with all that goes with it.
type ExchangeChange struct {
	Exchange
	Core     *evidence.Core
	Summary  evidence.Summary
	Receipt  *Receipt
	Messages []evidence.Message
	Notices  []events.Notice
}

// WriteExchange stores all of a change, or none. Version 1 is a new exchange.
func (s *Store) WriteExchange(ctx context.Context, c ExchangeChange) error {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	err := s.Transact(ctx, func(tx *sql.Tx) error {
		if err := writeExchangeRow(ctx, tx, c); err != nil {
			return err
		}
		if err := takeReceipt(ctx, tx, c); err != nil {
			return err
		}
		history := make([]sqlstore.Values, len(c.Core.History))
		for i, e := range c.Core.History {
			history[i] = sqlstore.Values{c.ID, c.Version, i, e.Time.UTC(), e.What, sqlstore.Storable(e.Detail)}
		}
		if err := sqlstore.InsertNew(ctx, tx, "exchange_history (exchange_id, version, step, at, what, detail)", history); err != nil {
			return err
		}
		if err := insertMessages(ctx, tx, c.Messages); err != nil {
			return err
		}
		if err := sqlstore.FileAuditIn(ctx, tx, c.Core.Audit...); err != nil {
			return err
		}
		return sqlstore.Enqueue(ctx, tx, c.Notices)
	})
	if errors.Is(err, sqlstore.ErrChanged) || errors.Is(err, ErrSettled) || errors.Is(err, ErrRepeated) {
		return err
	}
	return sqlstore.Unavailable(err)
}

func writeExchangeRow(ctx context.Context, tx *sql.Tx, c ExchangeChange) error {
	sum := c.Summary
	args := sqlstore.Values{
		c.ID, c.Version, c.Document, sql.NullString{String: sum.Key, Valid: sum.Key != ""},
		sqlstore.Label(sum.Header.Conversation), sqlstore.Label(sum.Country), sqlstore.Label(sum.Procedure),
		sqlstore.Label(sum.EvidenceType), sqlstore.Label(sum.Requester), sqlstore.Label(sum.Issuer),
		c.Core.Person, sum.State, sqlstore.OrNull(c.Core.Ended), sqlstore.OrNull(sum.Wake), c.Core.Anonymised,
	}
	const columns = "id, version, document, page_key, conversation, country, procedure, " +
		"evidence_type, requester, issuer, person, state, ended_at, wake_at, anonymised"
	if c.Version == 1 {
		args = append(args, string(sum.Side), c.Core.Created.UTC(), sum.Portal, sum.Simplified)
		return sqlstore.WroteRow(tx.ExecContext(ctx,
			"INSERT INTO exchanges ("+columns+", side, created_at, portal, simplified) VALUES "+sqlstore.Placeholders(0, len(args)), args...))
	}
	return sqlstore.WroteRow(tx.ExecContext(ctx,
		"UPDATE exchanges SET ("+columns+") = "+sqlstore.Placeholders(0, len(args))+" WHERE id = $1 AND version = $2 - 1", args...))
}

func takeReceipt(ctx context.Context, tx *sql.Tx, c ExchangeChange) error {
	if c.Receipt == nil {
		return nil
	}
	m := c.Receipt.Message
	m.Exchange = c.ID
	if broken := c.Receipt.Broken; broken != nil {
		m.Settle(evidence.Unreadable, broken.Error())
	} else if flaw := c.Receipt.Flaw; flaw != nil {
		m.Settle(evidence.Flawed, flaw.Error())
	}
	m.Settle(evidence.Handled, "")
	if err := writeMessage(ctx, tx, m); errors.Is(err, sqlstore.ErrChanged) {
		return ErrSettled
	} else if err != nil || c.Receipt.RequestID == "" {
		return err
	}
	err := sqlstore.WroteRow(tx.ExecContext(ctx,
		`INSERT INTO evidence_requests (request_id, party, exchange_id) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`,
		c.Receipt.RequestID, sqlstore.Label(m.From.ID), c.ID))
	if errors.Is(err, sqlstore.ErrChanged) {
		return ErrRepeated
	}
	return err
}
