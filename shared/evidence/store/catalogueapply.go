package evidencestore

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

// ApplyCatalogue adds or replaces the given entries and leaves the others, all at once or not
// at all. If the result would not be sound, the error is catalogue.Faults.
func (s *Store) ApplyCatalogue(ctx context.Context, given catalogue.Catalogue, by string, now time.Time) ([]catalogue.Change, error) {
	return s.EditCatalogue(ctx, func(Revisions) catalogue.Catalogue { return given }, by, now)
}

// ApplyAudited is ApplyCatalogue for an operator. Each entry that it writes is filed with a copy of record.
func (s *Store) ApplyAudited(ctx context.Context, given catalogue.Catalogue, record audit.Record) ([]catalogue.Change, error) {
	file := func(ctx context.Context, tx *sql.Tx, change catalogue.Change) error {
		did, own := *record.Details.Admin, record.Stamped(ctx, record.Time)
		if did.Action, did.ResourceID = audit.Update, fmt.Sprint(change.Entry.Key()); change.Outcome == catalogue.Added {
			did.Action = audit.Create
		}
		own.Details.Admin = &did
		return sqlstore.FileAuditIn(ctx, tx, own)
	}
	return s.edit(ctx, func(Revisions) catalogue.Catalogue { return given }, record.Details.Admin.User, record.Time, file)
}

// EditCatalogue applies what edit makes of the current entries. Nobody else writes meanwhile.
func (s *Store) EditCatalogue(
	ctx context.Context, edit func(Revisions) catalogue.Catalogue, by string, now time.Time,
) ([]catalogue.Change, error) {
	return s.edit(ctx, edit, by, now, func(context.Context, *sql.Tx, catalogue.Change) error { return nil })
}

// edit calls written for each entry that it writes, in the same transaction.
func (s *Store) edit(
	ctx context.Context, edit func(Revisions) catalogue.Catalogue, by string, now time.Time,
	written func(context.Context, *sql.Tx, catalogue.Change) error,
) (changes []catalogue.Change, err error) {
	ctx, cancel := context.WithTimeout(ctx, sqlstore.ChangeTimeout)
	defer cancel()
	var refused error
	err = s.Transact(ctx, func(tx *sql.Tx) error {
		current, err := lockCatalogue(ctx, tx)
		if err != nil {
			return err
		}
		if changes, refused = current.Catalogue().Plan(edit(current)); refused != nil {
			return refused
		}
		for _, change := range changes {
			if !change.Writes() {
				continue
			}
			if err := putEntry(ctx, tx, change.Entry, current, by, now.UTC()); err != nil {
				return err
			}
			if err := written(ctx, tx, change); err != nil {
				return err
			}
		}
		return nil
	})
	switch {
	case err == nil:
		return changes, nil
	case refused != nil, errors.Is(err, fault.Unavailable):
		return nil, err
	}
	return nil, sqlstore.Unavailable(err)
}

func lockCatalogue(ctx context.Context, tx *sql.Tx) (Revisions, error) {
	if _, err := tx.ExecContext(ctx, `UPDATE catalogue_lock SET turns = turns + 1`); err != nil {
		return nil, err
	}
	return sqlstore.QueryIn(ctx, tx, scanRevision, selectEntries+`ORDER BY kind, id`)
}

// lookupOf returns the addresses by which other states name an entry, if they do, with spaces between.
func lookupOf(entry catalogue.Entry) string {
	switch e := entry.(type) {
	case catalogue.EvidenceType:
		return e.Classification
	case catalogue.Classifier:
		return strings.Join(append([]string{e.Source}, e.OtherSources...), " ")
	}
	return ""
}

func putEntry(ctx context.Context, tx *sql.Tx, entry catalogue.Entry, before Revisions, by string, now time.Time) error {
	document, err := json.Marshal(entry)
	if err != nil {
		return err
	}
	key := entry.Key()
	if _, err := tx.ExecContext(ctx, `INSERT INTO catalogue_entries (kind, id, revision, lookup, format, document, changed_at, changed_by)
		VALUES ($1, $2, 1, $3, $4, $5, $6, $7)
		ON CONFLICT (kind, id) DO UPDATE SET revision = catalogue_entries.revision + 1, lookup = excluded.lookup, format = excluded.format,
			document = excluded.document, changed_at = excluded.changed_at, changed_by = excluded.changed_by`,
		key.Kind, key.ID, strings.ToLower(lookupOf(entry)), catalogueFormat, string(document), now, by); err != nil {
		return err
	}
	if portal, ok := entry.(catalogue.Portal); ok {
		if err := endSecrets(ctx, tx, portal); err != nil {
			return err
		}
		if err := dropKeyIfMoved(ctx, tx, portal, before.Catalogue().Portals); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, `INSERT INTO catalogue_history (id, `+revisionColumns+`)
		SELECT id, `+revisionColumns+` FROM catalogue_entries WHERE kind = $1 AND id = $2`, key.Kind, key.ID)
	return err
}
