package signinredis

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"

	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// logoutsKey holds the ended sessions whose listeners are yet to be told, by when to try next.
const logoutsKey = "vartai:logouts:v1"

// Listener is a service that wants to hear when a session ends, and whom it was told about.
type Listener struct {
	Service string `json:"service"`
	Subject string `json:"subject"`
}

func (l Listener) field() string { return redisstore.Digest([]byte(l.Service + " " + l.Subject)) }

var listenScript = redis.NewScript(`
if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
redis.call('HSET', KEYS[2], ARGV[1], ARGV[2])
redis.call('PEXPIRE', KEYS[2], ARGV[3])
return 1`)

// Listen adds a listener to a session, to be kept for a time. It is false if the session has ended.
func (s *Sessions) Listen(ctx context.Context, id signin.SessionID, l Listener, keep time.Duration) (bool, error) {
	plain, err := json.Marshal(redisstore.Note[Listener]{Format: redisstore.NoteFormat, Value: l})
	if err != nil {
		return false, err
	}
	open, err := listenScript.Run(redisstore.Lasting(ctx), s.store.Client, []string{sessionKey(id), listenersKey(id)},
		l.field(), s.sealer.Seal(plain, listenersKey(id)), keep.Milliseconds()).Bool()
	return open, redisstore.Unavailable(err)
}

// Listeners returns those of a session who have not been told of its end.
func (s *Sessions) Listeners(ctx context.Context, id signin.SessionID) ([]Listener, error) {
	values, err := s.store.Client.HVals(ctx, listenersKey(id)).Result()
	if err != nil {
		return nil, redisstore.Unavailable(err)
	}
	var listeners []Listener
	for _, sealed := range values {
		stored, err := redisstore.OpenNote[Listener](s.sealer, []byte(sealed), listenersKey(id), "listener")
		if err != nil {
			return nil, err
		}
		if stored.Value != (Listener{}) {
			listeners = append(listeners, stored.Value)
		}
	}
	return listeners, nil
}

var takeLogoutsScript = redis.NewScript(`
local due = redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', ARGV[1], 'LIMIT', 0, ARGV[3])
for _, id in ipairs(due) do redis.call('ZADD', KEYS[1], ARGV[2], id) end
return due`)

// TakeLogouts returns ended sessions that are due, and hides them from other callers until retryAt.
func (s *Sessions) TakeLogouts(ctx context.Context, retryAt time.Time, limit int) ([]signin.SessionID, error) {
	due, err := takeLogoutsScript.Run(ctx, s.store.Client, []string{logoutsKey}, s.now().UnixMilli(), retryAt.UnixMilli(), limit).StringSlice()
	ids := make([]signin.SessionID, len(due))
	for i, id := range due {
		ids[i] = signin.SessionID(id)
	}
	return ids, redisstore.Unavailable(err)
}

// Announce has tell inform an ended session's listeners, side by side. Those for whom it is false
// stay for the next time, until patience has passed since the first.
func (s *Sessions) Announce(ctx context.Context, id signin.SessionID, patience time.Duration, tell func(Listener) bool) error {
	// Whoever ended it may have stopped halfway. From here on it can gain no listener.
	if err := s.store.Client.Del(ctx, sessionKey(id)).Err(); err != nil {
		return redisstore.Unavailable(err)
	}
	listeners, err := s.Listeners(ctx, id)
	if err != nil {
		return err
	}
	told := make([]bool, len(listeners))
	var calls sync.WaitGroup
	for i, l := range listeners {
		calls.Go(func() { told[i] = tell(l) })
	}
	calls.Wait()
	_, err = s.store.Client.Pipelined(ctx, func(p redis.Pipeliner) error {
		for i, l := range listeners {
			if told[i] {
				p.HDel(ctx, listenersKey(id), l.field())
			}
		}
		if slices.Contains(told, false) {
			p.ExpireLT(ctx, listenersKey(id), patience)
		} else {
			p.ZRem(ctx, logoutsKey, string(id))
		}
		return nil
	})
	return redisstore.Unavailable(err)
}
