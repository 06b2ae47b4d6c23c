package redisstore

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"
)

// downTimeout lets a request meet the outage at the gateway and again in its function, and still be refused within two seconds.
const downTimeout = 400 * time.Millisecond

// outage lasts from the second failed Ping in a row to the next good one. It cuts the wait for every other command short.
type outage struct{ failedPings atomic.Int64 }

func (o *outage) note(ping error) {
	if ping == nil {
		o.failedPings.Store(0)
	} else {
		o.failedPings.Add(1)
	}
}

func (o *outage) isOn() bool { return o.failedPings.Load() > 1 }

func (o *outage) DialHook(next redis.DialHook) redis.DialHook { return next }

func (o *outage) ProcessHook(next redis.ProcessHook) redis.ProcessHook {
	return func(ctx context.Context, cmd redis.Cmder) error {
		if o.isOn() && cmd.Name() != "ping" {
			return briefly(ctx, next, cmd)
		}
		return next(ctx, cmd)
	}
}

func (o *outage) ProcessPipelineHook(next redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return func(ctx context.Context, cmds []redis.Cmder) error {
		if o.isOn() {
			return briefly(ctx, next, cmds)
		}
		return next(ctx, cmds)
	}
}

func briefly[C any](ctx context.Context, send func(context.Context, C) error, what C) error {
	ctx, cancel := context.WithTimeout(ctx, downTimeout)
	defer cancel()
	return send(ctx, what)
}
