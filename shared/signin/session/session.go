// Package session remembers who has signed in to the platform in a browser.
package session

import (
	"cmp"
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// The cookie is NAME.SECRET. The name lasts as long as the session, and the secret until the
// person signs in again.
const cookie = "session"

// Sessions are the platform's sessions.
type Sessions struct {
	Store   *signinredis.Sessions
	Tickets *signinredis.Tickets

	config *signinconfig.Config
	now    func() time.Time
	redis  *redisstore.Store
	trail  *redisstore.Outbox
	owners *redisstore.Notes[owner]
	stored *ratelimit.Limiter
}

// New returns the sessions of a function that has connected to Redis.
func New(app *host.App, redis *redisstore.Store) *Sessions {
	sealer := app.Sealer()
	return &Sessions{
		Store: signinredis.NewSessions(redis, sealer, app.Now), Tickets: signinredis.NewTickets(redis, sealer, app.Now),
		config: signinconfig.Of(app.Config), now: app.Now, redis: redis, trail: redis.Outbox(sealer),
		owners: redisstore.NewNotes[owner](redis, sealer, "session-owner", app.Now),
		stored: ratelimit.New(redis, app.Now, "address that has not signed in", ticketBytes(app.Config.Limits)).Counting("bytes of new sign-ins"),
	}
}

// Start gives the browser a session. One that the same person has there goes on under the new
// sign-in, so that no service is told of a logout. Anyone else's ends. The cookie is always new, so
// nobody can have planted it.
func (s *Sessions) Start(v *web.Visit, who signin.Identity) error {
	_, err := s.start(v, who)
	return err
}

func (s *Sessions) start(v *web.Visit, who signin.Identity) (signin.SessionID, error) {
	earlier, err := s.read(v)
	if err != nil {
		return "", err
	}
	me, err := s.succeed(v, who.Person[signin.PlatformID], earlier == nil)
	if err != nil {
		return "", err
	}
	name, _, _ := strings.Cut(v.Cookie(cookie), ".")
	since := who.At
	if earlier == nil || earlier.Person() != who.Person[signin.PlatformID] {
		if err := s.forget(v.Context(), earlier); err != nil {
			return "", err
		}
		name = rand.Text()
	} else if earlier.Since.Before(since) {
		since = earlier.Since
	}
	// The provider's message is kept only if a service may have it later, and the profile is read afresh.
	if who.SessionSource = cmp.Or(who.Source, who.SessionSource); !s.config.KeepsSourceData() {
		who.SessionSource = nil
	}
	who.Source, who.Person = nil, signin.Party{ID: who.Person[signin.PlatformID]}.Describe(who.Person, signin.Verification{})
	secret := rand.Text()
	started := signin.Session{Identity: who, Since: since, Ends: s.now().Add(s.config.Lifetimes.Session), Proof: keys.HashOf(secret)}
	id := signinredis.SessionID(name)
	if err := s.keepOwner(v.Context(), id, me); err != nil {
		return "", err
	}
	if err := s.Store.Put(v.Context(), id, started, s.idleEnd(started)); err != nil {
		return "", err
	}
	v.SetCookie(cookie, name+"."+secret)
	return id, nil
}

// Current returns who is signed in, or nil. Asking counts as activity.
func (s *Sessions) Current(v *web.Visit) (*signin.Identity, error) {
	current, err := s.Here(v)
	if current == nil {
		return nil, err
	}
	return &current.Identity, err
}

// Here is Current, for the whole session.
func (s *Sessions) Here(v *web.Visit) (*signinredis.Session, error) {
	current, err := s.read(v)
	if current == nil {
		return nil, err
	}
	// Pages come in quick runs. Writing for each would move the end by a few seconds.
	if end := s.idleEnd(current.Session); end.Sub(current.Expires) > s.config.Lifetimes.SessionIdle/100 {
		err = s.Store.Renew(v.Context(), current, end)
	}
	return current, err
}

// Named returns the id in the browser's cookie, even if that session has run out. It is empty if there is no cookie.
func Named(v *web.Visit) signin.SessionID {
	if name, _, _ := strings.Cut(v.Cookie(cookie), "."); name != "" {
		return signinredis.SessionID(name)
	}
	return ""
}

func (s *Sessions) read(v *web.Visit) (*signinredis.Session, error) {
	if Named(v) == "" {
		return nil, nil
	}
	_, secret, _ := strings.Cut(v.Cookie(cookie), ".")
	stored, err := s.Store.Get(v.Context(), Named(v))
	if stored == nil || !stored.IsProvedBy(secret) {
		return nil, err
	}
	return stored, nil
}

func (s *Sessions) idleEnd(current signin.Session) time.Time {
	if idle := s.now().Add(s.config.Lifetimes.SessionIdle); idle.Before(current.Ends) {
		return idle
	}
	return current.Ends
}

// Audit records something that changed no ticket.
func (s *Sessions) Audit(ctx context.Context, record audit.Record) error {
	return s.trail.Add(ctx, record.Stamped(ctx, s.now()))
}
