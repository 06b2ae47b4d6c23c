package sqlstore

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
)

// FileAudit adds records to the trail and their notices to the outbox, all or none. Filing a
// record again leaves the trail as it is.
func (s *Store) FileAudit(ctx context.Context, records []audit.Record) error {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	return Unavailable(s.Transact(ctx, func(tx *sql.Tx) error { return FileAuditIn(ctx, tx, records...) }))
}

// Audited runs a statement, and files the record with it if it changed a row.
func (s *Store) Audited(ctx context.Context, record audit.Record, statement string, args ...any) (changed bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	err = s.Transact(ctx, func(tx *sql.Tx) error {
		result, err := tx.ExecContext(ctx, statement, args...)
		if err != nil {
			return err
		}
		rows, err := result.RowsAffected()
		if changed = rows > 0; err != nil || !changed {
			return err
		}
		return FileAuditIn(ctx, tx, record)
	})
	return changed && err == nil, Unavailable(err)
}

// FileAuditIn is Store.FileAudit, in the transaction of the change that the records describe.
func FileAuditIn(ctx context.Context, tx *sql.Tx, records ...audit.Record) error {
	rows, notices := make([]Values, len(records)), make([]events.Notice, len(records))
	for i, r := range records {
		details, err := json.Marshal(r.Details)
		if err != nil {
			return err
		}
		rows[i] = Values{
			r.ID, r.Time.UTC(), string(r.Action), string(r.Actor), r.Subject, r.Service, r.Ticket, string(details), r.RequestID,
		}
		rows[i] = append(rows[i], termValues(audit.TermsOf(string(details)))...)
		notices[i] = r.Notice()
	}
	if err := InsertNew(ctx, tx, "audit_records ("+auditColumns+", "+termColumns+")", rows); err != nil {
		return err
	}
	return Enqueue(ctx, tx, notices)
}
