package evidencestore

import (
	"context"
	"database/sql"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

// Stored is an entry of a known kind, with its revision.
type Stored[E catalogue.Entry] struct {
	Revision
	Entry E
}

func scanStored[E catalogue.Entry](row *sql.Rows, stored *Stored[E]) error {
	err := scanRevision(row, &stored.Revision)
	stored.Entry, _ = stored.Revision.Entry.(E)
	return err
}

// Find returns an entry, or ErrMissing.
func Find[E catalogue.Entry](ctx context.Context, s *Store, id string) (Stored[E], error) {
	var zero E
	return sqlstore.Only(sqlstore.Query(ctx, s.Store, scanStored[E],
		selectEntries+`WHERE kind = $1 AND id = $2`, zero.Key().Kind, sqlstore.Storable(id)))
}

// Every returns the entries of a kind, by id.
func Every[E catalogue.Entry](ctx context.Context, s *Store) ([]Stored[E], error) {
	var zero E
	return sqlstore.Query(ctx, s.Store, scanStored[E], selectEntries+`WHERE kind = $1 ORDER BY id`, zero.Key().Kind)
}

// numberOf is zero for an entry that is not there.
func (all Revisions) numberOf(key catalogue.Key) int {
	for _, r := range all {
		if r.Entry.Key() == key {
			return r.Number
		}
	}
	return 0
}

// SaveEntry stores an entry that was edited at a revision, or at zero if it is new, with its
// audit record. The error may be ErrChanged, catalogue.Faults or evidence.ErrArchived.
func (s *Store) SaveEntry(ctx context.Context, entry catalogue.Entry, revision int, record audit.Record) error {
	return s.Change(ctx, []audit.Record{record}, func(ctx context.Context, tx *sql.Tx) error {
		return saveEntry(ctx, tx, entry, revision, record)
	})
}

func saveEntry(ctx context.Context, tx *sql.Tx, entry catalogue.Entry, revision int, record audit.Record) error {
	current, err := lockCatalogue(ctx, tx)
	if err != nil {
		return err
	}
	switch stored := current.numberOf(entry.Key()); {
	case revision == 0 && stored != 0:
		return sqlstore.Refuse(catalogue.Faults{{Key: entry.Key(), Field: "id", Message: "is already in use"}})
	case revision != stored:
		return sqlstore.ErrChanged
	}
	changes, err := current.Catalogue().Plan(catalogue.Of(entry))
	switch {
	case err != nil:
		return sqlstore.Refuse(err)
	case changes[0].Outcome == catalogue.StaysArchived:
		return sqlstore.Refuse(evidence.ErrArchived)
	case !changes[0].Writes():
		return nil
	}
	return putEntry(ctx, tx, changes[0].Entry, current, record.Details.Admin.User, record.Time.UTC())
}

// DeleteEntry removes an entry and its history, with an audit record. The error may be
// ErrChanged, or catalogue.Faults about the entries that still name it.
func (s *Store) DeleteEntry(ctx context.Context, key catalogue.Key, revision int, record audit.Record) error {
	return s.Change(ctx, []audit.Record{record}, func(ctx context.Context, tx *sql.Tx) error {
		current, err := lockCatalogue(ctx, tx)
		if err != nil {
			return err
		}
		if err := current.Catalogue().CheckWithout(key); err != nil {
			return sqlstore.Refuse(err)
		}
		return sqlstore.WroteRow(tx.ExecContext(ctx,
			`DELETE FROM catalogue_entries WHERE kind = $1 AND id = $2 AND revision = $3`, key.Kind, key.ID, revision))
	})
}
