package session

import (
	"context"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// End signs the person out, even of a session that has run out: services may still hold theirs,
// and trusted systems could restore it. The browser also loses its hold on sign-ins that are under
// way, so that the next person at it cannot finish one.
func (s *Sessions) End(v *web.Visit) error {
	if id := Named(v); id != "" {
		person, err := s.ownerOf(v.Context(), id)
		if err == nil {
			err = s.end(v.Context(), id, person)
		}
		if err != nil {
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

// EndOwn ends one of a person's sessions, in whichever browser, even if it has just run out. It leaves anyone else's alone.
func (s *Sessions) EndOwn(ctx context.Context, person string, id signin.SessionID) error {
	if owner, err := s.ownerOf(ctx, id); err != nil || owner != person {
		return err
	}
	return s.end(ctx, id, person)
}

func (s *Sessions) forget(ctx context.Context, session *signinredis.Session) error {
	if session == nil {
		return nil
	}
	return s.end(ctx, session.ID, session.Person())
}

// end takes back the restores first, so that it can be asked again if it stops halfway. person is
// empty for a cookie that names nothing, which anyone can send and so must leave nothing behind.
func (s *Sessions) end(ctx context.Context, id signin.SessionID, person string) error {
	if person == "" {
		return s.Store.End(ctx, id)
	}
	for _, step := range []func() error{
		func() error { return s.revokeRestores(ctx, person) },
		func() error { return s.Store.End(ctx, id) },
		func() error { return s.revokeRestores(ctx, person) }, // of one that began in between, and found the session open
		func() error { return s.endEarlier(ctx, id) },
	} {
		if err := step(); err != nil {
			return err
		}
	}
	return s.Audit(ctx, audit.Record{Action: events.SessionEnded, Actor: audit.Person(person), Subject: person})
}

// Lingers reports whether a session that has run out may still have something to end: clients that
// listen, or tickets that can be restored.
func (s *Sessions) Lingers(v *web.Visit) (bool, error) {
	if listeners, err := s.Store.Listeners(v.Context(), Named(v)); len(listeners) > 0 || err != nil {
		return true, err
	}
	person, err := s.owners.Get(v.Context(), string(Named(v)))
	return person != nil, err
}
