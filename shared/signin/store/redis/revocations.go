package signinredis

import (
	"context"
	"errors"
	"time"

	"github.com/redis/go-redis/v9"

	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin"
)

func signOutKey(person string) string {
	return "vartai:signed-out:v1:" + redisstore.Digest([]byte(person))
}

// signOutScript keeps the later of two times, and writes all the same.
var signOutScript = redis.NewScript(`
local latest = redis.call('GET', KEYS[1])
if not latest or tonumber(latest) < tonumber(ARGV[1]) then latest = ARGV[1] end
redis.call('SET', KEYS[1], latest, 'PX', ARGV[2])
return 1`)

// NoteSignOut remembers, for a while, that a person ended a session at that time.
func (s *Sessions) NoteSignOut(ctx context.Context, person string, at time.Time, keep time.Duration) error {
	// Rounded up, so that the sign-in itself never seems later.
	return redisstore.Unavailable(signOutScript.Run(redisstore.Lasting(ctx), s.store.Client,
		[]string{signOutKey(person)}, at.UnixMicro()+1, keep.Milliseconds()).Err())
}

// LastSignOut returns what NoteSignOut remembered, or the zero time.
func (s *Sessions) LastSignOut(ctx context.Context, person string) (time.Time, error) {
	at, err := s.store.Client.Get(ctx, signOutKey(person)).Int64()
	if errors.Is(err, redis.Nil) {
		return time.Time{}, nil
	}
	return time.UnixMicro(at), redisstore.Unavailable(err)
}

func revokedKey(mandate string) string {
	return "vartai:revoked:v1:" + redisstore.Digest([]byte(mandate))
}

var markScript = redis.NewScript(`redis.call('SET', KEYS[1], 1, 'PX', ARGV[1]) return 1`)

// NoteRevoked tells the functions that have no database of a revoked mandate, for as long as a packet may rest on it.
func (s *Sessions) NoteRevoked(ctx context.Context, mandate string, keep time.Duration) error {
	return redisstore.Unavailable(markScript.Run(redisstore.Lasting(ctx),
		s.store.Client, []string{revokedKey(mandate)}, keep.Milliseconds()).Err())
}

// IsRevoked reports what NoteRevoked noted. With no mandate it asks nothing.
func (s *Sessions) IsRevoked(ctx context.Context, mandate string) (bool, error) {
	if mandate == "" {
		return false, nil
	}
	n, err := s.store.Client.Exists(ctx, revokedKey(mandate)).Result()
	return n == 1, redisstore.Unavailable(err)
}

// Stands reports whether an allowed ticket's session goes on, and its mandate has not been revoked.
// The release before stored no session with a SOAP ticket.
func (s *Sessions) Stands(ctx context.Context, t signin.Ticket) (bool, error) {
	if revoked, err := s.IsRevoked(ctx, t.Grounds.Mandate); revoked || err != nil || t.Grant.Session == "" {
		return !revoked && err == nil, err
	}
	open, err := s.Get(ctx, t.Grant.Session)
	return open != nil, err
}
