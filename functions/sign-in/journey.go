package signinpages

import (
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// journey is a ticket with what it rests on.
type journey struct {
	ticket  signinredis.Read
	service *signinconfig.Service
	// session is set once the person is identified.
	session signin.SessionID
}

// held returns the journey in the page's address, if it is this browser's.
func (f *function) held(v *web.Visit) (journey, error) { return f.journeyOf(v, refOf(v), v.Browser()) }

func (f *function) journeyOf(v *web.Visit, ref signin.Ref, browser keys.Browser) (j journey, err error) {
	if j.ticket, err = f.Tickets.Get(v.Context(), ref); err != nil {
		return j, err
	}
	if err := j.ticket.HeldBy(browser); err != nil {
		return j, err
	}
	v.WayBack, v.MayLeave = topology.Fill(topology.FlowPath, ref), j.ticket.Request.OpenID != nil
	if j.service, err = f.ServiceOf(&j.ticket.Ticket); err != nil {
		return j, err
	}
	j.ticket, j.session, err = f.withSession(v, j.ticket)
	return j, err
}

// withSession returns the session in which a ticket's person was identified. If that has ended,
// here or from another browser, the ticket starts over.
func (f *function) withSession(v *web.Visit, ticket signinredis.Read) (signinredis.Read, signin.SessionID, error) {
	if ticket.State != signin.Identified || ticket.Service == "" {
		return ticket, "", nil
	}
	here, err := f.Sessions.Here(v)
	switch {
	case err != nil:
		return ticket, "", err
	case here != nil && here.Holds(*ticket.Identity):
		return ticket, here.ID, nil
	}
	ticket, err = f.startOver(v, ticket)
	return ticket, "", err
}

func (f *function) startOver(v *web.Visit, ticket signinredis.Read) (signinredis.Read, error) {
	return f.Tickets.UpdateFrom(v.Context(), ticket, func(t *signin.Ticket) error { return t.Disown(ticket.Browser) })
}

func refOf(v *web.Visit) signin.Ref { return signin.Ref(v.Request.PathValue("ref")) }
