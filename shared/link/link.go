// Package link finds the party that a person is, following the migration register as it links
// their codes and as it corrects itself.
package link

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/wire/registers"
)

// Linker joins the register's word to the stored parties.
type Linker struct {
	SQL       *sqlstore.Store
	Registers registers.Client
	Now       func() time.Time
}

// Recognise returns a person's party, with their consent for an institution, and brings their linked
// codes up to date. If who already has a platform id and it is no longer theirs, the error is fault.SessionEnded.
func (l Linker) Recognise(ctx context.Context, who *identity.Identity, institution string, wantsLinks bool) (identity.Party, error) {
	party, err := l.SQL.Party(ctx, who.Code(), institution)
	if err != nil {
		return party, err
	}
	stale := party.ID == ""
	// Someone new may be known by another code, and must keep the id they have under it.
	if who.Joined = party.Joined; who.Means != identity.EmployeeCard && (stale || wantsLinks || who.HasLinks()) {
		moved, err := l.follow(ctx, who, party.ID)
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
	if had := who.Person[identity.PlatformID]; had != "" && had != party.ID {
		return party, fault.SessionEnded
	}
	return party, nil
}

// follow asks the register again. While that is down, a resident goes on without their linked codes.
func (l Linker) follow(ctx context.Context, who *identity.Identity, party string) (moved bool, _ error) {
	codes, stored, err := l.codesOf(ctx, who.Code(), who.Person, who.RestsOnLink())
	if err != nil && (who.RestsOnLink() || !errors.Is(err, fault.RegisterDown)) {
		return false, err
	}
	*who = who.WithCodes(codes)
	// Having no register is not that register's word that there is no link.
	if party == "" || !who.RestsOnLink() || l.Registers.URL == "" || !stored.MustMove(codes) {
		return false, nil
	}
	record := audit.Record{Action: events.CodeUnlinked, Actor: audit.Register, Subject: party, Details: audit.Details{Items: []identity.Item{who.Code().Item}}}
	return true, l.SQL.Move(ctx, l.Now(), sqlstore.Move{From: party, Code: who.Code(), Linked: codes}, record.Stamped(ctx, l.Now()))
}

// Links reports whether two codes are still one person's.
func (l Linker) Links(ctx context.Context, code, other identity.Value) (bool, error) {
	codes, _, err := l.codesOf(ctx, code, nil, false)
	return slices.Contains(codes, other), err
}

// codesOf returns a code and those that are linked to it. The register needs a description of a
// foreigner whom it has not seen.
func (l Linker) codesOf(ctx context.Context, own identity.Value, person identity.Facts, mayMove bool) (codes []identity.Value, stored identity.Links, _ error) {
	var question registers.Question
	switch own.Item {
	case identity.EIDASCode:
		question.EIDASCode = own.Text
		question.FirstName, question.LastName, question.Birthday = person[identity.FirstName], person[identity.LastName], person[identity.Birthday]
	case identity.ILTUCode:
		question.ILTUCode = own.Text
	default:
		question.PersonalCode = own.Text
	}
	answer, err := l.Registers.Links(ctx, question)
	if err != nil {
		return nil, stored, err
	}
	facts := identity.Facts{identity.LTPersonalCode: answer.PersonalCode, identity.ILTUCode: answer.ILTUCode, identity.EIDASCode: answer.EIDASCode}
	facts[own.Item] = own.Text
	if codes = facts.Codes(); len(codes) > 1 || mayMove { // most people have no link, and need no query
		stored, err = l.SQL.Links(ctx, own)
	}
	return stored.Allow(codes), stored, err
}
