package admission

import (
	"cmp"
	"context"
	"maps"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/wire/registers"
)

// Enter admits a person to a service, whether they come from a provider or have a session. The
// gate is applied now, since the settings may have changed. With a key they take that role.
// Without, they take the one that is clearly meant, or none if they must choose.
func (d *Desk) Enter(ctx context.Context, service *config.Service, request identity.Request, who identity.Identity, roleKey string) (identity.Entry, error) {
	policy := service.Policy()
	if err := policy.Accepts(request, who.Means, who.Assurance); err != nil {
		return identity.Entry{}, err
	}
	party, err := d.recognise(ctx, &who, d.Config.InstitutionOf(service).ID, service.PID != "" && policy.WantsLinkedCodes(request))
	if err != nil || service.PID == "" {
		return identity.Entry{Identity: &who}, err
	}
	entry := identity.Entry{Identity: &who}
	// A session that the person may not have asked for always gets the review, which names them.
	if !who.Pushed && !request.DemandsReview() {
		entry.Consent = party.Consent
	}

	switch {
	case roleKey != "" || who.HasOneRole():
		entry.Role, err = d.takeRole(ctx, service, request, who, roleKey)
	// The review offers the other roles. Where it will be skipped, the choice must come first.
	case policy.Wants(request, identity.Citizen) && (entry.Consent == nil || !policy.OffersOtherRoles(request)):
		entry.Role = &identity.Role{Kind: identity.Self}
	}
	return entry, err
}

func (d *Desk) takeRole(ctx context.Context, service *config.Service, request identity.Request, who identity.Identity, key string) (*identity.Role, error) {
	who.OnlyRole = cmp.Or(who.OnlyRole, key) // so that only the register of that kind of role is asked
	roles, failure := d.Roles(ctx, service, request, who)
	for _, role := range roles {
		if key != "" && role.Key() != key {
			continue
		}
		if err := service.Policy().Trusts(role); err != nil {
			// A register that is down, not the person, may be why nobody confirmed them.
			return nil, cmp.Or(failure, err)
		}
		if role.Kind == identity.Self {
			return &role, nil
		}
		party, err := d.Party(ctx, role.Code(), "")
		role.Subject = party.Describe(role.Subject, d.Config.Verification())
		return &role, err
	}
	if who.Company != nil && !service.Policy().Wants(request, identity.Business) {
		return nil, fault.CompanyAccount
	}
	return nil, cmp.Or[error](failure, fault.RoleRefused)
}

// recognise adds the person's platform id, profile and linked codes to who.
func (d *Desk) recognise(ctx context.Context, who *identity.Identity, institution string, wantsLinks bool) (identity.Party, error) {
	party, err := d.SQL.Party(ctx, who.Code(), institution)
	if err != nil {
		return party, err
	}
	if who.IsForeign() { // their codes are fetched as they sign in, and stay in the session
		wantsLinks = who.Person[identity.PlatformID] == ""
	}
	// Someone new may be known by another code, and must keep the id they have under it.
	if who.Means != identity.EmployeeCard && (party.ID == "" || wantsLinks) {
		if err := d.link(ctx, who); err != nil && who.IsForeign() {
			return party, err
		}
	}
	if party.ID == "" {
		var linked []identity.Value
		for _, item := range []identity.Item{identity.LTPersonalCode, identity.ILTUCode, identity.EIDASCode} {
			if who.Person[item] != "" {
				linked = append(linked, identity.Value{Item: item, Text: who.Person[item]})
			}
		}
		party, err = d.Party(ctx, who.Code(), institution, linked...)
	}
	who.Person = party.Describe(who.Person, d.Config.Verification())
	return party, err
}

func (d *Desk) link(ctx context.Context, who *identity.Identity) error {
	var question registers.Question
	switch code := who.Code(); code.Item {
	case identity.EIDASCode:
		question.EIDASCode = code.Text
		question.FirstName, question.LastName, question.Birthday = who.Person[identity.FirstName], who.Person[identity.LastName], who.Person[identity.Birthday]
	case identity.ILTUCode:
		question.ILTUCode = code.Text
	default:
		question.PersonalCode = code.Text
	}
	codes, err := d.Registers.Links(ctx, question)
	who.Person = maps.Clone(who.Person)
	for item, text := range (identity.Facts{identity.LTPersonalCode: codes.PersonalCode, identity.ILTUCode: codes.ILTUCode, identity.EIDASCode: codes.EIDASCode}) {
		if text != "" {
			who.Person[item] = text
		}
	}
	return err
}

// Party returns whoever has that code, and gives them a platform id on first sight.
func (d *Desk) Party(ctx context.Context, code identity.Value, institution string, linked ...identity.Value) (identity.Party, error) {
	return d.SQL.EnsureParty(ctx, d.Now(), code, institution, linked...)
}
