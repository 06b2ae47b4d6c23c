package admission

import (
	"cmp"
	"context"

	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

// Enter admits a person to a service, whether they come from a provider or have a session. The
// gate is applied now, since the settings may have changed. With a key they take that role.
// Without, they take the one that is clearly meant, or none if they must choose.
func (a *Admitter) Enter(
	ctx context.Context, service *signinconfig.Service, request signin.Request, who signin.Identity, roleKey string,
) (signin.Entry, error) {
	policy := service.Policy()
	if err := policy.Accepts(request, who.Means, who.Assurance); err != nil {
		return signin.Entry{}, err
	}
	if who.IsRestored() && !a.Config.MayLead(who.RestoredBy, service.PID) {
		return signin.Entry{}, signin.ErrSessionRestored
	}
	party, err := a.Sessions.Links.Recognise(ctx, &who, a.Config.InstitutionOf(service).ID,
		service.PID != "" && policy.WantsLinkedCodes(request))
	if err != nil {
		return signin.Entry{}, err
	}
	who.Person = party.Describe(who.Person, a.Config.Verification())
	entry := signin.Entry{Identity: &who}
	if service.PID == "" {
		return entry, nil
	}
	// A standing consent is only for those who can open the page that withdraws it.
	canWithdraw := who.Assurance.Meets(a.Config.OwnPages.Assurance)
	entry.Outranked = !canWithdraw || party.Consent != nil && !who.MayChange(party.Consent.Author)
	// A session that the person may not have asked for always gets the review, which names them.
	if canWithdraw && party.Consent != nil && party.Consent.Covers(who, service.MinAssurance) && !who.Pushed && !request.DemandsReview() {
		entry.Consent = party.Consent
	}
	switch {
	case roleKey != "" || who.HasOneRole():
		entry.Role, err = a.takeRole(ctx, service, request, who, roleKey)
	// The review offers the other roles. Where it will be skipped, the choice must come first.
	case policy.Wants(request, signin.Citizen) && (entry.Consent == nil || !policy.OffersOtherRoles(request)):
		entry.Role = &signin.Role{Kind: signin.Self}
	}
	return entry, err
}

func (a *Admitter) takeRole(
	ctx context.Context, service *signinconfig.Service, request signin.Request, who signin.Identity, key string,
) (*signin.Role, error) {
	who.OnlyRole = cmp.Or(who.OnlyRole, key) // so that the registers are asked about that role alone
	roles, failure := a.Roles(ctx, service, request, who)
	for _, role := range roles {
		if key != "" && role.Key() != key {
			continue
		}
		if err := service.Policy().Trusts(role); err != nil {
			// A register that is down, not the person, may be why nobody confirmed them.
			return nil, cmp.Or(failure, err)
		}
		if role.Kind == signin.Self {
			return &role, nil
		}
		party, err := a.PartyIn(ctx, role, who)
		role.Subject = party.Describe(role.Subject, a.Config.Verification())
		return &role, err
	}
	if who.Company != nil && !service.Policy().Wants(request, signin.Business) {
		return nil, signin.ErrCompanyAccount
	}
	return nil, cmp.Or[error](failure, signin.ErrRoleRefused)
}

// Renew returns an identified ticket's entry as it stands now, since a right may have ended while
// its page was open. Someone who acts for themselves, by their own code and with no standing consent,
// rests on nothing that the stores or registers could take back.
func (a *Admitter) Renew(ctx context.Context, service *signinconfig.Service, t signin.Ticket) (signin.Entry, error) {
	who := *t.Identity
	if t.Role.Kind == signin.Self && t.Consent == nil && !who.HasLinks() && !who.Shared && !who.IsRestored() {
		return t.Entry, service.Policy().Accepts(t.Request, who.Means, who.Assurance)
	}
	entry, err := a.Enter(ctx, service, t.Request, who, t.Role.Key())
	if t.Consent == nil { // it was passed over for a reason
		entry.Consent = nil
	}
	return entry, err
}

// PartyIn returns whom a role is for, and gives them a platform id on first sight.
func (a *Admitter) PartyIn(ctx context.Context, role signin.Role, who signin.Identity) (signin.Party, error) {
	code := role.Code()
	if role.Kind == signin.Self {
		code = who.Code()
	}
	party, err := a.SQL.EnsureParty(ctx, a.Now(), code, "")
	if err == nil && party.Profile.Author.Link.Own != code {
		err = a.Sessions.Links.Vet(ctx, &party)
	}
	return party, err
}
