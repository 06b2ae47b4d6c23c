package signinstore

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/google/uuid"

	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Party returns whoever has that code, with their consent for an institution. The ID is empty
// if the platform has not seen them.
func (s *Store) Party(ctx context.Context, code signin.Value, institution string) (signin.Party, error) {
	found, err := sqlstore.Query(ctx, s.Store, func(row *sql.Rows, p *signin.Party) error {
		var additional sql.NullBool
		var giver signin.Author
		profile := &p.Profile
		err := row.Scan(&p.ID, &p.Joined, &p.Moved, &p.Shared, &profile.Address,
			&profile.Email.Value, &profile.Email.Verified, &profile.Phone.Value, &profile.Phone.Verified,
			&profile.Author.Assurance, (*linkColumn)(&profile.Author.Link), &additional, &giver.Assurance, (*linkColumn)(&giver.Link))
		if additional.Valid {
			p.Consent = &signin.Consent{Additional: additional.Bool, Author: giver}
		}
		return err
	}, `SELECT i.party_id, i.joined, EXISTS (SELECT 1 FROM former_identifiers WHERE scheme = $1 AND code = $2),
			EXISTS (SELECT 1 FROM identifiers WHERE party_id = i.party_id AND code <> i.code),
			coalesce(address, ''), coalesce(email, ''), coalesce(email_verified, false),
			coalesce(phone, ''), coalesce(phone_verified, false), coalesce(p.assurance, ''), p.link, c.additional, coalesce(c.assurance, ''), c.link
		FROM identifiers i
		LEFT JOIN profiles p ON p.party_id = i.party_id
		LEFT JOIN consents c ON c.party_id = i.party_id AND c.institution = $3
		WHERE i.scheme = $1 AND i.code = $2`, string(code.Item), code.Text, institution)
	if len(found) == 0 {
		return signin.Party{}, err
	}
	return found[0], err
}

// EnsureParty is Party, but gives a platform id to someone who has none.
func (s *Store) EnsureParty(
	ctx context.Context, now time.Time, code signin.Value, institution string, linked ...signin.Value,
) (signin.Party, error) {
	party, err := s.Party(ctx, code, institution)
	if err != nil || party.ID != "" {
		return party, err
	}
	if err := s.Register(ctx, now, code, linked...); err != nil {
		return party, err
	}
	return s.Party(ctx, code, institution)
}

// Register gives a code to the party that belongs to one of the linked codes, or else to a new party.
// The linked codes go with it, so that they find it even while the register that linked them is down.
// A party's id is random, so it reveals nothing and outlives any key.
func (s *Store) Register(ctx context.Context, now time.Time, code signin.Value, linked ...signin.Value) error {
	return s.changeCodes(ctx, func(ctx context.Context, tx *sql.Tx) error { return register(ctx, tx, now, code, linked) })
}

// changeCodes counts a lost race as done: the winner has made the same change.
func (s *Store) changeCodes(ctx context.Context, work func(context.Context, *sql.Tx) error) error {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	err := s.Transact(ctx, func(tx *sql.Tx) error { return work(ctx, tx) })
	if errors.Is(err, sqlstore.ErrChanged) {
		return nil
	}
	return sqlstore.Unavailable(err)
}

func register(ctx context.Context, tx *sql.Tx, now time.Time, code signin.Value, linked []signin.Value) error {
	id, err := partyOf(ctx, tx, code, linked)
	joined := id != ""
	if err == nil && !joined {
		id, err = ownParty(ctx, tx, now, code)
	}
	if err != nil {
		return err
	}
	add := func(c signin.Value) (sql.Result, error) {
		return tx.ExecContext(ctx, `INSERT INTO identifiers (scheme, code, party_id, joined) SELECT $1, $2, $3, $4
			WHERE NOT `+barredFrom("$3")+` ON CONFLICT DO NOTHING`, string(c.Item), c.Text, id, joined)
	}
	if err := sqlstore.WroteRow(add(code)); err != nil {
		return err
	}
	for _, c := range linked {
		if _, err := add(c); err != nil {
			return err
		}
	}
	return nil
}

// partyOf returns the party that belongs to the person with those codes, or "". One of the codes
// may still be with someone else's party, by a link that has been corrected since.
func partyOf(ctx context.Context, tx *sql.Tx, own signin.Value, codes []signin.Value) (string, error) {
	for _, code := range codes {
		links, err := linksOf(ctx, tx, code)
		if err != nil {
			return "", err
		}
		if links.Present.IsOf(codes) {
			var barred bool
			err := tx.QueryRowContext(ctx, `SELECT `+barredFrom("$3"), string(own.Item), own.Text, links.Present.Party).Scan(&barred)
			if err != nil || !barred {
				return links.Present.Party, err
			}
		}
	}
	return "", nil
}

// ownParty returns a party for a code alone: one that was its own and is now empty, or else a new one.
func ownParty(ctx context.Context, tx *sql.Tx, now time.Time, code signin.Value) (id string, err error) {
	err = tx.QueryRowContext(ctx, `SELECT party_id FROM former_identifiers f WHERE scheme = $1 AND code = $2 AND owned
		AND NOT EXISTS (SELECT 1 FROM identifiers WHERE party_id = f.party_id) LIMIT 1`, string(code.Item), code.Text).Scan(&id)
	if errors.Is(err, sql.ErrNoRows) {
		id = uuid.NewString()
		_, err = tx.ExecContext(ctx, `INSERT INTO parties (id, created_at) VALUES ($1, $2)`, id, now.UTC())
	}
	return id, err
}
