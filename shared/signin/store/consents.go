package signinstore

import (
	"context"
	"database/sql"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// StandingConsent is a consent as its giver sees it.
type StandingConsent struct {
	signin.Consent
	Institution string
	Granted     time.Time
}

// GrantConsent stores the consent of the record's subject for the record's institution, unless a stronger sign-in has given one.
func (s *Store) GrantConsent(ctx context.Context, consent signin.Consent, record audit.Record) error {
	_, err := s.Audited(ctx, record,
		`INSERT INTO consents (party_id, institution, additional, granted_at, assurance, link) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (party_id, institution) DO UPDATE SET additional = excluded.additional, granted_at = excluded.granted_at,
			assurance = excluded.assurance, link = excluded.link WHERE `+isNoWeaker("consents"),
		record.Subject, record.Details.Institution, consent.Additional, record.Time,
		string(consent.Author.Assurance), linkColumn(consent.Author.Link))
	return err
}

// WithdrawConsent removes what GrantConsent stored.
func (s *Store) WithdrawConsent(ctx context.Context, record audit.Record) error {
	_, err := s.Audited(ctx, record, `DELETE FROM consents WHERE party_id = $1 AND institution = $2`,
		record.Subject, sqlstore.Storable(record.Details.Institution))
	return err
}

// Consents lists a party's standing consents, newest first.
func (s *Store) Consents(ctx context.Context, party string) ([]StandingConsent, error) {
	return sqlstore.Query(ctx, s.Store, func(row *sql.Rows, c *StandingConsent) error {
		return row.Scan(&c.Institution, &c.Additional, &c.Granted, &c.Author.Assurance, (*linkColumn)(&c.Author.Link))
	},
		`SELECT institution, additional, granted_at, assurance, link FROM consents WHERE party_id = $1 ORDER BY granted_at DESC`, party)
}
