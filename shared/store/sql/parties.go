package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/identity"
)

var errLostRace = errors.New("another request registered the identifier first")

// PlatformID returns the stable id of whoever has that identifier, and gives them one on first
// sight. The id is random, so it reveals nothing and outlives any key.
func (s *Store) PlatformID(ctx context.Context, scheme identity.Item, code string, now time.Time) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	for {
		var id string
		err := s.DB.QueryRowContext(ctx, `SELECT party_id FROM identifiers WHERE scheme = $1 AND code = $2`, scheme, code).Scan(&id)
		if errors.Is(err, sql.ErrNoRows) {
			id = uuid.NewString()
			err = s.transact(ctx, func(tx *sql.Tx) error { return register(ctx, tx, id, scheme, code, now) })
		}
		if err == nil {
			return id, nil
		}
		if !errors.Is(err, errLostRace) {
			return "", unavailable(err)
		}
	}
}

func register(ctx context.Context, tx *sql.Tx, id string, scheme identity.Item, code string, now time.Time) error {
	if _, err := tx.ExecContext(ctx, `INSERT INTO parties (id, created_at) VALUES ($1, $2)`, id, now.UTC()); err != nil {
		return err
	}
	result, err := tx.ExecContext(ctx,
		`INSERT INTO identifiers (scheme, code, party_id) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, scheme, code, id)
	if err != nil {
		return err
	}
	if added, err := result.RowsAffected(); err != nil || added == 1 {
		return err
	}
	return errLostRace
}
