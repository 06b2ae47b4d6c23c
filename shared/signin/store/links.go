package signinstore

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Links returns where a code is, and where it has been.
func (s *Store) Links(ctx context.Context, code signin.Value) (signin.Links, error) {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	return linksOf(ctx, s.DB, code)
}

// barredFrom is the condition that an operator has parted the code in $1 and $2 from one of a party's. So
// the register cannot bring the two together again through a third code.
func barredFrom(party string) string {
	return `EXISTS (SELECT 1 FROM identifiers o JOIN barred_links b
		ON (b.scheme, b.code, b.other_scheme, b.other_code) = ($1, $2, o.scheme, o.code)
		OR (b.scheme, b.code, b.other_scheme, b.other_code) = (o.scheme, o.code, $1, $2) WHERE o.party_id = ` + party + `)`
}

func linksOf(ctx context.Context, db sqlstore.Querier, code signin.Value) (links signin.Links, _ error) {
	type held struct {
		present bool
		signin.Holding
		signin.HeldCode
	}
	rows, err := sqlstore.QueryIn(ctx, db, func(row *sql.Rows, h *held) error {
		return row.Scan(&h.present, &h.Party, &h.Created, &h.Barred, &h.Item, &h.Text, &h.Joined)
	}, `
		SELECT own.present, i.party_id, p.created_at, `+barredFrom("i.party_id")+`, i.scheme, i.code, i.joined FROM (
			SELECT true AS present, party_id FROM identifiers WHERE scheme = $1 AND code = $2
			UNION ALL SELECT false, party_id FROM former_identifiers WHERE scheme = $1 AND code = $2
		) AS own JOIN identifiers i ON i.party_id = own.party_id JOIN parties p ON p.id = own.party_id`,
		string(code.Item), sqlstore.Storable(code.Text))
	former := map[string]signin.Holding{}
	for _, h := range rows {
		if h.present {
			h.Codes = slices.Concat(links.Present.Codes, []signin.HeldCode{h.HeldCode})
			links.Present = h.Holding
		} else {
			h.Codes = slices.Concat(former[h.Party].Codes, []signin.HeldCode{h.HeldCode})
			former[h.Party] = h.Holding
		}
	}
	links.Former = slices.Collect(maps.Values(former))
	return links, err
}

// Move takes a code from a party, with those of the linked codes that are there too. It gives them
// to the party that belongs to one of them, or else to a party of their own.
func (s *Store) Move(ctx context.Context, from string, code signin.Value, linked []signin.Value, record audit.Record) error {
	return s.changeCodes(ctx, func(ctx context.Context, tx *sql.Tx) error { return move(ctx, tx, from, code, linked, record) })
}

// Return takes one code from a party back to one that it had left.
func (s *Store) Return(ctx context.Context, from, home string, code signin.Value, record audit.Record) error {
	return s.changeCodes(ctx, func(ctx context.Context, tx *sql.Tx) error {
		links, err := linksOf(ctx, tx, code)
		if err != nil {
			return err
		}
		owned := links.Present.IsOf([]signin.Value{code})
		if err := leave(ctx, tx, from, code, owned); err != nil {
			return err
		}
		if owned { // the codes that stay behind do not inherit it
			if _, err := tx.ExecContext(ctx, `UPDATE identifiers SET joined = true WHERE party_id = $1`, from); err != nil {
				return err
			}
		}
		if _, err := tx.ExecContext(ctx, `INSERT INTO identifiers (scheme, code, party_id, joined) VALUES ($1, $2, $3, true)`,
			string(code.Item), code.Text, home); err != nil {
			return err
		}
		return sqlstore.FileAuditIn(ctx, tx, record)
	})
}

func move(ctx context.Context, tx *sql.Tx, from string, code signin.Value, linked []signin.Value, record audit.Record) error {
	for i, c := range append([]signin.Value{code}, linked...) {
		if err := leave(ctx, tx, from, c, false); err != nil && (i == 0 || !errors.Is(err, sqlstore.ErrChanged)) {
			return err
		}
	}
	if err := register(ctx, tx, record.Time, code, linked); err != nil {
		return err
	}
	return sqlstore.FileAuditIn(ctx, tx, record)
}

// leave also takes back the consents that the code gave in the party's name. Only a code
// that owned the party may have it again once it is empty.
func leave(ctx context.Context, tx *sql.Tx, from string, c signin.Value, owned bool) error {
	if err := sqlstore.WroteRow(tx.ExecContext(ctx,
		`DELETE FROM identifiers WHERE scheme = $1 AND code = $2 AND party_id = $3`, string(c.Item), c.Text, from)); err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx,
		`DELETE FROM consents WHERE party_id = $1 AND substr(link, 1, length($2)) = $2`, from, linesOf(c)); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO former_identifiers (scheme, code, party_id, owned) VALUES ($1, $2, $3, $4)
		ON CONFLICT (scheme, code, party_id) DO UPDATE SET owned = excluded.owned`, string(c.Item), c.Text, from, owned)
	return err
}

// Bars returns those whose weightier code is one of the codes.
func (s *Store) Bars(ctx context.Context, codes []signin.Value) ([]signin.Bar, error) {
	var texts sqlstore.Values
	for _, c := range codes {
		texts = append(texts, c.Text)
	}
	return sqlstore.Query(ctx, s.Store, func(row *sql.Rows, b *signin.Bar) error {
		return row.Scan(&b.Weightier.Text, &b.Weightier.Item, &b.Lighter.Text, &b.Lighter.Item)
	}, `SELECT code, scheme, other_code, other_scheme FROM barred_links WHERE code IN `+sqlstore.Placeholders(0, len(texts)), texts...)
}

func barValues(a, b signin.Value) sqlstore.Values {
	bar := signin.BarBetween(a, b)
	return sqlstore.Values{bar.Weightier.Text, string(bar.Weightier.Item), bar.Lighter.Text, string(bar.Lighter.Item)}
}

// Unlink bars the link between two codes. If they share a party, the first leaves it, and unlinked is filed with that.
func (s *Store) Unlink(ctx context.Context, leaving, staying signin.Value, record, unlinked audit.Record) error {
	return s.Change(ctx, []audit.Record{record}, func(ctx context.Context, tx *sql.Tx) error {
		links, err := linksOf(ctx, tx, leaving)
		others, otherErr := linksOf(ctx, tx, staying)
		if err := cmp.Or(err, otherErr); err != nil {
			return err
		}
		if bar := signin.BarBetween(leaving, staying); links.Present.Outweighs(bar) || others.Present.Outweighs(bar) {
			return fault.BadRequest.Saying("one of these codes shares its id with a weightier one, which would stay linked to both: " +
				"name that personal or ILTU code in the place of the same person's other code")
		}
		_, err = tx.ExecContext(ctx,
			`INSERT INTO barred_links (code, scheme, other_code, other_scheme) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`,
			barValues(leaving, staying)...)
		if err != nil || !links.Present.Has(staying) {
			return err
		}
		unlinked.Subject = links.Present.Party
		return part(ctx, tx, links.Present, leaving, staying, unlinked)
	})
}

// part leaves a party to the staying code. If that was not its owner, the party changes hands: the
// codes that it began with go too, unless the staying one was among them, and so does all that was set in it.
func part(ctx context.Context, tx *sql.Tx, party signin.Holding, leaving, staying signin.Value, record audit.Record) error {
	founders := party.Founders()
	if party.IsOf([]signin.Value{staying}) || !slices.Contains(founders, leaving) {
		return move(ctx, tx, party.Party, leaving, nil, record)
	}
	if slices.Contains(founders, staying) {
		founders = nil
	}
	if err := move(ctx, tx, party.Party, leaving, founders, record); err != nil {
		return err
	}
	for _, table := range []string{"profiles", "consents"} {
		//nolint:gosec // one of two constants
		if _, err := tx.ExecContext(ctx, `DELETE FROM `+table+` WHERE party_id = $1`, party.Party); err != nil {
			return err
		}
	}
	_, err := tx.ExecContext(ctx, `UPDATE identifiers SET joined = false WHERE scheme = $1 AND code = $2`, string(staying.Item), staying.Text)
	return err
}

// Unbar lets the register link two codes again. It is false if no operator had barred that.
func (s *Store) Unbar(ctx context.Context, a, b signin.Value, record audit.Record) (bool, error) {
	return s.Audited(ctx, record,
		`DELETE FROM barred_links WHERE code = $1 AND scheme = $2 AND other_code = $3 AND other_scheme = $4`, barValues(a, b)...)
}
