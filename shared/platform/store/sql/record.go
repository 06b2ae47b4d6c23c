package sqlstore

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// The lists of a person's own record. Each is newest first, and is found through an index.

// Page is a part of one of those lists.
type Page struct {
	// After is the ID of the last entry of the page before, or empty.
	After string
	Limit int
}

// tail ends a query whose first two arguments are After and Limit.
func (p Page) tail(table, at, id string) string {
	beyond := ` AND $1 = ''`
	if p.After != "" {
		column := at[strings.Index(at, ".")+1:]
		beyond = fmt.Sprintf(` AND (%s, %s) < ((SELECT %s FROM %s WHERE id = $1), $1)`, at, id, column, table)
	}
	return beyond + fmt.Sprintf(` ORDER BY %s DESC, %s DESC LIMIT $2`, at, id)
}

func (p Page) with(args ...string) values {
	all := values{label(p.After), p.Limit}
	for _, arg := range args {
		all = append(all, arg)
	}
	return all
}

// Release is a packet that a service has collected.
type Release struct {
	// ID is that of the audit record by which the list is ordered.
	ID        string
	Collected time.Time
	Service   string
	Items     []signin.Item
	Grounds   signin.Grounds
	// OtherCode is the personal, company or employee code of the party at the other end of a representation, if it has one.
	OtherCode string
}

func scanRelease(row *sql.Rows, r *Release) error {
	var (
		ordered time.Time
		text    []byte
		details audit.Details
	)
	if err := row.Scan(&r.ID, &ordered, &r.Collected, &r.Service, &text, &r.OtherCode); err != nil {
		return err
	}
	err := json.Unmarshal(text, &details)
	r.Items, r.Grounds = details.Items, details.Grounds
	return err
}

// The actions are literals so that the partial index applies. Appending nothing to a column keeps
// the database off its index, which would have it read everyone's rows.
const (
	allowedAction   = `'` + string(events.SignInAllowed) + `'`
	collectedAction = `'` + string(events.SignInCollected) + `'`
	restoredAction  = `'` + string(events.SessionRestored) + `'`
	codeOfParty     = `SELECT max(code) FROM identifiers WHERE scheme || '' IN ('` +
		string(signin.LTPersonalCode) + `', '` + string(signin.CompanyCode) + `', '` + string(signin.EmployeeCode) + `') AND party_id = `
)

// ReleasesAbout lists the releases whose subject is a party. OtherCode is that of whoever acted for it.
func (s *Store) ReleasesAbout(ctx context.Context, party string, page Page) ([]Release, error) {
	if party == "" { // as in every anonymised record
		return nil, nil
	}
	return query(ctx, s, scanRelease, `SELECT c.id, c.at, c.at, c.service, c.details, coalesce((`+codeOfParty+`(
			SELECT substr(a.actor, length('person:') + 1) FROM audit_records a
			WHERE a.ticket = c.ticket AND a.action = `+allowedAction+` AND a.actor <> $4 LIMIT 1)), '')
		FROM audit_records c WHERE c.subject = $3 AND c.action || '' = `+collectedAction+page.tail("audit_records", "c.at", "c.id"),
		page.with(party, string(audit.Person(party)))...)
}

// ReleasesBy lists the releases that a person allowed about another party, whose code is OtherCode.
// posts are the ids of their employments, under which an employee card signs them in.
func (s *Store) ReleasesBy(ctx context.Context, person string, posts []string, page Page) ([]Release, error) {
	args := page.with(person)
	var pages []string
	for _, actor := range append([]string{person}, posts...) {
		args = append(args, string(audit.Person(actor)))
		pages = append(pages, fmt.Sprintf(`SELECT * FROM (
			SELECT a.id, a.at, c.at AS collected, c.service, c.details, coalesce((%s a.subject), '') AS code
			FROM audit_records a CROSS JOIN audit_records c
			WHERE a.actor = $%d AND a.action || '' = %s AND a.subject <> $3 AND c.ticket = a.ticket AND c.action = %s%s) AS page`,
			codeOfParty, len(args), allowedAction, collectedAction, page.tail("audit_records", "a.at", "a.id")))
	}
	return query(ctx, s, scanRelease, strings.Join(pages, ` UNION ALL `)+` ORDER BY at DESC, id DESC LIMIT $2`, args...)
}

// Restore is a session that a trusted system restored.
type Restore struct {
	// ID is that of the audit record by which the list is ordered.
	ID       string
	Restored time.Time
	System   string
}

// RestoresOf lists the sessions that were restored from a person's sign-ins, in whichever role.
func (s *Store) RestoresOf(ctx context.Context, person string, page Page) ([]Restore, error) {
	return query(ctx, s, func(row *sql.Rows, r *Restore) error { return row.Scan(&r.ID, &r.Restored, &r.System) },
		`SELECT a.id, r.at, r.service FROM audit_records a CROSS JOIN audit_records r
		WHERE a.actor = $3 AND a.action || '' = `+allowedAction+` AND r.ticket = a.ticket AND r.action = `+restoredAction+page.tail("audit_records", "a.at", "a.id"),
		page.with(string(audit.Person(person)))...)
}

// PaymentsOf lists the payments whose order gives either code as its payerCode. An empty code matches none.
func (s *Store) PaymentsOf(ctx context.Context, personalCode, iltuCode string, page Page) ([]Payment, error) {
	// These are the expressions of payments_by_payer.
	payer := `left(split_part(split_part(document, '"payerCode":"', 2), '"', 1), 64)`
	if s.SQLite {
		payer = `json_extract(document, '$.order.third_party.payerCode')`
	}
	// PostgreSQL has no statistics for a partial index. Left to choose, it walks all payments by time.
	return query(ctx, s, scanPayment, `WITH own AS MATERIALIZED (
			SELECT id, created_at, version, document FROM payments WHERE `+payer+` IN ($3, $4) AND `+payer+` <> '')
		SELECT version, document FROM own WHERE true`+page.tail("payments", "created_at", "id"),
		page.with(personalCode, iltuCode)...)
}

// ExchangeOutline is an exchange without its document, which holds secrets and may name other people.
type ExchangeOutline struct {
	ID                                                         string
	Side                                                       evidence.Side
	Created                                                    time.Time
	State, Country, Procedure, EvidenceType, Requester, Issuer string
}

// ExchangesAbout lists the exchanges of both sides whose subject is a party.
func (s *Store) ExchangesAbout(ctx context.Context, party string, page Page) ([]ExchangeOutline, error) {
	return query(ctx, s, func(row *sql.Rows, e *ExchangeOutline) error {
		return row.Scan(&e.ID, &e.Side, &e.Created, &e.State, &e.Country, &e.Procedure, &e.EvidenceType, &e.Requester, &e.Issuer)
	}, `SELECT id, side, created_at, state, country, procedure, evidence_type, requester, issuer
		FROM exchanges WHERE person = $3 AND person <> ''`+page.tail("exchanges", "created_at", "id"), page.with(party)...)
}
