package sqlstore

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/payment"
)

const pageSize = 500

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
	conditions, args := []string{"(created_at, id) < ($1, $2)"}, values{time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC), ""}
	if f.After != "" {
		conditions, args = append(conditions, "(created_at, id) < ((SELECT created_at FROM payments WHERE id = $3), $3)"), append(args, storable(f.After))
	}
	if f.Stamp != "" {
		args = append(args, f.Stamp)
		conditions = append(conditions, "id = (SELECT payment_id FROM payment_stamps WHERE stamp = $"+strconv.Itoa(len(args))+")")
	}
	for _, c := range []struct {
		set       bool
		condition string
		value     values
	}{
		{f.Contract != "", "contract =", values{f.Contract}}, {f.Correlation != "", "correlation =", values{f.Correlation}},
		{f.State != "", "state =", values{string(f.State)}}, {f.Flagged, "flagged =", values{true}},
		{!f.From.IsZero(), "created_at >=", values{f.From.UTC()}}, {!f.Until.IsZero(), "created_at <", values{f.Until.UTC()}},
		{!f.PaidFrom.IsZero(), "paid_at >=", values{f.PaidFrom.UTC()}}, {!f.PaidUntil.IsZero(), "paid_at <", values{f.PaidUntil.UTC()}},
	} {
		if c.set {
			args = append(args, c.value...)
			conditions = append(conditions, c.condition+" $"+strconv.Itoa(len(args)))
		}
	}
	text := selectPayments + strings.Join(conditions, " AND ") + " ORDER BY created_at DESC, id DESC LIMIT " + strconv.Itoa(pageSize)

	return func(yield func(Payment, error) bool) {
		for {
			page, err := query(ctx, s, scanPayment, text, args...)
			if err != nil {
				yield(Payment{}, err)
				return
			}
			for _, p := range page {
				if args[0], args[1] = p.Created.UTC(), p.ID; !yield(p, nil) {
					return
				}
			}
			if len(page) < pageSize {
				return
			}
		}
	}
}

// DuePayments returns payments that should expire or whose service should be told, longest waiting first.
func (s *Store) DuePayments(ctx context.Context, now time.Time, limit int) ([]Payment, error) {
	return query(ctx, s, scanPayment, selectPayments+`wake_at <= $1 ORDER BY wake_at LIMIT $2`, now.UTC(), limit)
}

// PaymentHistory returns what has happened to a payment, in order.
func (s *Store) PaymentHistory(ctx context.Context, id string) ([]payment.Happening, error) {
	return query(ctx, s, func(row *sql.Rows, h *payment.Happening) error {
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
	return s.exec(ctx, `INSERT INTO stray_answers (id, at, document) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`,
		"stray-"+hex.EncodeToString(sum[:12]), now.UTC(), string(document))
}

// Strays lists those that no operator has resolved, newest first.
func (s *Store) Strays(ctx context.Context) ([]Stray, error) {
	return query(ctx, s, func(row *sql.Rows, stray *Stray) error {
		var document []byte
		if err := row.Scan(&stray.ID, &document); err != nil {
			return err
		}
		return json.Unmarshal(document, &stray.Answer)
	}, `SELECT id, document FROM stray_answers WHERE resolution IS NULL ORDER BY at DESC`)
}

// ResolveStray notes that an operator has dealt with one.
func (s *Store) ResolveStray(ctx context.Context, id, note string, records ...audit.Record) error {
	return s.change(ctx, records, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `UPDATE stray_answers SET resolution = $2 WHERE id = $1`, id, note)
		return err
	})
}

// PaymentsFlagged counts the payments and strays that wait for an operator.
func (s *Store) PaymentsFlagged(ctx context.Context) (int, error) {
	return s.count(ctx, `SELECT (SELECT count(*) FROM payments WHERE flagged) + (SELECT count(*) FROM stray_answers WHERE resolution IS NULL)`)
}

// OldestDuePayment returns since when work on a payment has been waiting, or the zero time.
func (s *Store) OldestDuePayment(ctx context.Context) (time.Time, error) {
	return s.firstTime(ctx, `SELECT wake_at FROM payments WHERE wake_at IS NOT NULL ORDER BY wake_at LIMIT 1`)
}
