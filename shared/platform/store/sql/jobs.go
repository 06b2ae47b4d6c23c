package sqlstore

import (
	"context"
	"database/sql"
	"time"
)

// Run is the last recorded run of a job.
type Run struct {
	// Ended is zero while it runs, and if its process died.
	Started, Ended time.Time
	// Failure is empty if it went well.
	Failure string
}

// RecordRun notes a run's start, or with ended its end. Of overlapping runs, the later to start is kept.
func (s *Store) RecordRun(ctx context.Context, job string, started, ended time.Time, failure string) error {
	return s.Exec(ctx, `INSERT INTO job_runs (job, started_at, ended_at, failure) VALUES ($1, $2, $3, $4)
		ON CONFLICT (job) DO UPDATE SET started_at = excluded.started_at, ended_at = excluded.ended_at, failure = excluded.failure
		WHERE excluded.started_at >= job_runs.started_at`, job, started.UTC(), OrNull(ended), Label(failure))
}

// Runs returns the last run of each job that has had one, by name.
func (s *Store) Runs(ctx context.Context) (map[string]Run, error) {
	runs := map[string]Run{}
	_, err := Query(ctx, s, func(row *sql.Rows, job *string) error {
		var started, ended sql.NullTime
		var failure string
		err := row.Scan(job, &started, &ended, &failure)
		runs[*job] = Run{started.Time.UTC(), ended.Time.UTC(), failure}
		return err
	}, `SELECT job, started_at, ended_at, failure FROM job_runs`)
	return runs, err
}
