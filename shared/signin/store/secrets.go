package signinstore

import (
	"context"
	"crypto/rand"
	"database/sql"

	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

// Secret returns a random value that is made on first use and never changes. It lasts as long as
// the ids that it is mixed with, and is in the same backups.
func (s *Store) Secret(ctx context.Context, name string) (string, error) {
	if err := s.Exec(ctx, `INSERT INTO secrets (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING`,
		name, rand.Text()+rand.Text()); err != nil {
		return "", err
	}
	return sqlstore.Only(sqlstore.Query(ctx, s.Store, func(row *sql.Rows, value *string) error { return row.Scan(value) },
		`SELECT value FROM secrets WHERE name = $1`, name))
}
