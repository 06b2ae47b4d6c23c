// Package session remembers who has signed in to the platform in a browser.
package session

import (
	"crypto/rand"
	"time"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/keys"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	"github.com/vartai-gateway/vartai/shared/web"
)

const cookie = "session"

type session struct {
	Identity identity.Identity `json:"identity"`
	// Ends is the end however busy the person is.
	Ends time.Time `json:"ends"`
}

// Sessions are the platform's sessions.
type Sessions struct {
	notes     *redisstore.Notes[session]
	lifetimes config.Lifetimes
	now       func() time.Time
}

// New returns the sessions in a store.
func New(redis *redisstore.Store, sealer keys.Sealer, lifetimes config.Lifetimes, now func() time.Time) *Sessions {
	return &Sessions{redisstore.NewNotes[session](redis, sealer, "session", now), lifetimes, now}
}

// Start replaces the browser's session. The cookie is always new, so nobody can have planted it.
func (s *Sessions) Start(v *web.Visit, who identity.Identity) error {
	if err := s.forget(v); err != nil {
		return err
	}
	// The provider's message was for the sign-in that it came in, and the profile is read afresh.
	who.Source, who.Person = nil, identity.Party{ID: who.Person[identity.PlatformID]}.Describe(who.Person, identity.Verification{})
	secret, started := rand.Text(), session{who, s.now().Add(s.lifetimes.Session)}
	if err := s.notes.Put(v.Context(), secret, started, s.idleEnd(started)); err != nil {
		return err
	}
	v.SetCookie(cookie, secret)
	return nil
}

// Current returns who is signed in, or nil. Asking counts as activity.
func (s *Sessions) Current(v *web.Visit) (*identity.Identity, error) {
	secret := v.Cookie(cookie)
	if secret == "" {
		return nil, nil
	}
	current, err := s.notes.Get(v.Context(), secret)
	if current == nil {
		return nil, err
	}
	return &current.Identity, s.notes.Renew(v.Context(), secret, *current, s.idleEnd(*current))
}

// End signs the person out. The browser also loses its hold on sign-ins that are under way, so
// that the next person at it cannot finish one.
func (s *Sessions) End(v *web.Visit) error {
	if err := s.Drop(v); err != nil {
		return err
	}
	v.ForgetBrowser()
	return nil
}

// Drop ends only the session, so that someone else can go on with a sign-in.
func (s *Sessions) Drop(v *web.Visit) error {
	if err := s.forget(v); err != nil {
		return err
	}
	v.SetCookie(cookie, "")
	return nil
}

func (s *Sessions) forget(v *web.Visit) error {
	if secret := v.Cookie(cookie); secret != "" {
		return s.notes.Delete(v.Context(), secret)
	}
	return nil
}

func (s *Sessions) idleEnd(current session) time.Time {
	if idle := s.now().Add(s.lifetimes.SessionIdle); idle.Before(current.Ends) {
		return idle
	}
	return current.Ends
}
