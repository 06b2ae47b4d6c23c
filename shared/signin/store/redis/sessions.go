package signinredis

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Sessions keeps each session as one sealed value. Beside it are the services that must hear of
// its end, and an index by person.
type Sessions struct {
	store  *redisstore.Store
	sealer keys.Sealer
	now    func() time.Time
}

// NewSessions returns the session store.
func NewSessions(s *redisstore.Store, sealer keys.Sealer, now func() time.Time) *Sessions {
	return &Sessions{s, sealer, now}
}

// Session is a session as it was when it was read.
type Session struct {
	signin.Session
	ID signin.SessionID
	// Expires is its end unless it is used again.
	Expires time.Time

	sealed []byte
}

// SessionID returns the id of the session that a browser knows by that name.
func SessionID(name string) signin.SessionID {
	return signin.SessionID(redisstore.Digest([]byte(name)))
}

func sessionKey(id signin.SessionID) string { return "vartai:session:" + string(id) }

// listenersKey has the session's whole key as its hash tag, and so shares its slot in a cluster.
func listenersKey(id signin.SessionID) string { return "{" + sessionKey(id) + "}:listeners" }

func sessionsOfKey(person string) string {
	return "vartai:sessions-of:v1:" + redisstore.Digest([]byte(person))
}

func (s *Sessions) seal(id signin.SessionID, session signin.Session, expires time.Time) ([]byte, error) {
	plain, err := json.Marshal(redisstore.Note[signin.Session]{Format: redisstore.NoteFormat, Expires: expires, Value: session})
	return s.sealer.Seal(plain, sessionKey(id)), err
}

// Put stores a session, in the place of any with its id.
func (s *Sessions) Put(ctx context.Context, id signin.SessionID, session signin.Session, expires time.Time) error {
	sealed, err := s.seal(id, session, expires)
	if err != nil {
		return err
	}
	now, index := s.now(), sessionsOfKey(session.Person())
	_, err = s.store.Client.Pipelined(ctx, func(p redis.Pipeliner) error {
		p.ZRemRangeByScore(ctx, index, "-inf", strconv.FormatInt(now.Unix(), 10))
		p.ZAdd(ctx, index, redis.Z{Score: float64(session.Ends.Unix()), Member: string(id)})
		p.PExpire(ctx, index, redisstore.TTL(session.Ends, now))
		p.PExpire(ctx, listenersKey(id), redisstore.TTL(session.Ends, now))
		p.Set(ctx, sessionKey(id), sealed, redisstore.TTL(expires, now))
		return nil
	})
	return redisstore.Unavailable(err)
}

// Get returns a session, or nil.
func (s *Sessions) Get(ctx context.Context, id signin.SessionID) (*Session, error) {
	sealed, err := s.store.Client.Get(ctx, sessionKey(id)).Bytes()
	if errors.Is(err, redis.Nil) {
		return nil, nil
	}
	if err != nil {
		return nil, redisstore.Unavailable(err)
	}
	stored, err := redisstore.OpenNote[signin.Session](s.sealer, sealed, sessionKey(id), "session")
	if err != nil || !s.now().Before(stored.Expires) {
		return nil, err
	}
	return &Session{stored.Value, id, stored.Expires, sealed}, nil
}

var renewScript = redis.NewScript(`
if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 0`)

// Renew moves a session's end, unless it has been changed or ended since it was read.
func (s *Sessions) Renew(ctx context.Context, read *Session, expires time.Time) error {
	sealed, err := s.seal(read.ID, read.Session, expires)
	if err != nil {
		return err
	}
	return redisstore.Unavailable(renewScript.Run(ctx, s.store.Client, []string{sessionKey(read.ID)},
		read.sealed, sealed, redisstore.TTL(expires, s.now()).Milliseconds()).Err())
}

// maxListed bounds the work that one person's list can cause.
const maxListed = 100

// Of returns a person's sessions, the latest sign-in first.
func (s *Sessions) Of(ctx context.Context, person string) ([]Session, error) {
	return s.list(ctx, person, maxListed)
}

// AllOf is Of, however many there are.
func (s *Sessions) AllOf(ctx context.Context, person string) ([]Session, error) {
	return s.list(ctx, person, math.MaxInt)
}

func (s *Sessions) list(ctx context.Context, person string, most int) ([]Session, error) {
	ids, err := s.store.Client.ZRangeArgs(ctx, redis.ZRangeArgs{Key: sessionsOfKey(person), Start: 0, Stop: -1, Rev: true}).Result()
	if err != nil {
		return nil, redisstore.Unavailable(err)
	}
	var open []Session
	for _, id := range ids {
		session, err := s.Get(ctx, signin.SessionID(id))
		switch {
		case err != nil:
			return nil, err
		case session != nil && session.Person() == person:
			if open = append(open, *session); len(open) == most {
				return open, nil
			}
		}
	}
	return open, nil
}

// endScript removes a session, unless it has listeners and ARGV[1] is 0. The SET is a write even
// if the session is gone, as it is when an end that no replica confirmed is asked for again.
var endScript = redis.NewScript(`
if ARGV[1] == '0' and redis.call('EXISTS', KEYS[2]) == 1 then return 0 end
if redis.call('DEL', KEYS[1]) == 0 then redis.call('SET', KEYS[1], '') redis.call('DEL', KEYS[1]) end
return 1`)

// queueLogoutScript keeps the time of a logout that is already queued, and writes all the same.
var queueLogoutScript = redis.NewScript(`
local due = redis.call('ZSCORE', KEYS[1], ARGV[1]) or ARGV[2]
redis.call('ZREM', KEYS[1], ARGV[1])
return redis.call('ZADD', KEYS[1], due, ARGV[1])`)

// End removes a session. If services listen to it, it is first put among the Logouts, so that
// they hear of it even if we stop here.
func (s *Sessions) End(ctx context.Context, id signin.SessionID) error {
	ctx, names := redisstore.Lasting(ctx), []string{sessionKey(id), listenersKey(id)}
	ended, err := endScript.Run(ctx, s.store.Client, names, false).Bool()
	if err != nil || ended {
		return redisstore.Unavailable(err)
	}
	if err := queueLogoutScript.Run(ctx, s.store.Client, []string{logoutsKey}, string(id), s.now().UnixMilli()).Err(); err != nil {
		return redisstore.Unavailable(err)
	}
	return redisstore.Unavailable(endScript.Run(ctx, s.store.Client, names, true).Err())
}
