package session

import (
	"cmp"
	"context"

	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// A session that has merely run out can be restored. The person cannot see it any more, and so
// cannot end it. Ending any of their sessions therefore takes back the restores of all but those
// that are still open, and ends every session that was restored.

var errSignedOut = signin.ErrRestoreRefused.Saying("the person has signed out since")

// Restore starts a session from a ticket, unless that has been taken back. spend uses the ticket up.
func (s *Sessions) Restore(v *web.Visit, ticket signin.Ticket, spend func() (signin.Identity, error)) error {
	ctx := v.Context()
	signedOut, err := s.Store.LastSignOut(ctx, ticket.Person)
	if err != nil {
		return err
	}
	if !ticket.Identity.At.After(signedOut) {
		if open, err := s.Store.Get(ctx, ticket.Grant.Session); open == nil {
			return cmp.Or[error](err, errSignedOut)
		}
	}
	who, err := spend()
	if err != nil {
		return err
	}
	id, err := s.start(v, who)
	if err != nil {
		return err
	}
	// A sign-out that came meanwhile may have looked for restored sessions before this one was there.
	if latest, err := s.Store.LastSignOut(ctx, ticket.Person); err != nil || !latest.Equal(signedOut) {
		return cmp.Or[error](s.Store.End(ctx, id), err, errSignedOut)
	}
	return nil
}

func (s *Sessions) revokeRestores(ctx context.Context, person string) error {
	if !s.config.Restores() {
		return nil
	}
	if err := s.Store.NoteSignOut(ctx, person, s.now(), s.config.Lifetimes.Restore); err != nil {
		return err
	}
	open, err := s.Store.AllOf(ctx, person)
	for _, session := range open {
		if err == nil && session.Identity.IsRestored() {
			err = s.Store.End(ctx, session.ID)
		}
	}
	return err
}
