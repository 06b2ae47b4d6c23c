package evidencestore

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"database/sql"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

// Portal returns a portal in any state, or catalogue.ErrUnknown.
func (s *Store) Portal(ctx context.Context, id string) (catalogue.Portal, error) {
	key := catalogue.Key{Kind: catalogue.Portals, ID: id}
	found, err := s.entries(ctx, key)
	portal, _ := found[key].(catalogue.Portal)
	return portal, err
}

// Requester returns a portal in any state with its institution, or catalogue.ErrUnknown.
func (s *Store) Requester(ctx context.Context, portalID string) (catalogue.Requester, error) {
	portal, err := s.Portal(ctx, portalID)
	if err != nil {
		return catalogue.Requester{}, err
	}
	key := catalogue.Key{Kind: catalogue.Institutions, ID: portal.Institution}
	found, err := s.entries(ctx, key)
	institution, _ := found[key].(catalogue.Institution)
	return catalogue.Requester{Portal: portal, Institution: institution}, err
}

// PortalKey is what is kept of a portal's API key. The zero value is that of a portal with none.
type PortalKey struct {
	hash string
	// Generation grows with each new key, and each time that the portal is turned off.
	Generation int64
	MadeAt     time.Time
}

// Is reports whether a key is the portal's.
func (k PortalKey) Is(key string) bool {
	return subtle.ConstantTimeCompare([]byte(k.hash), []byte(hashKey(key))) == 1
}

func hashKey(key string) string {
	sum := sha256.Sum256([]byte(key))
	return hex.EncodeToString(sum[:])
}

// PortalKey returns a portal's key.
func (s *Store) PortalKey(ctx context.Context, portalID string) (PortalKey, error) {
	found, err := sqlstore.Query(ctx, s.Store, func(row *sql.Rows, k *PortalKey) error { return row.Scan(&k.hash, &k.Generation, &k.MadeAt) },
		`SELECT hash, generation, made_at FROM portal_keys WHERE portal = $1`, sqlstore.Storable(portalID))
	if len(found) == 0 {
		return PortalKey{}, err
	}
	return found[0], err
}

// SetPortalKey replaces a portal's key, which must be random, and ends the tokens of any other.
// The records are filed with the change.
func (s *Store) SetPortalKey(ctx context.Context, portalID, key string, now time.Time, records ...audit.Record) error {
	return s.Change(ctx, records, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO portal_keys (portal, hash, generation, made_at) VALUES ($1, $2, 1, $3)
			ON CONFLICT (portal) DO UPDATE SET hash = excluded.hash, generation = portal_keys.generation + 1, made_at = excluded.made_at
			WHERE portal_keys.hash <> excluded.hash`, portalID, hashKey(key), now.UTC())
		return err
	})
}

func endTokens(ctx context.Context, tx *sql.Tx, portalID string) error {
	_, err := tx.ExecContext(ctx, `UPDATE portal_keys SET generation = generation + 1 WHERE portal = $1`, portalID)
	return err
}

const insertSERLink = `INSERT INTO ser_links (portal, procedure_id, link) VALUES ($1, $2, $3) ON CONFLICT (portal, procedure_id) `

// SetSERLink replaces a procedure's link. The records are filed with the change.
func (s *Store) SetSERLink(ctx context.Context, portalID, procedureID, link string, records ...audit.Record) error {
	return s.Change(ctx, records, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, insertSERLink+`DO UPDATE SET link = excluded.link`, portalID, procedureID, link)
		return err
	})
}

// EnsureSERLink returns a procedure's link. One that has none is given first.
func (s *Store) EnsureSERLink(ctx context.Context, portalID, procedureID, first string) (string, error) {
	return sqlstore.Only(sqlstore.Query(ctx, s.Store, func(row *sql.Rows, link *string) error { return row.Scan(link) },
		insertSERLink+`DO UPDATE SET link = ser_links.link RETURNING link`, portalID, procedureID, first))
}

// SERLink returns what a link stands for. The error is catalogue.ErrUnknown unless the link is
// current, the portal is enabled and the procedure has SER.
func (s *Store) SERLink(ctx context.Context, link string) (catalogue.Requester, catalogue.Procedure, error) {
	type owner struct{ portal, procedure string }
	found, err := sqlstore.Query(ctx, s.Store, func(row *sql.Rows, o *owner) error { return row.Scan(&o.portal, &o.procedure) },
		`SELECT portal, procedure_id FROM ser_links WHERE link = $1`, sqlstore.Storable(link))
	var requester catalogue.Requester
	if err == nil && len(found) > 0 {
		requester, err = s.Requester(ctx, found[0].portal)
	}
	if err != nil {
		return catalogue.Requester{}, catalogue.Procedure{}, err
	}
	if requester.Portal.State == catalogue.Enabled {
		if procedure, _ := requester.Portal.Procedure(found[0].procedure); procedure.SER != nil {
			return requester, procedure, nil
		}
	}
	return catalogue.Requester{}, catalogue.Procedure{}, fmt.Errorf("the link is %w", catalogue.ErrUnknown)
}

// endSecrets ends the tokens of a portal that is off, and the links of procedures that it no longer has.
func endSecrets(ctx context.Context, tx *sql.Tx, portal catalogue.Portal) error {
	linked, err := sqlstore.QueryIn(ctx, tx, func(row *sql.Rows, id *string) error { return row.Scan(id) },
		`SELECT procedure_id FROM ser_links WHERE portal = $1`, portal.ID)
	for _, id := range linked {
		if _, has := portal.Procedure(id); !has && err == nil {
			_, err = tx.ExecContext(ctx, `DELETE FROM ser_links WHERE portal = $1 AND procedure_id = $2`, portal.ID, id)
		}
	}
	if err != nil || portal.State == catalogue.Enabled {
		return err
	}
	return endTokens(ctx, tx, portal.ID)
}

// dropKeyIfMoved keeps one institution's key from asking in another's name.
func dropKeyIfMoved(ctx context.Context, tx *sql.Tx, portal catalogue.Portal, before []catalogue.Portal) error {
	if !slices.ContainsFunc(before, func(old catalogue.Portal) bool { return old.ID == portal.ID && old.Institution != portal.Institution }) {
		return nil
	}
	_, err := tx.ExecContext(ctx, `UPDATE portal_keys SET hash = '', generation = generation + 1 WHERE portal = $1`, portal.ID)
	return err
}
