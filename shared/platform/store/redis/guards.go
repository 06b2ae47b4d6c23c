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
	won, err := claimScript.Run(Lasting(ctx), s.Client, []string{"vartai:once:v1:" + Digest(thing)},
		Digest([]byte(claimant)), max(ttl.Milliseconds(), 1)).Bool()
	return won, Unavailable(err)
}

var countScript = redis.NewScript(`
local total = redis.call('INCRBY', KEYS[1], ARGV[1])
redis.call('PEXPIRE', KEYS[1], ARGV[2], 'NX')
return total`)

// Count adds n to a counter that lasts for ttl from its first use, and returns the total. If the
// reply is lost on the way, n may be added twice: a limit is then reached early, never late.
func (s *Store) Count(ctx context.Context, name string, n int, ttl time.Duration) (int, error) {
	total, err := countScript.Run(ctx, s.Client, []string{"vartai:count:v1:" + Digest([]byte(name))}, n, ttl.Milliseconds()).Int()
	return total, Unavailable(err)
}

// Digest is the hash under which a name or a secret is stored.
func Digest(thing []byte) string {
	sum := sha256.Sum256(thing)
	return hex.EncodeToString(sum[:16])
}
