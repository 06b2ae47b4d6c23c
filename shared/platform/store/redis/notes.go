package redisstore

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/store"
)

// NoteFormat is the format of every Note.
const NoteFormat = 1

// Notes keeps short-lived values of one kind, such as verification codes. Each is sealed, under the hash of its name.
type Notes[T any] struct {
	store  *Store
	sealer keys.Sealer
	kind   string
	now    func() time.Time
}

// NewNotes returns the notes of a kind.
func NewNotes[T any](s *Store, sealer keys.Sealer, kind string, now func() time.Time) *Notes[T] {
	return &Notes[T]{s, sealer, kind, now}
}

// Note is a value as it is sealed.
type Note[T any] struct {
	Format  int       `json:"format"`
	Expires time.Time `json:"expires"`
	Value   T         `json:"value"`
}

func (n *Notes[T]) key(name string) string { return "vartai:" + n.kind + ":" + Digest([]byte(name)) }

// Put stores a value until it expires.
func (n *Notes[T]) Put(ctx context.Context, name string, value T, expires time.Time) error {
	plain, err := json.Marshal(Note[T]{NoteFormat, expires, value})
	if err != nil {
		return err
	}
	key := n.key(name)
	return Unavailable(n.store.Client.Set(ctx, key, n.sealer.Seal(plain, key), TTL(expires, n.now())).Err())
}

// Get returns a value, or nil.
func (n *Notes[T]) Get(ctx context.Context, name string) (*T, error) {
	key := n.key(name)
	sealed, err := n.store.Client.Get(ctx, key).Bytes()
	if errors.Is(err, redis.Nil) {
		return nil, nil
	}
	if err != nil {
		return nil, Unavailable(err)
	}
	stored, err := OpenNote[T](n.sealer, sealed, key, n.kind)
	if err != nil || !n.now().Before(stored.Expires) {
		return nil, err
	}
	return &stored.Value, nil
}

// spendScript leaves the spender's mark for a minute, by which a retry of the same call knows that it won.
var spendScript = redis.NewScript(`
if redis.call('DEL', KEYS[1]) == 0 and redis.call('GET', KEYS[2]) ~= ARGV[1] then return 0 end
redis.call('SET', KEYS[2], ARGV[1], 'EX', 60)
return 1`)

// Spend removes a single-use value. Of all who try, it is true for one.
func (n *Notes[T]) Spend(ctx context.Context, name string) (bool, error) {
	key := n.key(name)
	won, err := spendScript.Run(Lasting(ctx), n.store.Client, []string{key, "{" + key + "}:spent"}, rand.Text()).Bool()
	return won, Unavailable(err)
}

// TTL is how long Redis should keep what lasts until a time.
func TTL(until, now time.Time) time.Duration { return max(until.Sub(now), time.Millisecond) }

// OpenNote returns the zero note, which has expired, for one whose key has been removed. A key that
// has leaked is removed at once, and people must be able to sign in and out afterwards.
func OpenNote[T any](sealer keys.Sealer, sealed []byte, key, kind string) (stored Note[T], err error) {
	plain, err := sealer.Open(sealed, key)
	if errors.Is(err, keys.ErrUnlisted) {
		return stored, nil
	} else if err != nil {
		return stored, err
	}
	return store.Read[Note[T]]("a "+kind, plain, NoteFormat)
}
