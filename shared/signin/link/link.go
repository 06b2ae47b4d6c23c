// Package link finds the party that a person is, following the migration register as it links
// their codes and as it corrects itself.
package link

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
)

// Linker joins the register's word to the stored parties.
type Linker struct {
	SQL       *signinstore.Store
	Registers registers.Client
	Now       func() time.Time
}

// Recognise returns a person's party, with their consent for an institution, and brings their linked
// codes up to date. If who already has a platform id and it is no longer theirs, the error is signin.ErrSessionEnded.
func (l Linker) Recognise(ctx context.Context, who *signin.Identity, institution string, wantsLinks bool) (signin.Party, error) {
	party, err := l.SQL.Party(ctx, who.Code(), institution)
	if err != nil {
		return party, err
	}
	stale := party.ID == ""
	// Someone new may be known by another code, and must keep the id they have under it.
	if who.Joined = party.Joined; who.Means != signin.EmployeeCard && (stale || wantsLinks || party.Moved || who.HasLinks()) {
		moved, err := l.follow(ctx, who, party)
		if err != nil {
			return party, err
		}
		stale = stale || moved
	}
	if stale {
		if party, err = l.SQL.EnsureParty(ctx, l.Now(), who.Code(), institution, who.Person.Codes()...); err != nil {
			return party, err
		}
		who.Joined = party.Joined
	}
	who.Shared = party.Shared
	if had := who.Person[signin.PlatformID]; had != "" && had != party.ID {
		return party, signin.ErrSessionEnded
	}
	if party.Consent != nil {
		if kept, err := l.Keeps(ctx, *who, party.ID, institution, *party.Consent); err != nil {
			return party, err
		} else if !kept {
			party.Consent = nil
		}
	}
	if party.Profile.Author.Link.Own != who.Code() {
		if err := l.Vet(ctx, &party); !errors.Is(err, signin.ErrRegisterDown) { // a sign-in can do without the profile
			return party, err
		}
	}
	return party, nil
}

// Vet empties a profile that was saved through a link, unless that still holds. Whoever saved it
// need never come back for that.
func (l Linker) Vet(ctx context.Context, party *signin.Party) error {
	link := party.Profile.Author.Link
	if link == (signin.Link{}) {
		return nil
	}
	holds, err := l.leadsTo(ctx, link, party.ID)
	if !holds {
		party.Profile, party.Void = signin.Profile{}, link
	}
	return err
}

// Keeps withdraws a party's consent if another code than who's gave it, through a link that no
// longer holds. It would otherwise stand in the way of their own.
func (l Linker) Keeps(ctx context.Context, who signin.Identity, party, institution string, consent signin.Consent) (bool, error) {
	link := consent.Author.Link
	if link == (signin.Link{}) || link.Own == who.Code() {
		return true, nil
	}
	if holds, err := l.leadsTo(ctx, link, party); holds || errors.Is(err, signin.ErrRegisterDown) {
		return true, nil
	} else if err != nil {
		return false, err
	}
	record := audit.Record{
		Action: events.ConsentWithdrawn, Actor: audit.Register, Subject: party, Details: audit.Details{Institution: institution},
	}
	return false, l.SQL.WithdrawConsent(ctx, record.Stamped(ctx, l.Now()))
}

// follow asks the register again. While that is down, a resident goes on without their linked codes.
func (l Linker) follow(ctx context.Context, who *signin.Identity, found signin.Party) (moved bool, _ error) {
	own, party := who.Code(), found.ID
	said, codes, err := l.ask(ctx, own, who.Person)
	if err != nil && (who.IsForeign() || !errors.Is(err, signin.ErrRegisterDown)) {
		return false, err
	}
	*who = who.WithCodes(codes)
	// Having no register, or no answer, is not the register's word that there is no link.
	if answered := err == nil && l.Registers.URL != ""; !answered || party == "" || !who.RestsOnLink() && !found.Moved {
		return false, nil
	}
	stored, err := l.SQL.Links(ctx, own)
	if err != nil || stored.Present.Party != party { // another request has just moved it
		return true, err
	}
	record := audit.Record{
		Action: events.CodeUnlinked, Actor: audit.Register, Subject: party, Details: audit.Details{Items: []string{string(own.Item)}},
	}
	if home := stored.Home(codes); home != "" {
		return true, l.SQL.Return(ctx, party, home, own, record.Stamped(ctx, l.Now()))
	}
	if stored.MustLeave(said, codes) {
		return true, l.SQL.Move(ctx, party, own, codes, record.Stamped(ctx, l.Now()))
	}
	return false, nil
}

// Holds reports whether two codes are still one person's.
func (l Linker) Holds(ctx context.Context, link signin.Link) (bool, error) {
	_, codes, err := l.ask(ctx, link.Own, nil)
	return slices.Contains(codes, link.Other), err
}

// leadsTo is Holds for what was set in a party. If the author shared that party, they may have done so by a third code.
func (l Linker) leadsTo(ctx context.Context, link signin.Link, party string) (bool, error) {
	if link.Other.Item == signin.Child {
		return l.isParent(ctx, link.Own, link.Other.Text)
	}
	said, codes, err := l.ask(ctx, link.Own, nil)
	if !slices.Contains(codes, link.Other) {
		return false, err
	}
	stored, err := l.SQL.Links(ctx, link.Own)
	return err == nil && !stored.IsShutOutOf(party, said, codes), err
}

// isParent reports whether the holder of a code may still act for a child.
func (l Linker) isParent(ctx context.Context, parent signin.Value, child string) (bool, error) {
	if _, minor := signin.ChildRole(signin.PersonalCode(child), "", "", l.Now().In(vilnius.Zone())); !minor {
		return false, nil
	}
	if parent.Item != signin.LTPersonalCode {
		_, codes, err := l.ask(ctx, parent, nil)
		i := slices.IndexFunc(codes, func(c signin.Value) bool { return c.Item == signin.LTPersonalCode })
		if i < 0 {
			return false, err
		}
		parent = codes[i]
	}
	children, err := l.Registers.Children(ctx, parent.Text)
	return slices.ContainsFunc(children, func(c registers.Child) bool { return c.PersonalCode == child }), err
}

// ask returns the codes that the register gives for own, and those of them that no operator has
// barred. It needs a description of a foreigner whom it has not seen.
func (l Linker) ask(ctx context.Context, own signin.Value, person signin.Facts) (said, codes []signin.Value, _ error) {
	var question registers.Question
	switch own.Item {
	case signin.EIDASCode:
		question.EIDASCode = own.Text
		question.FirstName, question.LastName, question.Birthday = person[signin.FirstName], person[signin.LastName], person[signin.Birthday]
	case signin.ILTUCode:
		question.ILTUCode = own.Text
	default:
		question.PersonalCode = own.Text
	}
	answer, err := l.Registers.Links(ctx, question)
	if err != nil {
		return nil, nil, err
	}
	facts := signin.Facts{signin.LTPersonalCode: answer.PersonalCode, signin.ILTUCode: answer.ILTUCode, signin.EIDASCode: answer.EIDASCode}
	facts[own.Item] = own.Text
	if said = facts.Codes(); len(said) == 1 { // most people have no link, and need no query
		return said, said, nil
	}
	bars, err := l.SQL.Bars(ctx, said)
	if err != nil {
		return nil, nil, err
	}
	return said, signin.Unbarred(own, said, bars), nil
}
