package host

import (
	"context"
	"slices"
	"sync"
	"time"
)

const (
	// A job that goes on succeeding is recorded no more often than this by one replica.
	recordEvery   = 45 * time.Second
	recordTimeout = time.Second
)

// runLog is a store that keeps each job's last run.
type runLog interface {
	RecordRun(ctx context.Context, job string, started, ended time.Time, failure string) error
}

// recordedJob is a job that leaves a note of its runs.
type recordedJob struct {
	name string
	run  func(context.Context) error
	app  *App

	mu         sync.Mutex
	quietUntil time.Time
}

// tick runs the job. A failure, the run after one, and a run that somebody asked for are always recorded.
func (j *recordedJob) tick(ctx context.Context, asked bool) error {
	started := j.app.Now()
	due := j.takeTurn(started) || asked
	if due {
		j.record(ctx, started, time.Time{}, "")
	}
	err := j.run(ctx)
	if err != nil {
		j.endQuiet()
		j.record(ctx, started, j.app.Now(), err.Error())
	} else if due {
		j.record(ctx, started, j.app.Now(), "")
	}
	return err
}

func (j *recordedJob) takeTurn(now time.Time) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	if now.Before(j.quietUntil) {
		return false
	}
	j.quietUntil = now.Add(recordEvery)
	return true
}

func (j *recordedJob) endQuiet() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.quietUntil = time.Time{}
}

// record outlives the tick's deadline, since running out of time is worth recording.
func (j *recordedJob) record(ctx context.Context, started, ended time.Time, failure string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), recordTimeout)
	defer cancel()
	for _, store := range slices.Concat(j.app.stores, j.app.aside) {
		if runs, ok := store.(runLog); ok {
			if err := runs.RecordRun(ctx, j.name, started, ended, failure); err != nil {
				j.app.Log.WarnContext(ctx, "a job's run was not recorded", "job", j.name, "cause", err)
			}
		}
	}
}
