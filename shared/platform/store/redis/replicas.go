package redisstore

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"
)

const (
	// replicaTimeout is less than readTimeout, which bounds a whole pipeline.
	replicaTimeout = time.Second
	// loneRecheck is how often a server at a plain address is asked whether it has gained a replica.
	loneRecheck = time.Second
)

var errNotReplicated = errors.New("no replica confirmed the change")

type lastingKey struct{}

// Lasting marks a script whose change a failover must not undo. If the master has replicas, the
// script fails unless one of them confirms the change, which the master keeps all the same.
//
// The script may run twice, and must then answer the same. It must also write the second time:
// WAIT covers only its own connection's writes, and go-redis retries on another.
func Lasting(ctx context.Context) context.Context { return context.WithValue(ctx, lastingKey{}, true) }

// isLasting leaves out a new connection's handshake, which has the script's context.
func isLasting(ctx context.Context, cmd redis.Cmder) bool {
	return strings.HasPrefix(cmd.Name(), "eval") && ctx.Value(lastingKey{}) != nil
}

// confirmer sends ROLE and WAIT behind each lasting script, in the same round trip. It is a hook
// on one master's client, since a cluster's client would send those keyless commands to any node.
// So redirections and retries stay with go-redis, which repeats a pipeline whole.
type confirmer struct {
	master *redis.Client
	// recheck is for how long a master is taken to be alone, once it has said so.
	recheck time.Duration

	replicated atomic.Bool
	aloneUntil atomic.Pointer[time.Time]
}

func confirmOnReplicas(master *redis.Client, recheck time.Duration) *redis.Client {
	c := &confirmer{master: master, recheck: recheck}
	c.aloneUntil.Store(new(time.Time))
	master.AddHook(c)
	return master
}

func (c *confirmer) DialHook(next redis.DialHook) redis.DialHook { return next }

func (c *confirmer) ProcessHook(next redis.ProcessHook) redis.ProcessHook {
	return func(ctx context.Context, cmd redis.Cmder) error {
		if !isLasting(ctx, cmd) || time.Now().Before(*c.aloneUntil.Load()) {
			return next(ctx, cmd)
		}
		_, err := c.master.Pipelined(ctx, func(p redis.Pipeliner) error { return p.Process(ctx, cmd) })
		return err
	}
}

// ProcessPipelineHook gets the script alone, or behind ASKING while its slot is being moved.
func (c *confirmer) ProcessPipelineHook(next redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return func(ctx context.Context, cmds []redis.Cmder) error {
		script := cmds[len(cmds)-1]
		if !isLasting(ctx, script) {
			return next(ctx, cmds)
		}
		waits := c.replicated.Load()
		err := c.send(ctx, next, cmds, waits)
		if errors.Is(err, errNotReplicated) && !waits {
			err = c.send(ctx, next, cmds, true)
		}
		if err != nil {
			script.SetErr(err)
		}
		return err
	}
}

func (c *confirmer) send(ctx context.Context, next redis.ProcessPipelineHook, cmds []redis.Cmder, waits bool) error {
	role, wait := redis.NewSliceCmd(ctx, "role"), redis.NewIntCmd(ctx, "wait", 1, replicaTimeout.Milliseconds())
	all := append(slices.Clone(cmds), role)
	if waits {
		all = append(all, wait)
	}
	// A server that lacks ROLE or WAIT is used as a lone master. Guarantees says so.
	if err := next(ctx, all); err != nil && !errors.Is(err, role.Err()) && (!errors.Is(err, wait.Err()) || !isUnavailableCommand(err)) {
		return err
	}
	if err := cmds[len(cmds)-1].Err(); err != nil {
		return err
	}
	if _, refused := errors.AsType[redis.Error](role.Err()); role.Err() != nil && !refused {
		return role.Err()
	}
	replicated := hasReplicas(role) && !isUnavailableCommand(wait.Err())
	c.replicated.Store(replicated)
	if !replicated {
		c.aloneUntil.Store(new(time.Now().Add(c.recheck)))
	} else if wait.Val() == 0 {
		return errors.Join(errNotReplicated, wait.Err())
	}
	return nil
}

// hasReplicas reads a master's ROLE: its name, its offset, and the replicas that are online.
func hasReplicas(role *redis.SliceCmd) bool {
	if len(role.Val()) != 3 {
		return false
	}
	replicas, _ := role.Val()[2].([]any)
	return len(replicas) > 0
}
