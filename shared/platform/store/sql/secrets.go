package sqlstore

import (
	"context"
	"crypto/rand"
	"database/sql"
)

// Secret returns a random value that is made on first use and never changes. It lasts as long as
// the ids that it is mixed with, and is in the same backups.
func (s *Store) Secret(ctx context.Context, name string) (string, error) {
	if err := s.exec(ctx, `INSERT INTO secrets (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING`, name, rand.Text()+rand.Text()); err != nil {
		return "", err
	}
	return only(query(ctx, s, func(row *sql.Rows, value *string) error { return row.Scan(value) }, `SELECT value FROM secrets WHERE name = $1`, name))
}
