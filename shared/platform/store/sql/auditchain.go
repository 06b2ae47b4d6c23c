package sqlstore

import (
	"context"
	"crypto"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
)

const (
	// ChainBatch is how many records one transaction links or anonymises.
	ChainBatch   = 1000
	chainTimeout = 15 * time.Second

	termColumns = `exchange, institution, user_name, address, action_type, resource_type, resource_id, status`
	selectRows  = `SELECT ` + auditColumns + `, ` + termColumns + `, coalesce(position, 0), salt, commitment, link FROM audit_records `

	checkpointColumns = `number, at, position, link, horizon, signer, signature`
	selectCheckpoints = `SELECT ` + checkpointColumns + ` FROM audit_checkpoints `
)

func termValues(t audit.Terms) Values {
	return Values{t.Exchange, t.Institution, t.User, t.Address, t.ActionType, t.Resource, t.ResourceID, t.Status}
}

func scanAuditRow(row *sql.Rows, r *audit.Row) error {
	t := &r.Terms
	return row.Scan(&r.ID, &r.Time, &r.Action, &r.Actor, &r.Subject, &r.Service, &r.Ticket, &r.Details, &r.RequestID,
		&t.Exchange, &t.Institution, &t.User, &t.Address, &t.ActionType, &t.Resource, &t.ResourceID, &t.Status,
		&r.Position, &r.Salt, &r.Commitment, &r.Link)
}

func scanCheckpoint(row *sql.Rows, c *audit.Checkpoint) error {
	var horizon sql.NullTime
	err := row.Scan(&c.Number, &c.Time, &c.Position, &c.Link, &horizon, &c.Signer, &c.Signature)
	c.Time, c.Horizon = c.Time.UTC(), horizon.Time.UTC()
	return err
}

// LastCheckpoint returns the newest checkpoint, or the zero one. It does not verify it.
func (s *Store) LastCheckpoint(ctx context.Context) (audit.Checkpoint, error) {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	return lastCheckpoint(ctx, s.DB)
}

func lastCheckpoint(ctx context.Context, db Querier) (audit.Checkpoint, error) {
	last, err := Only(QueryIn(ctx, db, scanCheckpoint, selectCheckpoints+`ORDER BY number DESC LIMIT 1`))
	if errors.Is(err, ErrMissing) {
		return last, nil
	}
	return last, err
}

// LinkAudit links a batch of the records that have no position, however old, and signs the new
// head in the same transaction. It returns how many it linked, and their checkpoint.
func (s *Store) LinkAudit(ctx context.Context, signer crypto.Signer, now time.Time) (linked int, c audit.Checkpoint, err error) {
	return s.rewriteAudit(ctx, signer, time.Time{}, now, func(head *audit.Head, r audit.Row) (audit.Row, bool) { return head.Append(r), true },
		`WHERE position IS NULL`)
}

// AnonymiseAudit removes the people from a batch of the linked records that are older than
// lifetime, under a checkpoint that allows it. It leaves a changed record as it is, and names it in the error.
func (s *Store) AnonymiseAudit(
	ctx context.Context, signer crypto.Signer, lifetime time.Duration, now time.Time,
) (anonymised int, c audit.Checkpoint, err error) {
	horizon := now.UTC().Add(-max(lifetime, audit.MinIdentityLifetime)).Truncate(time.Second)
	var changed error
	anonymised, c, err = s.rewriteAudit(ctx, signer, horizon, now, func(_ *audit.Head, r audit.Row) (audit.Row, bool) {
		if !r.IsIntact() {
			changed = fmt.Errorf("audit record %q was changed, and is kept as it is: run `vartai audit verify`", r.ID)
		}
		return r.Anonymised(), r.IsIntact()
	}, `WHERE salt <> '' AND at < $1`, horizon)
	return anonymised, c, errors.Join(err, changed)
}

// rewriteAudit stores what change makes of the oldest rows that meet a condition, with a checkpoint.
// The head comes from the last checkpoint, so that deleting the last rows leaves a gap.
func (s *Store) rewriteAudit(ctx context.Context, signer crypto.Signer, horizon, now time.Time,
	change func(*audit.Head, audit.Row) (audit.Row, bool), where string, args ...any,
) (written int, c audit.Checkpoint, err error) {
	ctx, cancel := context.WithTimeout(ctx, chainTimeout)
	defer cancel()
	err = s.Transact(ctx, func(tx *sql.Tx) error {
		last, err := lockChain(ctx, tx)
		if err != nil {
			return err
		}
		rows, err := QueryIn(ctx, tx, scanAuditRow, selectRows+where+` ORDER BY at, id LIMIT `+strconv.Itoa(ChainBatch), args...)
		if err != nil {
			return err
		}
		head, changed := last.Head, rows[:0]
		for _, row := range rows {
			if row, ok := change(&head, row); ok {
				changed = append(changed, row)
			}
		}
		if written = len(changed); written == 0 {
			return nil
		}
		if err := s.putAuditRows(ctx, tx, changed); err != nil {
			return err
		}
		if c, err = last.Next(signer, head, horizon, now); err != nil {
			return err
		}
		return putCheckpoint(ctx, tx, c)
	})
	if err != nil {
		return 0, audit.Checkpoint{}, Unavailable(err)
	}
	return written, c, nil
}

func lockChain(ctx context.Context, tx *sql.Tx) (audit.Checkpoint, error) {
	if _, err := tx.ExecContext(ctx, `UPDATE audit_lock SET turns = turns + 1`); err != nil {
		return audit.Checkpoint{}, err
	}
	return lastCheckpoint(ctx, tx)
}

// putAuditRows needs one round trip on PostgreSQL. The chain has one writer at a time, so its
// speed bounds the whole platform's.
func (s *Store) putAuditRows(ctx context.Context, tx *sql.Tx, rows []audit.Row) error {
	const columns = termColumns + `, actor, subject, details, position, salt, commitment, link`
	all := make([]Values, len(rows))
	for i, r := range rows {
		all[i] = slices.Concat(Values{r.ID}, termValues(r.Terms), Values{r.Actor, r.Subject, r.Details, r.Position, r.Salt, r.Commitment, r.Link})
	}
	if !s.SQLite {
		source, arrays := unnest(all)
		//nolint:gosec // only our own names and placeholders are joined
		_, err := tx.ExecContext(ctx, `UPDATE audit_records SET (`+columns+`) = (changed.`+strings.ReplaceAll(columns, ", ", ", changed.")+`)
			FROM `+source+` AS changed (id, `+columns+`) WHERE audit_records.id = changed.id`, arrays...)
		return err
	}
	text := `UPDATE audit_records SET (` + columns + `) = ` + Placeholders(1, len(all[0])-1) + ` WHERE id = $1` //nolint:gosec // the same
	for _, row := range all {
		if _, err := tx.ExecContext(ctx, text, row...); err != nil {
			return err
		}
	}
	return nil
}

func putCheckpoint(ctx context.Context, tx *sql.Tx, c audit.Checkpoint) error {
	_, err := tx.ExecContext(ctx, `INSERT INTO audit_checkpoints (`+checkpointColumns+`) VALUES ($1, $2, $3, $4, $5, $6, $7)`,
		c.Number, c.Time, c.Position, c.Link, OrNull(c.Horizon), c.Signer, c.Signature)
	return err
}

// VerifyAudit streams one snapshot of the whole trail through a verifier. Writers go on meanwhile.
func (s *Store) VerifyAudit(ctx context.Context, v *audit.Verifier) (audit.Report, error) {
	tx, err := s.DB.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return audit.Report{}, Unavailable(err)
	}
	defer tx.Rollback() //nolint:errcheck // nothing was written
	if err := stream(ctx, tx, scanCheckpoint, v.Checkpoint, selectCheckpoints+`ORDER BY number`); err != nil {
		return audit.Report{}, err
	}
	for _, rows := range []string{`WHERE position IS NOT NULL ORDER BY position`, `WHERE position IS NULL`} {
		if err := stream(ctx, tx, scanAuditRow, v.Row, selectRows+rows); err != nil {
			return audit.Report{}, err
		}
	}
	return v.Finish(), nil
}

// stream is query for more rows than fit in memory or in its time-out.
func stream[T any](ctx context.Context, tx *sql.Tx, scan func(*sql.Rows, *T) error, take func(T), text string) error {
	rows, err := tx.QueryContext(ctx, text)
	if err != nil {
		return Unavailable(err)
	}
	defer rows.Close()
	for rows.Next() {
		var one T
		if err := scan(rows, &one); err != nil {
			return err
		}
		take(one)
	}
	return Unavailable(rows.Err())
}
