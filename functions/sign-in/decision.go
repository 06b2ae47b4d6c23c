package signinpages

import (
	"crypto/hmac"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// decide records the answer, and shows whatever page follows from the ticket's state. So a
// second click, or an answer to an outdated page, does no harm.
func (f *function) decide(v *web.Visit) error {
	decision := v.Field("decision")
	if decision != "allow" && decision != "deny" {
		return fault.BadRequest.Saying("decision must be allow or deny")
	}
	j, err := f.held(v)
	switch {
	case err != nil:
		return err
	case decision == "deny":
		return f.deny(v, j)
	}
	ticks := signin.Ticks{Subject: v.Field("additional") != "", Proxy: v.Field("additional_proxy") != ""}
	return f.allow(v, j, func(t signin.Ticket, offer signin.Offer) (answer, bool) {
		return answer{ticks, v.Field("remember") != "" && t.MayRemember()}, hmac.Equal([]byte(v.Field("shown")), []byte(fingerprint(t, offer)))
	})
}

func (f *function) deny(v *web.Visit, j journey) error {
	if j.ticket.State == signin.Denied {
		return f.show(v, j.ticket.Ticket)
	}
	denied, err := f.Tickets.UpdateFrom(v.Context(), j.ticket, func(t *signin.Ticket) error {
		if t.State == signin.Denied {
			return nil
		}
		return t.Deny(v.Browser())
	})
	if err == nil && denied.Person == "" {
		_, err = signinredis.CountLeavers(v.Context(), f.Redis, f.Now(), 1)
	}
	if err != nil {
		return err
	}
	return f.show(v, denied.Ticket)
}

// allowByConsent skips the review, if the consent still stands.
func (f *function) allowByConsent(v *web.Visit, _ *signinconfig.Service, ticket signin.Ticket) error {
	j, err := f.journeyOf(v, ticket.Ref(), ticket.Browser)
	if err != nil {
		return err
	}
	return f.allow(v, j, func(t signin.Ticket, _ signin.Offer) (answer, bool) {
		additional := t.Consent != nil && t.Consent.Additional
		return answer{Ticks: signin.Ticks{Subject: additional, Proxy: additional}}, t.Consent != nil
	})
}

// answer is a yes to an offer.
type answer struct {
	signin.Ticks
	remember bool
}

// allow is the one way by which data is released. It looks again at all that the sign-in rests on,
// and then asks agrees about the offer as it now is.
func (f *function) allow(v *web.Visit, j journey, agrees func(signin.Ticket, signin.Offer) (answer, bool)) error {
	seen := j.ticket
	if j.session == "" || seen.Role == nil {
		return f.show(v, seen.Ticket)
	}
	entry, err := f.Renew(v.Context(), j.service, seen.Ticket)
	if err != nil {
		return f.refuseEntry(v, j, err)
	}
	var consent *signin.Consent
	var withheld []signin.Withheld
	ticket, err := f.Tickets.UpdateFrom(v.Context(), seen, func(t *signin.Ticket) error {
		consent, withheld = nil, nil
		if t.State != signin.Identified || t.Attempt.ID != seen.Attempt.ID || t.Role == nil || t.Role.Key() != seen.Role.Key() {
			return nil // another tab has moved it on
		}
		if err := t.Act(seen.Browser, entry); err != nil {
			return err
		}
		offer := j.service.Policy().Offer(t.Request, *t.Identity, *t.Role)
		given, agreed := agrees(*t, offer)
		if !agreed {
			return nil
		}
		if given.remember {
			consent = new(offer.Consent(given.Ticks))
			consent.Author = t.Identity.Author()
		}
		withheld = j.service.Policy().Withheld(*t)
		return t.Allow(seen.Browser, offer.Packet(given.Ticks), j.session, f.Now().Add(f.Config.Lifetimes.Collect))
	})
	if err == nil && consent != nil {
		err = f.SQL.GrantConsent(v.Context(), *consent, f.record(v, events.ConsentGranted, ticket.Person, ticket.Person,
			audit.Details{Institution: f.Config.InstitutionOf(j.service).ID}))
	}
	if err != nil {
		return err
	}
	if withheld != nil {
		f.log.InfoContext(v.Context(), "a service's entry withheld what it asked for", "service", j.service.PID, "withheld", withheld)
	}
	return f.show(v, ticket.Ticket)
}
