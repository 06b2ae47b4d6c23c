package sqlstore

import (
	"context"
	"time"
)

// DeadLetter is an event that the broker could not deliver.
type DeadLetter struct {
	Source, ID, Type    string
	Destination, Status string
	Data                string
	Time                time.Time
}

// AddDeadLetter records a dead letter once.
func (s *Store) AddDeadLetter(ctx context.Context, d DeadLetter) error {
	return s.Exec(ctx, `INSERT INTO dead_letters (source, id, destination, at, type, status, data)
		VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING`, d.Source, d.ID, d.Destination, d.Time.UTC(), d.Type, d.Status, d.Data)
}

// DeadLettersSince counts the dead letters that came after a time.
func (s *Store) DeadLettersSince(ctx context.Context, since time.Time) (int, error) {
	return s.Count(ctx, `SELECT count(*) FROM dead_letters WHERE at > $1`, since.UTC())
}
