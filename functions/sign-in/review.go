package signin

import (
	"crypto/hmac"
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"encoding/json"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

type reviewView struct {
	identity.Offer
	Service, Institution lang.Text
	Name                 string
	Role                 identity.Role
	Shown                string
	MayRemember          bool
	// ChooseRole is empty if there is no other role to choose.
	Decide, ChooseAgain, ChooseRole string
}

//go:embed review.html
var reviewHTML string

var reviewPage = web.NewPage[reviewView](reviewHTML + roleNameHTML)

func (f *function) showReview(v *web.Visit, service *config.Service, t identity.Ticket) error {
	offer := service.Policy().Offer(t.Request, *t.Identity, *t.Role)
	view := reviewView{
		Offer:       offer,
		Service:     service.Name,
		Institution: f.Config.InstitutionOf(service).Name,
		Name:        t.Identity.Person.Name(),
		Role:        *t.Role,
		Shown:       fingerprint(t, offer),
		MayRemember: !t.Identity.IsRestored(),
		Decide:      topology.Fill(topology.DecidePath, t.Ref()),
		ChooseAgain: topology.Fill(topology.ChoosePath, t.Ref()),
	}
	if service.Policy().OffersOtherRoles(t.Request) && !t.Identity.HasOneRole() {
		view.ChooseRole = topology.Fill(topology.RolePath, t.Ref())
	}
	return reviewPage.Show(v, view)
}

// fingerprint ties a decision to the page it was made on. If another tab or a change of settings
// has altered the offer since, the person sees the review again. No other site can compute it.
func fingerprint(t identity.Ticket, offer identity.Offer) string {
	mac := hmac.New(sha256.New, []byte(t.Attempt.ID))
	mac.Write([]byte(t.Role.Key()))
	_ = json.NewEncoder(mac).Encode(offer) // plain data into a hash cannot fail
	return hex.EncodeToString(mac.Sum(nil)[:16])
}

// decide records the answer, and shows whatever page follows from the ticket's state. So a
// second click, or an answer to an outdated page, does no harm.
func (f *function) decide(v *web.Visit) error {
	decision := v.Field("decision")
	if decision != "allow" && decision != "deny" {
		return fault.BadRequest.Saying("decision must be allow or deny")
	}
	ticket, service, err := f.held(v)
	if err != nil {
		return err
	}
	// A mandate may have been revoked while the page was open.
	if decision == "allow" && ticket.State == identity.Identified && ticket.Role != nil && ticket.Role.Mandate != "" {
		v.WayBack = topology.Fill(topology.RolePath, ticket.Ref())
		if _, err := f.Enter(v.Context(), service, ticket.Request, *ticket.Identity, ticket.Role.Key()); err != nil {
			return err
		}
	}
	session, ticket, err := f.sessionFor(v, ticket)
	if err != nil {
		return err
	}
	ticks := identity.Ticks{Subject: v.Field("additional") != "", Proxy: v.Field("additional_proxy") != ""}
	var consent *identity.Consent
	ticket, err = f.Tickets.UpdateFrom(v.Context(), ticket, func(t *identity.Ticket) error {
		consent = nil
		if decision == "deny" && t.State != identity.Denied {
			return t.Deny(v.Browser())
		}
		if decision == "deny" || t.State != identity.Identified || t.Role == nil {
			return nil
		}
		offer := service.Policy().Offer(t.Request, *t.Identity, *t.Role)
		if !hmac.Equal([]byte(v.Field("shown")), []byte(fingerprint(*t, offer))) {
			return nil
		}
		if v.Field("remember") != "" && !t.Identity.IsRestored() {
			consent = new(offer.Consent(ticks))
		}
		return t.Allow(v.Browser(), offer.Packet(ticks), session, f.Now().Add(f.Config.Lifetimes.Collect))
	})
	if err == nil && consent != nil {
		err = f.SQL.GrantConsent(v.Context(), *consent, f.record(v, events.ConsentGranted, ticket.Person, ticket.Person,
			audit.Details{Institution: f.Config.InstitutionOf(service).ID}))
	}
	if err != nil {
		return err
	}
	return f.show(v, ticket.Ticket)
}

// allowByConsent skips the review.
func (f *function) allowByConsent(v *web.Visit, service *config.Service, ticket identity.Ticket) error {
	stored, err := f.Tickets.Get(v.Context(), ticket.Ref())
	if err != nil {
		return err
	}
	session, stored, err := f.sessionFor(v, stored)
	if err != nil {
		return err
	}
	allowed, err := f.Tickets.UpdateFrom(v.Context(), stored, func(t *identity.Ticket) error {
		if t.State != identity.Identified || t.Role == nil || t.Consent == nil {
			return nil
		}
		ticks := identity.Ticks{Subject: t.Consent.Additional, Proxy: t.Consent.Additional}
		return t.Allow(ticket.Browser, service.Policy().Offer(t.Request, *t.Identity, *t.Role).Packet(ticks), session, f.Now().Add(f.Config.Lifetimes.Collect))
	})
	if err != nil {
		return err
	}
	return f.show(v, allowed.Ticket)
}
