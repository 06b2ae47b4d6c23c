package redisstore

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/redis/go-redis/v9"
)

var claimScript = redis.NewScript(`
if redis.call('SET', KEYS[1], ARGV[1], 'NX', 'PX', ARGV[2]) then return 1 end
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
redis.call('APPEND', KEYS[1], '')
return 1`)

// Claim gives a single-use thing to the first claimant, for ttl. The same claimant may ask
// again, so a request that failed after its claim can be repeated.
func (s *Store) Claim(ctx context.Context, thing []byte, claimant string, ttl time.Duration) (bool, error) {
	won, err := claimScript.Run(lasting(ctx), s.client, []string{"vartai:once:v1:" + digest(thing)}, digest([]byte(claimant)), max(ttl.Milliseconds(), 1)).Bool()
	return won, unavailable(err)
}

var countScript = redis.NewScript(`
local total = redis.call('INCRBY', KEYS[1], ARGV[1])
redis.call('PEXPIRE', KEYS[1], ARGV[2], 'NX')
return total`)

// Count adds n to a counter that lasts for ttl from its first use, and returns the total. If the
// reply is lost on the way, n may be added twice: a limit is then reached early, never late.
func (s *Store) Count(ctx context.Context, name string, n int, ttl time.Duration) (int, error) {
	total, err := countScript.Run(ctx, s.client, []string{"vartai:count:v1:" + digest([]byte(name))}, n, ttl.Milliseconds()).Int()
	return total, unavailable(err)
}

func digest(thing []byte) string {
	sum := sha256.Sum256(thing)
	return hex.EncodeToString(sum[:16])
}

// CountLeavers adds to the sign-ins that were cancelled in an hour by someone who had not signed
// in, and returns the total. It is kept for as long as a tally looks back.
func (s *Store) CountLeavers(ctx context.Context, at time.Time, n int) (int, error) {
	return s.Count(ctx, "leavers "+at.UTC().Format("2006-01-02 15"), n, 50*time.Hour)
}
