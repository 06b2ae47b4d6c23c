package signinstore

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
)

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
		details struct {
			Items   []signin.Item  `json:"items"`
			Grounds signin.Grounds `json:"grounds"`
		}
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
func (s *Store) ReleasesAbout(ctx context.Context, party string, page sqlstore.Page) ([]Release, error) {
	if party == "" { // as in every anonymised record
		return nil, nil
	}
	return sqlstore.Query(ctx, s.Store, scanRelease, `SELECT c.id, c.at, c.at, c.service, c.details, coalesce((`+codeOfParty+`(
			SELECT substr(a.actor, length('person:') + 1) FROM audit_records a
			WHERE a.ticket = c.ticket AND a.action = `+allowedAction+` AND a.actor <> $4 LIMIT 1)), '')
		FROM audit_records c WHERE c.subject = $3 AND c.action || '' = `+collectedAction+page.Tail("audit_records", "c.at", "c.id"),
		page.With(party, string(audit.Person(party)))...)
}

// ReleasesBy lists the releases that a person allowed about another party, whose code is OtherCode.
// posts are the ids of their employments, under which an employee card signs them in.
func (s *Store) ReleasesBy(ctx context.Context, person string, posts []string, page sqlstore.Page) ([]Release, error) {
	args := page.With(person)
	var pages []string
	for _, actor := range append([]string{person}, posts...) {
		args = append(args, string(audit.Person(actor)))
		pages = append(pages, fmt.Sprintf(`SELECT * FROM (
			SELECT a.id, a.at, c.at AS collected, c.service, c.details, coalesce((%s a.subject), '') AS code
			FROM audit_records a CROSS JOIN audit_records c
			WHERE a.actor = $%d AND a.action || '' = %s AND a.subject <> $3 AND c.ticket = a.ticket AND c.action = %s%s) AS page`,
			codeOfParty, len(args), allowedAction, collectedAction, page.Tail("audit_records", "a.at", "a.id")))
	}
	return sqlstore.Query(ctx, s.Store, scanRelease, strings.Join(pages, ` UNION ALL `)+` ORDER BY at DESC, id DESC LIMIT $2`, args...)
}

// Restore is a session that a trusted system restored.
type Restore struct {
	// ID is that of the audit record by which the list is ordered.
	ID       string
	Restored time.Time
	System   string
}

// RestoresOf lists the sessions that were restored from a person's sign-ins, in whichever role.
func (s *Store) RestoresOf(ctx context.Context, person string, page sqlstore.Page) ([]Restore, error) {
	return sqlstore.Query(ctx, s.Store, func(row *sql.Rows, r *Restore) error { return row.Scan(&r.ID, &r.Restored, &r.System) },
		`SELECT a.id, r.at, r.service FROM audit_records a CROSS JOIN audit_records r
		WHERE a.actor = $3 AND a.action || '' = `+allowedAction+` AND r.ticket = a.ticket AND r.action = `+
			restoredAction+page.Tail("audit_records", "a.at", "a.id"),
		page.With(string(audit.Person(person)))...)
}
