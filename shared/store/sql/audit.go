package sqlstore

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
)

// FileAudit adds records to the trail and their notices to the outbox, all or none. Filing a
// record again leaves the trail as it is.
func (s *Store) FileAudit(ctx context.Context, records []audit.Record) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	return unavailable(s.transact(ctx, func(tx *sql.Tx) error { return fileAudit(ctx, tx, records...) }))
}

// audited runs a statement, and files the record with it if it changed a row.
func (s *Store) audited(ctx context.Context, record audit.Record, statement string, args ...any) (changed bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	err = s.transact(ctx, func(tx *sql.Tx) error {
		result, err := tx.ExecContext(ctx, statement, args...)
		if err != nil {
			return err
		}
		rows, err := result.RowsAffected()
		if changed = rows > 0; err != nil || !changed {
			return err
		}
		return fileAudit(ctx, tx, record)
	})
	return changed && err == nil, unavailable(err)
}

func fileAudit(ctx context.Context, tx *sql.Tx, records ...audit.Record) error {
	rows, notices := make([]values, len(records)), make([]events.Notice, len(records))
	for i, r := range records {
		details, err := json.Marshal(r.Details)
		if err != nil {
			return err
		}
		rows[i] = values{r.ID, r.Time.UTC(), string(r.Action), string(r.Actor), r.Subject, r.Service, string(r.Ticket), string(details), r.RequestID}
		notices[i] = r.Notice()
	}
	if err := insertNew(ctx, tx, "audit_records (id, at, action, actor, subject, service, ticket, details, request_id)", rows); err != nil {
		return err
	}
	return enqueue(ctx, tx, notices)
}

// AuditOf returns the newest records about a person or company, newest first.
func (s *Store) AuditOf(ctx context.Context, subject string, limit int) ([]audit.Record, error) {
	return query(ctx, s, func(row *sql.Rows, r *audit.Record) error {
		var details []byte
		if err := row.Scan(&r.ID, &r.Time, &r.Action, &r.Actor, &r.Subject, &r.Service, &r.Ticket, &details, &r.RequestID); err != nil {
			return err
		}
		r.Time = r.Time.UTC()
		return json.Unmarshal(details, &r.Details)
	}, `SELECT id, at, action, actor, subject, service, ticket, details, request_id
		FROM audit_records WHERE subject = $1 ORDER BY at DESC, id DESC LIMIT $2`, subject, limit)
}
