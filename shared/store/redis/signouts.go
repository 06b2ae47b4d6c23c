package redisstore

import (
	"context"
	"errors"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/vartai-gateway/vartai/shared/identity"
)

// IsOpen reports whether a session is still stored, without reading it.
func (s *Sessions) IsOpen(ctx context.Context, id identity.SessionID) (bool, error) {
	n, err := s.store.client.Exists(ctx, sessionKey(id)).Result()
	return n == 1, unavailable(err)
}

func signOutKey(person string) string { return "vartai:signed-out:v1:" + digest([]byte(person)) }

// signOutScript keeps the later of two times, and writes all the same.
var signOutScript = redis.NewScript(`
local latest = redis.call('GET', KEYS[1])
if not latest or tonumber(latest) < tonumber(ARGV[1]) then latest = ARGV[1] end
redis.call('SET', KEYS[1], latest, 'PX', ARGV[2])
return 1`)

// NoteSignOut remembers, for a while, that a person ended a session at that time.
func (s *Sessions) NoteSignOut(ctx context.Context, person string, at time.Time, keep time.Duration) error {
	// Rounded up, so that the sign-in itself never seems later.
	return unavailable(signOutScript.Run(lasting(ctx), s.store.client, []string{signOutKey(person)}, at.UnixMicro()+1, keep.Milliseconds()).Err())
}

// LastSignOut returns what NoteSignOut remembered, or the zero time.
func (s *Sessions) LastSignOut(ctx context.Context, person string) (time.Time, error) {
	at, err := s.store.client.Get(ctx, signOutKey(person)).Int64()
	if errors.Is(err, redis.Nil) {
		return time.Time{}, nil
	}
	return time.UnixMicro(at), unavailable(err)
}
