package evidencestore

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/store"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

const (
	catalogueFormat = 1

	revisionColumns = `kind, revision, format, document, changed_at, changed_by`
	selectEntries   = `SELECT ` + revisionColumns + ` FROM catalogue_entries `
)

// Revision is an entry of the catalogue as somebody left it.
type Revision struct {
	Entry  catalogue.Entry
	Number int
	At     time.Time
	By     string
}

// Revisions are in the order of their keys, or of their numbers.
type Revisions []Revision

// Catalogue returns their entries.
func (all Revisions) Catalogue() catalogue.Catalogue {
	entries := make([]catalogue.Entry, len(all))
	for i, r := range all {
		entries[i] = r.Entry
	}
	return catalogue.Of(entries...)
}

func scanRevision(row *sql.Rows, r *Revision) (err error) {
	var kind catalogue.Kind
	var format int
	var document []byte
	if err := row.Scan(&kind, &r.Number, &format, &document, &r.At, &r.By); err != nil {
		return err
	}
	if format != catalogueFormat {
		return store.UnknownFormat("one of the catalogue's "+string(kind), format)
	}
	r.At = r.At.UTC()
	r.Entry, err = catalogue.Decode(kind, document)
	return err
}

// CurrentRevisions returns every entry.
func (s *Store) CurrentRevisions(ctx context.Context) (Revisions, error) {
	return sqlstore.Query(ctx, s.Store, scanRevision, selectEntries+`ORDER BY kind, id`)
}

// PastRevisions returns all that an entry has been, oldest first and up to the present.
func (s *Store) PastRevisions(ctx context.Context, key catalogue.Key) (Revisions, error) {
	return sqlstore.Query(ctx, s.Store, scanRevision,
		`SELECT `+revisionColumns+` FROM catalogue_history WHERE kind = $1 AND id = $2 ORDER BY revision`, key.Kind, key.ID)
}

// Catalogue returns every entry.
func (s *Store) Catalogue(ctx context.Context) (catalogue.Catalogue, error) {
	all, err := s.CurrentRevisions(ctx)
	return all.Catalogue(), err
}

// Offers returns the evidence types of a classification, in every state.
func (s *Store) Offers(ctx context.Context, classification string) ([]catalogue.Offer, error) {
	if !sqlstore.IsStorable(classification) {
		return nil, nil
	}
	found, err := sqlstore.Query(ctx, s.Store, scanRevision, selectEntries+`WHERE kind = $1 AND lookup = $2 ORDER BY id`,
		catalogue.EvidenceTypes, strings.ToLower(classification))
	if err != nil {
		return nil, err
	}
	types := Revisions(found).Catalogue().EvidenceTypes
	var keys []catalogue.Key
	for _, t := range types {
		keys = append(keys, t.InstitutionKey(), t.DataServiceKey())
	}
	named, err := s.entries(ctx, keys...)
	if err != nil {
		return nil, err
	}
	offers := make([]catalogue.Offer, len(types))
	for i, t := range types {
		offers[i].Type = t
		offers[i].Institution, _ = named[t.InstitutionKey()].(catalogue.Institution)
		offers[i].DataService, _ = named[t.DataServiceKey()].(catalogue.DataService)
	}
	return offers, nil
}

// Transformation returns the current version, or catalogue.ErrUnknown.
func (s *Store) Transformation(ctx context.Context, id string) (catalogue.Transformation, error) {
	key := catalogue.Key{Kind: catalogue.Transformations, ID: id}
	found, err := s.entries(ctx, key)
	t, _ := found[key].(catalogue.Transformation)
	return t, err
}

// Classifiers returns the values of each, by id. If one is missing, the error is catalogue.ErrUnknown.
func (s *Store) Classifiers(ctx context.Context, ids []string) (map[string]map[string]lang.Text, error) {
	keys := make([]catalogue.Key, len(ids))
	for i, id := range ids {
		keys[i] = catalogue.Key{Kind: catalogue.Classifiers, ID: id}
	}
	found, err := s.entries(ctx, keys...)
	values := make(map[string]map[string]lang.Text, len(found))
	for key, entry := range found {
		classifier, _ := entry.(catalogue.Classifier)
		values[key.ID] = classifier.Values
	}
	return values, err
}

// ClassifierFrom returns the classifier with the first of the sources that any has, or catalogue.ErrUnknown.
func (s *Store) ClassifierFrom(ctx context.Context, sources ...string) (catalogue.Classifier, error) {
	for _, source := range sources {
		if source == "" || !sqlstore.IsStorable(source) {
			continue
		}
		found, err := sqlstore.Query(ctx, s.Store, scanRevision,
			selectEntries+`WHERE kind = $1 AND replace(' ' || lookup || ' ', $2, '') <> ' ' || lookup || ' ' ORDER BY id LIMIT 1`,
			catalogue.Classifiers, " "+strings.ToLower(source)+" ")
		if err != nil {
			return catalogue.Classifier{}, err
		}
		if len(found) > 0 {
			return Revisions(found).Catalogue().Classifiers[0], nil
		}
	}
	return catalogue.Classifier{}, fmt.Errorf("the code list is %w", catalogue.ErrUnknown)
}

// entries finds all of a few entries in one query, or returns catalogue.ErrUnknown.
func (s *Store) entries(ctx context.Context, keys ...catalogue.Key) (map[catalogue.Key]catalogue.Entry, error) {
	found := make(map[catalogue.Key]catalogue.Entry, len(keys))
	var conditions []string
	var args sqlstore.Values
	for _, key := range keys {
		if sqlstore.IsStorable(key.ID) {
			conditions, args = append(conditions, `(kind, id) = `+sqlstore.Placeholders(len(args), 2)), append(args, key.Kind, key.ID)
		}
	}
	if len(conditions) > 0 {
		rows, err := sqlstore.Query(ctx, s.Store, scanRevision, selectEntries+`WHERE `+strings.Join(conditions, " OR "), args...)
		if err != nil {
			return nil, err
		}
		for _, r := range rows {
			found[r.Entry.Key()] = r.Entry
		}
	}
	if i := slices.IndexFunc(keys, func(key catalogue.Key) bool { return found[key] == nil }); i >= 0 {
		return nil, fmt.Errorf("%q is %w", keys[i], catalogue.ErrUnknown)
	}
	return found, nil
}
