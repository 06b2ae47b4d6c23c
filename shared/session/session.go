// Package session remembers who has signed in to the platform in a browser.
package session

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/keys"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	"github.com/vartai-gateway/vartai/shared/web"
)

// The cookie is NAME.SECRET. The name lasts as long as the session, and the secret until the
// person signs in again.
const cookie = "session"

// Sessions are the platform's sessions.
type Sessions struct {
	Store     *redisstore.Sessions
	lifetimes config.Lifetimes
	now       func() time.Time
}

// New returns the sessions in a store.
func New(redis *redisstore.Store, sealer keys.Sealer, lifetimes config.Lifetimes, now func() time.Time) *Sessions {
	return &Sessions{redis.Sessions(sealer, now), lifetimes, now}
}

// Start gives the browser a session. One that the same person has there goes on under the new
// sign-in, so that no service is told of a logout. Anyone else's ends. The cookie is always new, so
// nobody can have planted it.
func (s *Sessions) Start(v *web.Visit, who identity.Identity) error {
	earlier, err := s.read(v)
	if err != nil {
		return err
	}
	name, _, _ := strings.Cut(v.Cookie(cookie), ".")
	if earlier == nil || earlier.Person() != who.Person[identity.PlatformID] {
		if err := s.forget(v.Context(), earlier); err != nil {
			return err
		}
		name = rand.Text()
	}
	// The provider's message was for the sign-in that it came in, and the profile is read afresh.
	who.Source, who.Person = nil, identity.Party{ID: who.Person[identity.PlatformID]}.Describe(who.Person, identity.Verification{})
	secret := rand.Text()
	started := identity.Session{Identity: who, Ends: s.now().Add(s.lifetimes.Session), Proof: identity.HashOf(secret)}
	if err := s.Store.Put(v.Context(), redisstore.SessionID(name), started, s.idleEnd(started)); err != nil {
		return err
	}
	v.SetCookie(cookie, name+"."+secret)
	return nil
}

// Current returns who is signed in, or nil. Asking counts as activity.
func (s *Sessions) Current(v *web.Visit) (*identity.Identity, error) {
	current, err := s.Here(v)
	if current == nil {
		return nil, err
	}
	return &current.Identity, err
}

// Here is Current, for the whole session.
func (s *Sessions) Here(v *web.Visit) (*redisstore.Session, error) {
	current, err := s.read(v)
	if current == nil {
		return nil, err
	}
	// Pages come in quick runs. Writing for each would move the end by a few seconds.
	if end := s.idleEnd(current.Session); end.Sub(current.Expires) > s.lifetimes.SessionIdle/100 {
		err = s.Store.Renew(v.Context(), current, end)
	}
	return current, err
}

// Named returns the id in the browser's cookie, even if that session has run out. It is empty if there is no cookie.
func Named(v *web.Visit) identity.SessionID {
	if name, _, _ := strings.Cut(v.Cookie(cookie), "."); name != "" {
		return redisstore.SessionID(name)
	}
	return ""
}

func (s *Sessions) read(v *web.Visit) (*redisstore.Session, error) {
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

// End signs the person out, even of a session that has run out: services may still hold theirs.
// The browser also loses its hold on sign-ins that are under way, so that the next person at it
// cannot finish one.
func (s *Sessions) End(v *web.Visit) error {
	if id := Named(v); id != "" {
		if err := s.Store.End(v.Context(), id); err != nil {
			return err
		}
	}
	v.SetCookie(cookie, "")
	v.ForgetBrowser()
	return nil
}

// Drop ends only the session, so that someone else can go on with a sign-in.
func (s *Sessions) Drop(v *web.Visit) error {
	current, err := s.read(v)
	if err == nil {
		err = s.forget(v.Context(), current)
	}
	if err == nil {
		v.SetCookie(cookie, "")
	}
	return err
}

func (s *Sessions) forget(ctx context.Context, session *redisstore.Session) error {
	if session == nil {
		return nil
	}
	return s.Store.End(ctx, session.ID)
}

// EndOwn ends one of a person's sessions, in whichever browser. It leaves anyone else's alone.
func (s *Sessions) EndOwn(ctx context.Context, person string, id identity.SessionID) error {
	stored, err := s.Store.Get(ctx, id)
	if stored == nil || stored.Person() != person {
		return err
	}
	return s.Store.End(ctx, id)
}

func (s *Sessions) idleEnd(current identity.Session) time.Time {
	if idle := s.now().Add(s.lifetimes.SessionIdle); idle.Before(current.Ends) {
		return idle
	}
	return current.Ends
}
