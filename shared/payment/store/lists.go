package paymentstore

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"iter"
	"time"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

const paymentPage = 500

// PaymentFilter narrows a list. Its zero value is every payment. A period leaves out its end.
type PaymentFilter struct {
	Contract, Correlation string
	// Stamp is that of any of its attempts.
	Stamp               string
	State               payment.State
	Flagged             bool
	From, Until         time.Time
	PaidFrom, PaidUntil time.Time
	// After is the id of the last payment of the page before.
	After string
}

// Payments yields the payments that match, newest first. It reads them a page at a time.
func (s *Store) Payments(ctx context.Context, f PaymentFilter) iter.Seq2[Payment, error] {
	return sqlstore.Paged(f.After, paymentPage, func(p Payment) string { return p.ID }, func(after string) ([]Payment, error) {
		var c sqlstore.Conditions
		c.Match(`id = (SELECT payment_id FROM payment_stamps WHERE stamp = %s)`, f.Stamp)
		c.Match(`contract = %s`, f.Contract)
		c.Match(`correlation = %s`, f.Correlation)
		c.Match(`state = %s`, string(f.State))
		if f.Flagged {
			c.And(`flagged`)
		}
		c.Within("created_at", f.From, f.Until)
		c.Within("paid_at", f.PaidFrom, f.PaidUntil)
		order := c.Page("payments", "created_at", after, false, paymentPage)
		return sqlstore.Query(ctx, s.Store, scanPayment, selectPayments+c.Where()+order, c.Args...)
	})
}

// DuePayments returns payments that should expire or whose service should be told, longest waiting first.
func (s *Store) DuePayments(ctx context.Context, now time.Time, limit int) ([]Payment, error) {
	return sqlstore.Query(ctx, s.Store, scanPayment, selectPayments+`wake_at <= $1 ORDER BY wake_at LIMIT $2`, now.UTC(), limit)
}

// PaymentHistory returns what has happened to a payment, in order.
func (s *Store) PaymentHistory(ctx context.Context, id string) ([]payment.Happening, error) {
	return sqlstore.Query(ctx, s.Store, func(row *sql.Rows, h *payment.Happening) error {
		return row.Scan(&h.Time, &h.What, &h.Detail, &h.State)
	},
		`SELECT at, what, detail, state FROM payment_history WHERE payment_id = $1 ORDER BY version, step`, id)
}

// Stray is a bank's answer for a stamp that is not ours.
type Stray struct {
	ID string
	payment.Answer
}

// KeepStray stores such an answer once.
func (s *Store) KeepStray(ctx context.Context, answer payment.Answer, now time.Time) error {
	document, err := json.Marshal(answer)
	if err != nil {
		return err
	}
	sum := sha256.Sum256([]byte(answer.Bank + " " + answer.Message))
	return s.Exec(ctx, `INSERT INTO stray_answers (id, at, document) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`,
		"stray-"+hex.EncodeToString(sum[:12]), now.UTC(), string(document))
}

// Strays lists those that no operator has resolved, newest first.
func (s *Store) Strays(ctx context.Context) ([]Stray, error) {
	return sqlstore.Query(ctx, s.Store, func(row *sql.Rows, stray *Stray) error {
		var document []byte
		if err := row.Scan(&stray.ID, &document); err != nil {
			return err
		}
		return json.Unmarshal(document, &stray.Answer)
	}, `SELECT id, document FROM stray_answers WHERE resolution IS NULL ORDER BY at DESC`)
}

// ResolveStray notes that an operator has dealt with one.
func (s *Store) ResolveStray(ctx context.Context, id, note string, records ...audit.Record) error {
	return s.Change(ctx, records, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `UPDATE stray_answers SET resolution = $2 WHERE id = $1`, id, note)
		return err
	})
}

// PaymentsFlagged counts the payments and strays that wait for an operator.
func (s *Store) PaymentsFlagged(ctx context.Context) (int, error) {
	return s.Count(ctx, `SELECT (SELECT count(*) FROM payments WHERE flagged) + (SELECT count(*) FROM stray_answers WHERE resolution IS NULL)`)
}

// OldestDuePayment returns since when work on a payment has been waiting, or the zero time.
func (s *Store) OldestDuePayment(ctx context.Context) (time.Time, error) {
	return s.FirstTime(ctx, `SELECT wake_at FROM payments WHERE wake_at IS NOT NULL ORDER BY wake_at LIMIT 1`)
}

// PaymentsOf lists the payments whose order gives either code as its payerCode. An empty code matches none.
func (s *Store) PaymentsOf(ctx context.Context, personalCode, iltuCode string, page sqlstore.Page) ([]Payment, error) {
	// These are the expressions of payments_by_payer.
	payer := `left(split_part(split_part(document, '"payerCode":"', 2), '"', 1), 64)`
	if s.SQLite {
		payer = `json_extract(document, '$.order.third_party.payerCode')`
	}
	// PostgreSQL has no statistics for a partial index. Left to choose, it walks all payments by time.
	return sqlstore.Query(ctx, s.Store, scanPayment, `WITH own AS MATERIALIZED (
			SELECT id, created_at, version, document FROM payments WHERE `+payer+` IN ($3, $4) AND `+payer+` <> '')
		SELECT version, document FROM own WHERE true`+page.Tail("payments", "created_at", "id"),
		page.With(personalCode, iltuCode)...)
}
