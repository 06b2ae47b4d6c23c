package evidencestore

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

// Settings are what administrators have set in place of the config's values, by key.
type Settings struct {
	Revision  int
	Overrides map[string]string
}

// Settings returns the current ones.
func (s *Store) Settings(ctx context.Context) (Settings, error) {
	return sqlstore.Only(sqlstore.Query(ctx, s.Store, func(row *sql.Rows, stored *Settings) error {
		var document []byte
		if err := row.Scan(&stored.Revision, &document); err != nil {
			return err
		}
		return json.Unmarshal(document, &stored.Overrides)
	}, `SELECT revision, document FROM settings`))
}

// SaveSettings replaces the overrides and files the record, both or neither. If the stored
// revision is no longer the given one, the error is ErrChanged.
func (s *Store) SaveSettings(ctx context.Context, given Settings, record audit.Record) error {
	document, err := json.Marshal(given.Overrides)
	if err != nil {
		return err
	}
	changed, err := s.Audited(ctx, record,
		`UPDATE settings SET revision = revision + 1, document = $1 WHERE revision = $2`, string(document), given.Revision)
	if err == nil && !changed {
		return sqlstore.ErrChanged
	}
	return err
}
