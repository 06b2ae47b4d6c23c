package signin

import (
	"crypto/hmac"
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"encoding/json"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

type reviewView struct {
	identity.Offer
	Service             lang.Text
	Name                string
	Shown               string
	Decide, ChooseAgain string
}

//go:embed review.html
var reviewHTML string

var reviewPage = web.NewPage[reviewView](reviewHTML)

func showReview(v *web.Visit, service *config.Service, ticket identity.Ticket) error {
	offer := service.Policy().Offer(ticket.Request, *ticket.Identity)
	return reviewPage.Show(v, reviewView{
		Offer:       offer,
		Service:     service.Name,
		Name:        ticket.Identity.Person[identity.FirstName] + " " + ticket.Identity.Person[identity.LastName],
		Shown:       fingerprint(ticket.Attempt, offer),
		Decide:      topology.Fill(topology.DecidePath, ticket.Ref()),
		ChooseAgain: topology.Fill(topology.ChoosePath, ticket.Ref()),
	})
}

// fingerprint ties a decision to the page it was made on. If another tab or a change of settings
// has altered the offer since, the person sees the review again. No other site can compute it.
func fingerprint(attempt identity.Attempt, offer identity.Offer) string {
	mac := hmac.New(sha256.New, []byte(attempt.ID))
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
	ticket, err := f.tickets.Update(v.Context(), refOf(v), func(t *identity.Ticket) error {
		switch {
		case decision == "deny" && t.State != identity.Denied:
			return t.Deny(v.Browser())
		case decision == "allow" && t.State == identity.Identified:
			return f.allow(v, t)
		}
		return t.HeldBy(v.Browser())
	})
	if err != nil {
		return err
	}
	return f.show(v, ticket)
}

func (f *function) allow(v *web.Visit, t *identity.Ticket) error {
	service, err := f.serviceOf(t)
	if err != nil {
		return err
	}
	offer := service.Policy().Offer(t.Request, *t.Identity)
	if !hmac.Equal([]byte(v.Field("shown")), []byte(fingerprint(t.Attempt, offer))) {
		return t.HeldBy(v.Browser())
	}
	return t.Allow(v.Browser(), offer.Packet(v.Field("additional") != ""), f.now().Add(f.config.Lifetimes.Collect))
}
