package paymentstore

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/store"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
)

const (
	paymentFormat = 1
)

// Payment is a payment as it was when it was read or written.
type Payment struct {
	payment.Payment
	// Notice is the event that the write put in the outbox, if any.
	Notice *events.Notice

	version  int
	document string
}

// Version counts its changes.
func (p Payment) Version() int { return p.version }

type paymentDocument struct {
	Format int `json:"format"`
	payment.Payment
}

func encodePayment(p payment.Payment) (string, error) {
	document, err := json.Marshal(paymentDocument{paymentFormat, p})
	return string(document), err
}

func scanPayment(row *sql.Rows, p *Payment) error {
	if err := row.Scan(&p.version, &p.document); err != nil {
		return err
	}
	stored, err := store.Read[paymentDocument]("a payment", []byte(p.document), paymentFormat)
	p.Payment = stored.Payment
	return err
}

const selectPayments = `SELECT version, document FROM payments WHERE `

func (s *Store) onePayment(ctx context.Context, where, value string) (Payment, error) {
	if !sqlstore.IsStorable(value) {
		return Payment{}, payment.ErrPaymentUnknown
	}
	found, err := sqlstore.Query(ctx, s.Store, scanPayment, selectPayments+where, value)
	if err != nil {
		return Payment{}, err
	}
	if len(found) == 0 {
		return Payment{}, payment.ErrPaymentUnknown
	}
	return found[0], nil
}

// Payment finds a payment by its id, or returns payment.ErrPaymentUnknown. So do the two below.
func (s *Store) Payment(ctx context.Context, id string) (Payment, error) {
	return s.onePayment(ctx, `id = $1`, id)
}

// PaymentByKey finds a payment by the secret in its page's address.
func (s *Store) PaymentByKey(ctx context.Context, key string) (Payment, error) {
	return s.onePayment(ctx, `page_key = $1`, key)
}

// PaymentByStamp finds a payment by one of its attempts.
func (s *Store) PaymentByStamp(ctx context.Context, stamp string) (Payment, error) {
	return s.onePayment(ctx, `id = (SELECT payment_id FROM payment_stamps WHERE stamp = $1)`, stamp)
}

// CreatePayment stores a new payment, or returns the one that the same order made before.
func (s *Store) CreatePayment(ctx context.Context, p payment.Payment) (Payment, error) {
	document, err := encodePayment(p)
	if err != nil {
		return Payment{}, err
	}
	created := Payment{Payment: p, version: 1, document: document}
	err = s.writePayment(ctx, Payment{}, &created, nil, `INSERT INTO payments
		(id, page_key, fingerprint, contract, correlation, cents, currency, created_at, state, flagged, wake_at, version, document)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, false, $10, 1, $11) ON CONFLICT (fingerprint) DO NOTHING`,
		p.ID, p.Key, p.Order.Fingerprint(), p.Order.Contract, p.Order.Correlation, int64(p.Order.Amount), string(p.Order.Currency),
		p.Created.UTC(), string(p.State), sqlstore.OrNull(p.Wake()), document)
	if errors.Is(err, sqlstore.ErrChanged) {
		return s.onePayment(ctx, `fingerprint = $1`, p.Order.Fingerprint())
	}
	return created, err
}

// UpdatePayment applies change to a payment that has just been read. The new state, its history
// and its event are one transaction. If the payment has changed since, change runs again on
// what is there now. If it returns an error, nothing is stored. The records are filed
// with the change, if there is one.
func (s *Store) UpdatePayment(
	ctx context.Context, stored Payment, change func(*payment.Payment) error, records ...audit.Record,
) (Payment, error) {
	for range sqlstore.MaxRaces {
		next := Payment{Payment: stored.Payment, version: stored.version + 1}
		err := change(&next.Payment)
		if err != nil {
			return Payment{}, err
		}
		if next.document, err = encodePayment(next.Payment); err != nil || next.document == stored.document && len(next.News) == 0 {
			stored.Notice = nil
			return stored, err
		}
		var paidAt time.Time
		if next.State == payment.Paid {
			paidAt = next.Success().Time
		}
		err = s.writePayment(ctx, stored, &next, records,
			`UPDATE payments SET state = $3, flagged = $4, paid_at = $5, wake_at = $6,
				document = $7, version = version + 1 WHERE id = $1 AND version = $2`,
			next.ID, stored.version, string(next.State), len(next.Flags) > 0, sqlstore.OrNull(paidAt), sqlstore.OrNull(next.Wake()), next.document)
		if !errors.Is(err, sqlstore.ErrChanged) {
			return next, err
		}
		if stored, err = s.Payment(ctx, stored.ID); err != nil {
			return Payment{}, err
		}
	}
	return Payment{}, fault.TooMany.Saying("too many requests at once for one payment")
}

// writePayment runs the statement that writes the row, with all that goes with the change.
func (s *Store) writePayment(
	ctx context.Context, before Payment, after *Payment, records []audit.Record, statement string, args ...any,
) error {
	rows := consequences(ctx, before, after)
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	var err error
	if s.SQLite || len(records) > 0 {
		err = s.writeInSteps(ctx, statement, args, rows, records)
	} else {
		err = s.writeAtOnce(ctx, statement, args, rows)
	}
	if after.News = nil; errors.Is(err, sqlstore.ErrChanged) {
		return err
	}
	return sqlstore.Unavailable(err)
}

// newRow is a row that is added only if the payment's own is written.
type newRow struct {
	into   string
	values sqlstore.Values
}

// writeAtOnce makes it all one statement: one round trip, and no lock held while we are slow or dead.
func (s *Store) writeAtOnce(ctx context.Context, statement string, args sqlstore.Values, rows []newRow) error {
	text := "WITH written AS (" + statement + " RETURNING id)"
	for i, row := range rows {
		list := strings.Trim(sqlstore.Placeholders(len(args), len(row.values)), "()")
		text += ", row" + strconv.Itoa(i) + " AS (INSERT INTO " + row.into + " SELECT " + list + " FROM written)"
		args = append(args, row.values...)
	}
	return sqlstore.WroteRow(s.DB.ExecContext(ctx, text+" SELECT id FROM written", args...))
}

// writeInSteps is for SQLite, whose WITH cannot write, and for an administrator's rare change.
func (s *Store) writeInSteps(ctx context.Context, statement string, args sqlstore.Values, rows []newRow, records []audit.Record) error {
	return s.Transact(ctx, func(tx *sql.Tx) error {
		if err := sqlstore.WroteRow(tx.ExecContext(ctx, statement, args...)); err != nil {
			return err
		}
		for _, row := range rows {
			//nolint:gosec // only our own names and placeholders are joined
			text := "INSERT INTO " + row.into + " VALUES " + sqlstore.Placeholders(0, len(row.values))
			if _, err := tx.ExecContext(ctx, text, row.values...); err != nil {
				return err
			}
		}
		return sqlstore.FileAuditIn(ctx, tx, records...)
	})
}

// consequences lists a change's new stamps, its history and its event, and sets after.Notice.
func consequences(ctx context.Context, before Payment, after *Payment) []newRow {
	var rows []newRow
	for _, attempt := range after.Attempts {
		if !slices.Contains(before.Attempts, attempt) {
			rows = append(rows, newRow{"payment_stamps (stamp, payment_id)", sqlstore.Values{attempt.Stamp, after.ID}})
		}
	}
	for i, h := range after.News {
		rows = append(rows, newRow{
			"payment_history (payment_id, version, step, at, what, detail, state)",
			sqlstore.Values{after.ID, after.version, i, h.Time.UTC(), h.What, h.Detail, string(h.State)},
		})
	}
	if after.Delivery.Revision == before.Delivery.Revision {
		return rows
	}
	n := events.NewNotice(events.PaymentChanged, events.Payment{PaymentID: after.ID, Contract: after.Order.Contract},
		after.Delivery.Since, telemetry.TraceParent(ctx))
	after.Notice = &n
	return append(rows, newRow{sqlstore.IntoOutbox, sqlstore.NoticeRow(n)})
}
