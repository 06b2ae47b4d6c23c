package session

import (
	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/identity"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

// Door lets one of the platform's own pages have a person sign in, without knowing the providers.
type Door struct {
	*Sessions
	config  *config.Config
	tickets *redisstore.Tickets
}

// NewDoor returns the door of a function that has connected to Redis.
func NewDoor(app *host.App, redis *redisstore.Store) *Door {
	sealer := app.Sealer()
	return &Door{New(redis, sealer, app.Config.Lifetimes, app.Now), app.Config, redis.Tickets(sealer, app.Now)}
}

// Visitor returns who has signed in at that level or above, or nil. A restored session does not
// count: a provider must have seen the person.
func (d *Door) Visitor(v *web.Visit, least identity.Assurance) (*identity.Identity, error) {
	who, err := d.Current(v)
	if err != nil || who == nil || who.IsRestored() || !who.Assurance.Meets(least) {
		return nil, err
	}
	return who, nil
}

// SignIn ends any session and sends the browser to sign in. It comes back to next, or to cancel.
func (d *Door) SignIn(v *web.Visit, least identity.Assurance, next, cancel string) error {
	if err := d.Drop(v); err != nil {
		return err
	}
	ticket := d.config.PortalTicket(config.Portal(), v.MarkBrowser(), next, d.now())
	ticket.Request.MinAssurance, ticket.Request.CancelPath = least, cancel
	return Begin(v, d.tickets, ticket)
}

// Begin stores a ticket that the platform has issued itself, and sends the browser to its first step.
func Begin(v *web.Visit, tickets *redisstore.Tickets, ticket identity.Ticket) error {
	if _, err := tickets.Create(v.Context(), ticket); err != nil {
		return err
	}
	return v.Redirect(topology.Fill(topology.FlowPath, ticket.Ref()))
}
