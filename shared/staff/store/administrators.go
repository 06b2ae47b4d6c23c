package staffstore

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/staff"
)

const (
	administratorColumns = `id, personal_code, institution, first_name, last_name, email, rights, blocked, password_hash,
		sessions_from, revision, changed_at, changed_by, blocked_by_institution`
	selectAdministrators = `SELECT ` + administratorColumns + `, signed_in_at FROM administrators `
)

func scanAdministrator(row *sql.Rows, a *staff.Administrator) error {
	var rights string
	var sessionsFrom, signedIn sql.NullTime
	err := row.Scan(&a.ID, &a.PersonalCode, &a.Institution, &a.FirstName, &a.LastName, &a.Email, &rights, &a.Blocked, &a.PasswordHash,
		&sessionsFrom, &a.Revision, &a.ChangedAt, &a.ChangedBy, &a.BlockedByInstitution, &signedIn)
	a.SessionsFrom, a.SignedInAt, a.ChangedAt = sessionsFrom.Time.UTC(), signedIn.Time.UTC(), a.ChangedAt.UTC()
	for right := range strings.FieldsSeq(rights) {
		a.Rights = append(a.Rights, staff.Right(right))
	}
	return err
}

// Administrators returns them all.
func (s *Store) Administrators(ctx context.Context) ([]staff.Administrator, error) {
	return sqlstore.Query(ctx, s.Store, scanAdministrator, selectAdministrators+`ORDER BY email`)
}

// Administrator finds one by id, or returns ErrMissing.
func (s *Store) Administrator(ctx context.Context, id string) (staff.Administrator, error) {
	return sqlstore.Only(sqlstore.Query(ctx, s.Store, scanAdministrator, selectAdministrators+`WHERE id = $1`, sqlstore.Storable(id)))
}

// AdministratorByCode finds one by personal code, or returns ErrMissing.
func (s *Store) AdministratorByCode(ctx context.Context, code string) (staff.Administrator, error) {
	return sqlstore.Only(sqlstore.Query(ctx, s.Store, scanAdministrator,
		selectAdministrators+`WHERE personal_code = $1`, sqlstore.Storable(code)))
}

// AdministratorByEmail finds one by user name, or returns ErrMissing.
func (s *Store) AdministratorByEmail(ctx context.Context, email string) (staff.Administrator, error) {
	return sqlstore.Only(sqlstore.Query(ctx, s.Store, scanAdministrator,
		selectAdministrators+`WHERE email = $1`, strings.ToLower(sqlstore.Storable(email))))
}

// SaveAdministrator stores the revision after a's own, with its audit record. The error may be
// ErrChanged, or that of Fits.
func (s *Store) SaveAdministrator(ctx context.Context, a staff.Administrator, record audit.Record) error {
	a.ChangedAt, a.ChangedBy = record.Time, record.Details.Admin.User
	return s.putAdministrator(ctx, a, record)
}

// SeedAdministrator is SaveAdministrator for the sandbox's own, whom nobody has made.
func (s *Store) SeedAdministrator(ctx context.Context, a staff.Administrator) error {
	return s.putAdministrator(ctx, a)
}

func (s *Store) putAdministrator(ctx context.Context, a staff.Administrator, records ...audit.Record) error {
	rights := make([]string, len(a.Rights))
	for i, right := range a.Rights {
		rights[i] = string(right)
	}
	return s.Change(ctx, records, func(ctx context.Context, tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `UPDATE administrators_lock SET turns = turns + 1`); err != nil {
			return err
		}
		all, err := sqlstore.QueryIn(ctx, tx, scanAdministrator, selectAdministrators)
		if err != nil {
			return err
		}
		if err := a.Fits(all); err != nil {
			return sqlstore.Refuse(err)
		}
		return sqlstore.WroteRow(tx.ExecContext(ctx, `INSERT INTO administrators (`+administratorColumns+`)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)
			ON CONFLICT (id) DO UPDATE SET institution = excluded.institution, first_name =
			excluded.first_name, last_name = excluded.last_name, email = excluded.email,
				rights = excluded.rights, blocked = excluded.blocked, password_hash = excluded.password_hash, sessions_from = excluded.sessions_from,
				revision = excluded.revision, changed_at = excluded.changed_at, changed_by =
			excluded.changed_by, blocked_by_institution = excluded.blocked_by_institution
			WHERE administrators.revision + 1 = excluded.revision`,
			a.ID, string(a.PersonalCode), a.Institution, a.FirstName, a.LastName, a.Email, strings.Join(rights, " "), a.Blocked, a.PasswordHash,
			sqlstore.OrNull(a.SessionsFrom), a.Revision+1, a.ChangedAt.UTC(), a.ChangedBy, a.BlockedByInstitution))
	})
}

// NoteSignIn files the record, unless the administrator's sign-in of that time is known already.
func (s *Store) NoteSignIn(ctx context.Context, id string, at time.Time, record audit.Record) error {
	_, err := s.Audited(ctx, record,
		`UPDATE administrators SET signed_in_at = $2 WHERE id = $1 AND (signed_in_at IS NULL OR signed_in_at < $2)`, id, at.UTC())
	return err
}
