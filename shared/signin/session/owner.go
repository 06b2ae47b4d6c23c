package session

import (
	"context"

	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// owner says whose a session was. It outlasts the session, so that signing out of one that has run
// out still takes back restores, and still reaches the clients that listen.
type owner struct {
	Person string `json:"person"`
	// Earlier are the person's sessions that ran out in the same browser. They end with this one.
	Earlier []signin.SessionID `json:"earlier,omitempty"`
}

// maxEarlier is more sessions than can run out, at the default lifetimes, while a client listens to the first.
const maxEarlier = 16

// keepOwner stores nothing where no service restores sessions or listens for logouts.
func (s *Sessions) keepOwner(ctx context.Context, id signin.SessionID, o owner) error {
	if !s.config.Restores() && !s.config.AnnouncesLogouts() {
		return nil
	}
	return s.owners.Put(ctx, string(id), o, s.now().Add(s.config.Lifetimes.Session+s.config.Lifetimes.Restore))
}

// succeed returns the owner of the browser's next session. If its last one has run out, that passes
// to the next if it was the same person's, and otherwise ends.
func (s *Sessions) succeed(v *web.Visit, person string, ranOut bool) (owner, error) {
	next, id := owner{Person: person}, Named(v)
	if id == "" {
		return next, nil
	}
	last, err := s.owners.Get(v.Context(), string(id))
	switch {
	case last == nil:
	case last.Person == person && ranOut:
		next.Earlier = append(last.Earlier[max(0, len(last.Earlier)+1-maxEarlier):], id) //nolint:gocritic // last is not used again
	case last.Person == person:
		next.Earlier = last.Earlier
	case ranOut:
		err = s.end(v.Context(), id, last.Person)
	}
	return next, err
}

func (s *Sessions) ownerOf(ctx context.Context, id signin.SessionID) (string, error) {
	if stored, err := s.Store.Get(ctx, id); stored != nil {
		return stored.Person(), nil
	} else if err != nil {
		return "", err
	}
	last, err := s.owners.Get(ctx, string(id))
	if last == nil {
		return "", err
	}
	return last.Person, nil
}

// endEarlier ends the sessions that passed to this one, and then forgets its owner.
func (s *Sessions) endEarlier(ctx context.Context, id signin.SessionID) error {
	last, err := s.owners.Get(ctx, string(id))
	if last == nil {
		return err
	}
	for _, earlier := range last.Earlier {
		if err := s.Store.End(ctx, earlier); err != nil {
			return err
		}
	}
	_, err = s.owners.Spend(ctx, string(id))
	return err
}
