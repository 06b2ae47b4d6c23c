package housekeeping

import (
	"context"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
)

const (
	// recount covers records that are filed late, and exchanges that fail after their hour.
	recount = 2 * time.Hour
	// catchUp is how far back a first or long-missed tick counts.
	catchUp = 48 * time.Hour
)

// tally counts the hours since it last did.
func (f *function) tally(ctx context.Context) error {
	last, err := f.volumes.LastTally(ctx)
	if err != nil {
		return err
	}
	now, more := f.now(), sweep.Within(sweep.Budget)
	back := max(recount, min(now.Sub(last.Add(-recount)), catchUp))
	for hour := now.Add(-back).Truncate(time.Hour); !hour.After(now) && more(); hour = hour.Add(time.Hour) {
		if err := f.volumes.Tally(ctx, hour); err != nil {
			return err
		}
		left, err := signinredis.CountLeavers(ctx, f.redis, hour, 0)
		if err == nil {
			err = f.volumes.RaiseVolume(ctx, staffstore.SignInsLeft, hour, int64(left))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
