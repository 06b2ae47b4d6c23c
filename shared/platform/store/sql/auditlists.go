package sqlstore

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
)

const auditColumns = `id, at, action, actor, subject, service, ticket, details, request_id`

// AuditFilter chooses records. An empty field allows all, and the others must match exactly.
type AuditFilter struct {
	// From is included, and Until is not.
	From, Until time.Time
	// Actions allows any of them.
	Actions          []events.Type
	Actor            audit.Actor
	Subject, Service string
	audit.Terms

	OldestFirst bool
	// After is the id of the last record of the page before.
	After string
}

func scanRecord(row *sql.Rows, r *audit.Record) error {
	var details []byte
	if err := row.Scan(&r.ID, &r.Time, &r.Action, &r.Actor, &r.Subject, &r.Service, &r.Ticket, &details, &r.RequestID); err != nil {
		return err
	}
	r.Time = r.Time.UTC()
	return json.Unmarshal(details, &r.Details)
}

// AuditRecords returns a page of records. Ask for one more than is shown, to learn whether another follows.
func (s *Store) AuditRecords(ctx context.Context, f AuditFilter, limit int) ([]audit.Record, error) {
	c := f.choice()
	order := c.Page("audit_records", "at", f.After, f.OldestFirst, limit)
	chosen := `SELECT ` + auditColumns + ` FROM audit_records WHERE ` + c.Where()
	if len(f.Actions) == 0 {
		return Query(ctx, s, scanRecord, chosen+order, c.Args...)
	}
	// With IN, the database would sort all the records of those actions. This reads one page of each.
	var pages []string
	for _, action := range slices.Compact(slices.Sorted(slices.Values(f.Actions))) {
		pages = append(pages, `SELECT * FROM (`+chosen+` AND action = `+Bind(c, audit.Term(string(action)))+order+`) AS page`)
	}
	return Query(ctx, s, scanRecord, strings.Join(pages, ` UNION ALL `)+order, c.Args...)
}

func (f AuditFilter) choice() *Conditions {
	c := &Conditions{}
	for _, term := range []struct{ column, value string }{
		{"actor", string(f.Actor)}, {"subject", f.Subject}, {"service", f.Service}, {"exchange", f.Exchange}, {"institution", f.Institution},
		{"user_name", f.User}, {"address", f.Address}, {"action_type", f.ActionType},
		{"resource_type", f.Resource}, {"resource_id", f.ResourceID}, {"status", f.Status},
	} {
		if term.value != "" { // the second half lets a prepared statement use the partial index
			c.And(fmt.Sprintf(`%s = %s AND %[1]s <> ''`, term.column, Bind(c, audit.Term(term.value))))
		}
	}
	c.Within("at", f.From, f.Until)
	return c
}

// AuditRecord returns one record, or ErrMissing.
func (s *Store) AuditRecord(ctx context.Context, id string) (audit.Record, error) {
	return Only(Query(ctx, s, scanRecord, `SELECT `+auditColumns+` FROM audit_records WHERE id = $1`, Storable(id)))
}

// LastReaders returns, by exchange, the administrator who last opened a type of resource in it since a time.
func (s *Store) LastReaders(ctx context.Context, resource string, since time.Time) (map[string]string, error) {
	readers := map[string]string{}
	_, err := Query(ctx, s, func(row *sql.Rows, exchange *string) error {
		var user string
		err := row.Scan(exchange, &user)
		readers[*exchange] = user
		return err
	}, `SELECT exchange, user_name FROM audit_records WHERE resource_type = $1
		AND resource_type <> '' AND exchange <> '' AND at >= $2 ORDER BY at, id`, resource, since.UTC())
	return readers, err
}
