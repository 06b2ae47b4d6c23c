// Package sweep works through what is due, within the time of one tick.
package sweep

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	// Budget is how long a sweep goes on starting items. The next tick takes the rest.
	Budget = 8 * time.Second
	// Batch is how many items to ask for at once.
	Batch = 256
)

// Within returns a function that is true until the time is spent.
func Within(budget time.Duration) func() bool {
	deadline := time.Now().Add(budget)
	return func() bool { return time.Now().Before(deadline) }
}

// Each attends to the items, some at a time. One that fails does not stop the others.
func Each[T any](ctx context.Context, items []T, parallel int, attend func(context.Context, T) error) error {
	return each(ctx, items, parallel, attend, Within(Budget))
}

func each[T any](ctx context.Context, items []T, parallel int, attend func(context.Context, T) error, more func() bool) error {
	var calls errgroup.Group
	calls.SetLimit(parallel)
	for _, item := range items {
		calls.Go(func() error {
			if !more() {
				return nil
			}
			return attend(ctx, item)
		})
	}
	return calls.Wait()
}

// All is Each for batch after batch. Attending to an item must make it no longer due.
func All[T any](ctx context.Context, due func(limit int) ([]T, error), parallel int, attend func(context.Context, T) error) error {
	for more := Within(Budget); more(); {
		items, err := due(Batch)
		if err != nil {
			return err
		}
		if err := each(ctx, items, parallel, attend, more); err != nil || len(items) < Batch {
			return err
		}
	}
	return nil
}
