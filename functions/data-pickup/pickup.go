// Package datapickup ends a sign-in: it spends the ticket and signs the packet for the service.
// These are steps 11 to 13 of section 2.3.1 of the VIISP identity specification.
package datapickup

import (
	"cmp"
	"context"
	"log/slog"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/host"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/caller"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// New returns the function.
func New() *host.Function { return host.New(topology.DataPickup, assemble) }

type function struct {
	log      *slog.Logger
	callers  *caller.Registry
	tickets  *signinredis.Tickets
	sessions *signinredis.Sessions
}

func assemble(app *host.App) {
	redis, sealer := host.Connect(app, topology.Redis, redisstore.Open), app.Sealer()
	f := &function{
		app.Log, caller.NewRegistry(app, redis), signinredis.NewTickets(redis, sealer, app.Now), signinredis.NewSessions(redis, sealer, app.Now),
	}
	host.Answer(app, topology.GetAuthenticationData, viisp.ReadDataRequest, f.pickUp)
}

func (f *function) pickUp(ctx context.Context, m viisp.DataRequest, signed *etree.Element) (*etree.Element, error) {
	// Step 11: only a known service, by its own signature.
	service, err := f.callers.Verify(ctx, m.PID, signed)
	if err != nil {
		return nil, err
	}

	// Step 12: only the ticket's own service, and only once.
	var packet signin.Packet
	ticket, err := f.tickets.Update(ctx, signin.RefOf(m.Ticket), func(t *signin.Ticket) (err error) {
		if packet, err = t.Collect(service.PID, m.IncludeSourceData); err != nil {
			return err
		}
		if stands, err := f.sessions.Stands(ctx, *t); !stands {
			return cmp.Or[error](err, signin.ErrTicketDenied.Saying("the person has signed out, or their mandate has been revoked"))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	if withheld := service.Policy().WithheldSource(ticket.Attempt, packet.Means, ticket.Grant.Role); m.IncludeSourceData && withheld != nil {
		f.log.InfoContext(ctx, "a service's entry withheld what it asked for", "service", service.PID, "withheld", withheld)
	}

	// Step 13.
	return service.Sign(viisp.DataResponse{Packet: packet, CustomData: ticket.Request.Correlation()}.Element())
}
