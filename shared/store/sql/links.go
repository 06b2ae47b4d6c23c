package sqlstore

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/identity"
)

// Links returns all that is stored about how a code is linked.
func (s *Store) Links(ctx context.Context, code identity.Value) (identity.Links, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout())
	defer cancel()
	return linksOf(ctx, s.DB, code)
}

func linksOf(ctx context.Context, db querier, code identity.Value) (links identity.Links, _ error) {
	type related struct {
		relation, party string
		identity.HeldCode
	}
	rows, err := queryIn(ctx, db, func(row *sql.Rows, r *related) error {
		return row.Scan(&r.relation, &r.party, &r.Item, &r.Text, &r.Joined)
	}, `
		SELECT 'present', i.party_id, i.scheme, i.code, i.joined
			FROM identifiers own JOIN identifiers i ON i.party_id = own.party_id WHERE own.scheme = $1 AND own.code = $2
		UNION ALL SELECT CASE WHEN own.by_operator THEN 'barred' ELSE 'former' END, i.party_id, i.scheme, i.code, i.joined
			FROM former_identifiers own JOIN identifiers i ON i.party_id = own.party_id WHERE own.scheme = $1 AND own.code = $2
		UNION ALL SELECT 'barred', f.party_id, f.scheme, f.code, false
			FROM identifiers own JOIN former_identifiers f ON f.party_id = own.party_id WHERE own.scheme = $1 AND own.code = $2 AND f.by_operator`,
		string(code.Item), storable(code.Text))
	parties := map[string]identity.Holding{}
	for _, r := range rows {
		switch r.relation {
		case "present":
			links.Present = identity.Holding{Party: r.party, Codes: append(links.Present.Codes, r.HeldCode)}
		case "former":
			parties[r.party] = identity.Holding{Party: r.party, Codes: append(parties[r.party].Codes, r.HeldCode)}
		default:
			links.Barred = append(links.Barred, r.Value)
		}
	}
	delete(parties, links.Present.Party) // it has come back
	links.Former = slices.Collect(maps.Values(parties))
	return links, err
}

// Move is one person's codes leaving a party.
type Move struct {
	From string
	// Code must still be with that party. Linked are the person's other codes, wherever they are.
	Code   identity.Value
	Linked []identity.Value
	// ByOperator keeps the register from linking them to that party again.
	ByOperator bool
}

// Move gives the codes to the party that belongs to one of them, or else to a new party. The profile
// and the consents that they set at the old one go, since those were never its owner's.
func (s *Store) Move(ctx context.Context, now time.Time, m Move, records ...audit.Record) error {
	return s.changeCodes(ctx, func(ctx context.Context, tx *sql.Tx) error {
		for i, c := range append([]identity.Value{m.Code}, m.Linked...) {
			if err := leave(ctx, tx, m, c); err != nil && (i == 0 || !errors.Is(err, ErrChanged)) {
				return err
			}
		}
		if err := register(ctx, tx, now, m.Code, m.Linked); err != nil {
			return err
		}
		return fileAudit(ctx, tx, records...)
	})
}

func leave(ctx context.Context, tx *sql.Tx, m Move, c identity.Value) error {
	if err := wroteRow(tx.ExecContext(ctx, `DELETE FROM identifiers WHERE scheme = $1 AND code = $2 AND party_id = $3`, string(c.Item), c.Text, m.From)); err != nil {
		return err
	}
	for _, statement := range []string{`DELETE FROM profiles WHERE party_id = $1 AND link = $2`, `DELETE FROM consents WHERE party_id = $1 AND link = $2`} {
		if _, err := tx.ExecContext(ctx, statement, m.From, linkColumn(c)); err != nil {
			return err
		}
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO former_identifiers (scheme, code, party_id, by_operator) VALUES ($1, $2, $3, $4)
		ON CONFLICT (scheme, code, party_id) DO UPDATE SET by_operator = excluded.by_operator`, string(c.Item), c.Text, m.From, m.ByOperator)
	return err
}

// Unbar lets the register link a code again. It is false if no operator had barred it.
func (s *Store) Unbar(ctx context.Context, code identity.Value, record audit.Record) (bool, error) {
	return s.audited(ctx, record, `UPDATE former_identifiers SET by_operator = false WHERE scheme = $1 AND code = $2 AND by_operator`, string(code.Item), code.Text)
}

// linkColumn is an author's link, stored as SCHEME:CODE or as nothing.
type linkColumn identity.Value

func (l linkColumn) Value() (driver.Value, error) {
	if l.Text == "" {
		return "", nil
	}
	return string(l.Item) + ":" + l.Text, nil
}

func (l *linkColumn) Scan(stored any) error {
	var text sql.NullString
	err := text.Scan(stored)
	scheme, code, _ := strings.Cut(text.String, ":")
	*l = linkColumn{identity.Item(scheme), code}
	return err
}
