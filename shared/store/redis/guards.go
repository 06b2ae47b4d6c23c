package redisstore

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"time"

	"github.com/redis/go-redis/v9"
)

// Claim gives a single-use thing to the first claimant, for ttl. The same claimant may ask
// again, so a request that failed after its claim can be repeated.
func (s *Store) Claim(ctx context.Context, thing []byte, claimant string, ttl time.Duration) (bool, error) {
	holder, err := s.client.SetArgs(ctx, "vartai:once:v1:"+digest(thing), digest([]byte(claimant)),
		redis.SetArgs{Mode: "NX", Get: true, TTL: ttl}).Result()
	if errors.Is(err, redis.Nil) {
		return true, nil
	}
	return holder == digest([]byte(claimant)), unavailable(err)
}

var countScript = redis.NewScript(`
local total = redis.call('INCRBY', KEYS[1], ARGV[1])
redis.call('PEXPIRE', KEYS[1], ARGV[2], 'NX')
return total`)

// Count adds n to a counter that lasts for ttl from its first use, and returns the total.
func (s *Store) Count(ctx context.Context, name string, n int, ttl time.Duration) (int, error) {
	total, err := countScript.Run(ctx, s.client, []string{"vartai:count:v1:" + digest([]byte(name))}, n, ttl.Milliseconds()).Int()
	return total, unavailable(err)
}

func digest(thing []byte) string {
	sum := sha256.Sum256(thing)
	return hex.EncodeToString(sum[:16])
}
