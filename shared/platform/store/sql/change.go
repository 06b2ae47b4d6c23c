package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// refusal marks an error as a rule's, and not the database's.
type refusal struct{ error }

// Refuse lets the work of a Change fail with an error of its own.
func Refuse(cause error) error { return refusal{cause} }

// Change commits an administrator's work with its audit records, or neither. Any error but a
// refusal or ErrChanged is an outage.
func (s *Store) Change(ctx context.Context, records []audit.Record, work func(context.Context, *sql.Tx) error) error {
	ctx, cancel := context.WithTimeout(ctx, ChangeTimeout)
	defer cancel()
	err := s.Transact(ctx, func(tx *sql.Tx) error {
		if err := work(ctx, tx); err != nil || len(records) == 0 {
			return err
		}
		return FileAuditIn(ctx, tx, records...)
	})
	if refused, ok := errors.AsType[refusal](err); ok {
		return refused.error
	}
	if errors.Is(err, ErrChanged) || errors.Is(err, fault.Unavailable) {
		return err
	}
	return Unavailable(err)
}

// ChangeTimeout includes the wait for other writers.
const ChangeTimeout = time.Minute
