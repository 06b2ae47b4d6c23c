package signinstore

import (
	"context"
	"database/sql"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// GrantMandate stores a mandate once, however often its form is sent.
func (s *Store) GrantMandate(ctx context.Context, m signin.Mandate, record audit.Record) error {
	_, err := s.Audited(ctx, record,
		`INSERT INTO mandates (id, company_code, company_name, holder_code,
			holder_name, service, first_day, last_day, grantor_code, assurance, link)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) ON CONFLICT DO NOTHING`,
		m.ID, m.CompanyCode, m.CompanyName, string(m.Holder), m.HolderName, m.Service, m.From,
		m.Until, string(m.Grantor), string(m.Author.Assurance), linkColumn(m.Author.Link))
	return err
}

// ConfirmMandate stores a mandate's new grantor and last day, unless it has been revoked.
func (s *Store) ConfirmMandate(ctx context.Context, m signin.Mandate, record audit.Record) error {
	_, err := s.Audited(ctx, record,
		`UPDATE mandates SET last_day = $2, grantor_code = $3, assurance = $4, link = $5 WHERE id = $1 AND revoked_at IS NULL`,
		m.ID, m.Until, string(m.Grantor), string(m.Author.Assurance), linkColumn(m.Author.Link))
	return err
}

// RevokeMandate ends the record's mandate, if it is that company's.
func (s *Store) RevokeMandate(ctx context.Context, companyCode string, record audit.Record) error {
	_, err := s.Audited(ctx, record, `UPDATE mandates SET revoked_at = $3 WHERE id = $1 AND company_code = $2 AND revoked_at IS NULL`,
		sqlstore.Storable(record.Details.Mandate), companyCode, record.Time)
	return err
}

// The release before names no grantor, and may grant a mandate after the migration that looks them up in the audit trail.
const liveMandates = `SELECT id, company_code, company_name, holder_code, holder_name, service, first_day, last_day,
	CASE WHEN grantor_code <> '' THEN grantor_code ELSE coalesce((
		SELECT max(grantor.code) FROM identifiers company
		JOIN audit_records a ON a.subject = company.party_id
		JOIN identifiers grantor ON grantor.party_id = substr(a.actor, length('person:') + 1)
		WHERE company.scheme = '` + string(signin.CompanyCode) +
	`' AND company.code = mandates.company_code AND grantor.scheme = '` + string(signin.LTPersonalCode) + `'
			AND a.action = '` + string(events.MandateGranted) + `' AND a.details LIKE '%"' || mandates.id || '"%'), '') END,
	assurance, link FROM mandates WHERE revoked_at IS NULL AND last_day >= $2 AND `

// MandatesHeldBy lists a person's mandates that have not ended by that day. General ones come first.
func (s *Store) MandatesHeldBy(ctx context.Context, personalCode, day string) ([]signin.Mandate, error) {
	return sqlstore.Query(ctx, s.Store, scanMandate,
		liveMandates+`holder_code = $1 ORDER BY service, company_name, first_day`, personalCode, day)
}

// MandatesOf lists a company's mandates that have not ended by that day.
func (s *Store) MandatesOf(ctx context.Context, companyCode, day string) ([]signin.Mandate, error) {
	return sqlstore.Query(ctx, s.Store, scanMandate, liveMandates+`company_code = $1 ORDER BY holder_name, first_day`, companyCode, day)
}

func scanMandate(row *sql.Rows, m *signin.Mandate) error {
	return row.Scan(&m.ID, &m.CompanyCode, &m.CompanyName, &m.Holder, &m.HolderName, &m.Service, &m.From, &m.Until,
		&m.Grantor, &m.Author.Assurance, (*linkColumn)(&m.Author.Link))
}
