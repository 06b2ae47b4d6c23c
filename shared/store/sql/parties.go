package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/identity"
)

// Party returns whoever has that code, with their consent for an institution. The ID is empty
// if the platform has not seen them.
func (s *Store) Party(ctx context.Context, code identity.Value, institution string) (identity.Party, error) {
	found, err := query(ctx, s, func(row *sql.Rows, p *identity.Party) error {
		var additional sql.NullBool
		profile := &p.Profile
		err := row.Scan(&p.ID, &profile.Address, &profile.Email.Value, &profile.Email.Verified, &profile.Phone.Value, &profile.Phone.Verified, &additional)
		if additional.Valid {
			p.Consent = &identity.Consent{Additional: additional.Bool}
		}
		return err
	}, `SELECT i.party_id, coalesce(address, ''), coalesce(email, ''), coalesce(email_verified, false),
			coalesce(phone, ''), coalesce(phone_verified, false), c.additional
		FROM identifiers i
		LEFT JOIN profiles p ON p.party_id = i.party_id
		LEFT JOIN consents c ON c.party_id = i.party_id AND c.institution = $3
		WHERE i.scheme = $1 AND i.code = $2`, string(code.Item), code.Text, institution)
	if len(found) == 0 {
		return identity.Party{}, err
	}
	return found[0], err
}

// EnsureParty is Party, but gives a platform id to someone who has none.
func (s *Store) EnsureParty(ctx context.Context, now time.Time, code identity.Value, institution string, linked ...identity.Value) (identity.Party, error) {
	party, err := s.Party(ctx, code, institution)
	if err != nil || party.ID != "" {
		return party, err
	}
	if err := s.Register(ctx, now, code, linked...); err != nil {
		return party, err
	}
	return s.Party(ctx, code, institution)
}

var errLostRace = errors.New("another request registered the code first")

// Register gives a code to the party that has one of the linked codes, or else to a new party.
// The linked codes go with it, so that they find it even while the register that linked them is down.
// A party's id is random, so it reveals nothing and outlives any key. A code never changes party.
func (s *Store) Register(ctx context.Context, now time.Time, code identity.Value, linked ...identity.Value) error {
	ctx, cancel := context.WithTimeout(ctx, s.timeout())
	defer cancel()
	err := s.transact(ctx, func(tx *sql.Tx) error {
		id, err := partyAmong(ctx, tx, linked, now)
		if err != nil {
			return err
		}
		for i, c := range append([]identity.Value{code}, linked...) {
			result, err := tx.ExecContext(ctx,
				`INSERT INTO identifiers (scheme, code, party_id) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, string(c.Item), c.Text, id)
			if err != nil {
				return err
			}
			if added, err := result.RowsAffected(); err != nil {
				return err
			} else if i == 0 && added == 0 {
				return errLostRace
			}
		}
		return nil
	})
	if errors.Is(err, errLostRace) {
		return nil
	}
	return unavailable(err)
}

func partyAmong(ctx context.Context, tx *sql.Tx, codes []identity.Value, now time.Time) (id string, err error) {
	for _, code := range codes {
		err := tx.QueryRowContext(ctx, `SELECT party_id FROM identifiers WHERE scheme = $1 AND code = $2`, string(code.Item), code.Text).Scan(&id)
		if !errors.Is(err, sql.ErrNoRows) {
			return id, err
		}
	}
	id = uuid.NewString()
	_, err = tx.ExecContext(ctx, `INSERT INTO parties (id, created_at) VALUES ($1, $2)`, id, now.UTC())
	return id, err
}

// SaveProfile replaces the profile of the record's subject. A contact stays verified only if it is unchanged.
func (s *Store) SaveProfile(ctx context.Context, address, email, phone string, record audit.Record) error {
	_, err := s.audited(ctx, record, `INSERT INTO profiles (party_id, address, email, email_verified, phone, phone_verified)
		VALUES ($1, $2, $3, false, $4, false)
		ON CONFLICT (party_id) DO UPDATE SET address = excluded.address,
			email = excluded.email, email_verified = profiles.email_verified AND profiles.email = excluded.email,
			phone = excluded.phone, phone_verified = profiles.phone_verified AND profiles.phone = excluded.phone`,
		record.Subject, address, email, phone)
	return err
}

// VerifyContact marks the e-mail address or phone number of the record's subject, if it still has that value.
func (s *Store) VerifyContact(ctx context.Context, contact identity.Value, record audit.Record) (bool, error) {
	statement := `UPDATE profiles SET email_verified = true WHERE party_id = $1 AND email = $2`
	if contact.Item == identity.Phone {
		statement = `UPDATE profiles SET phone_verified = true WHERE party_id = $1 AND phone = $2`
	}
	return s.audited(ctx, record, statement, record.Subject, contact.Text)
}
