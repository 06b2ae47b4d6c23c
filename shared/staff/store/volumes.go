package staffstore

import (
	"context"
	"database/sql"
	"time"

	"github.com/vartai-gateway/vartai/events"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

// Measure is something that is kept for each hour.
type Measure string

// The measures. Backlog is the longest that anything was seen to wait, in seconds. The others are counts.
const (
	SignIns         Measure = "sign_ins"
	SignInsDenied   Measure = "sign_ins_denied"
	SignInsLeft     Measure = "sign_ins_left"
	PaymentsStarted Measure = "payments_started"
	PaymentsPaid    Measure = "payments_paid"
	Provisions      Measure = "provisions"
	Retrievals      Measure = "retrievals"
	FailedExchanges Measure = "failed_exchanges"
	DeadLetters     Measure = "dead_letters"
	Backlog         Measure = "backlog"
)

var tallies = []struct {
	measure             Measure
	table, time, filter string
}{
	{SignIns, "audit_records", "at", "action = '" + string(events.SignInAllowed) + "'"},
	{SignInsDenied, "audit_records", "at", "action = '" + string(events.SignInDenied) + "'"},
	{PaymentsStarted, "payments", "created_at", "true"},
	{PaymentsPaid, "payments", "paid_at", "true"},
	{Provisions, "exchanges", "created_at", "side = 'providing'"},
	{Retrievals, "exchanges", "created_at", "side = 'requesting'"},
	{FailedExchanges, "exchanges", "created_at", "state = 'failed'"},
	{DeadLetters, "dead_letters", "at", "true"},
}

// Tally counts the hour that begins at a time. Counting it again does no harm.
func (s *Store) Tally(ctx context.Context, hour time.Time) error {
	hour = hour.UTC()
	for _, t := range tallies {
		n, err := s.Count(ctx, `SELECT count(*) FROM `+t.table+` WHERE `+t.filter+` AND `+t.time+` >= $1 AND `+t.time+` < $2`,
			hour, hour.Add(time.Hour))
		if err == nil {
			err = s.RaiseVolume(ctx, t.measure, hour, int64(n))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// RaiseVolume keeps the greatest amount that an hour is given, so overlapping ticks may come in any order.
func (s *Store) RaiseVolume(ctx context.Context, m Measure, at time.Time, amount int64) error {
	return s.Exec(ctx, `INSERT INTO volumes (hour, measure, amount) VALUES ($1, $2, $3)
		ON CONFLICT (hour, measure) DO UPDATE SET amount = excluded.amount WHERE excluded.amount > volumes.amount`,
		at.UTC().Truncate(time.Hour), m, amount)
}

// LastTally returns the last hour that was counted, or the zero time.
func (s *Store) LastTally(ctx context.Context) (time.Time, error) {
	return s.FirstTime(ctx, `SELECT hour FROM volumes WHERE measure = '`+string(SignIns)+`' ORDER BY hour DESC LIMIT 1`)
}

// Volume is what happened in one period.
type Volume struct {
	Start   time.Time
	Amounts map[Measure]int64
}

// Volumes returns one Volume for each period between the bounds, which are whole hours in rising order.
// The caller gives them because only it knows where a day begins.
func (s *Store) Volumes(ctx context.Context, bounds []time.Time) ([]Volume, error) {
	if len(bounds) < 2 {
		return nil, nil
	}
	type cell struct {
		hour    time.Time
		measure Measure
		amount  int64
	}
	cells, err := sqlstore.Query(ctx, s.Store, func(row *sql.Rows, c *cell) error { return row.Scan(&c.hour, &c.measure, &c.amount) },
		`SELECT hour, measure, amount FROM volumes WHERE hour >= $1 AND hour < $2 ORDER BY hour`, bounds[0].UTC(), bounds[len(bounds)-1].UTC())
	periods := make([]Volume, len(bounds)-1)
	for i := range periods {
		amounts := map[Measure]int64{}
		for ; len(cells) > 0 && cells[0].hour.Before(bounds[i+1]); cells = cells[1:] {
			if c := cells[0]; c.measure == Backlog {
				amounts[Backlog] = max(amounts[Backlog], c.amount)
			} else {
				amounts[c.measure] += c.amount
			}
		}
		periods[i] = Volume{bounds[i], amounts}
	}
	return periods, err
}
