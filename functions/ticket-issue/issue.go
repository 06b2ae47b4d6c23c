// Package ticketissue starts a sign-in: it checks the calling service and gives it a ticket.
// These are steps 1 to 4 of section 2.3.1 of the VIISP identity specification.
package ticketissue

import (
	"context"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/host"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin/caller"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// New returns the function.
func New() *host.Function { return host.New(topology.TicketIssue, assemble) }

type function struct {
	config  *signinconfig.Config
	now     func() time.Time
	callers *caller.Registry
	tickets *signinredis.Tickets
}

func assemble(app *host.App) {
	redis := host.Connect(app, topology.Redis, redisstore.Open)
	f := &function{signinconfig.Of(app.Config), app.Now, caller.NewRegistry(app, redis), signinredis.NewTickets(redis, app.Sealer(), app.Now)}

	host.Answer(app, topology.InitAuthentication, viisp.ReadAuthenticationRequest, f.issue)
	host.Answer(app, topology.Echo, viisp.ReadEcho, echo)
	for _, path := range topology.SOAPPaths {
		app.Get(path, serveWSDL)
	}
	app.Get(topology.CertificatePath, f.serveCertificate)
}

func (f *function) issue(ctx context.Context, m viisp.AuthenticationRequest, signed *etree.Element) (*etree.Element, error) {
	// Step 2: only a known service, by its own signature.
	service, err := f.callers.Verify(ctx, m.PID, signed)
	if err != nil {
		return nil, err
	}
	if err := m.CheckCustomData(f.config.Limits.CustomData); err != nil {
		return nil, err
	}
	if m.PostbackURL, err = service.Policy().Postback(m.PostbackURL); err != nil {
		return nil, err
	}

	// Step 3: remember what was asked, and by whom.
	ticket := f.config.NewTicket(service.Service, m.Request, f.now())
	if _, err := f.tickets.Create(ctx, ticket); err != nil {
		return nil, err
	}

	// Step 4.
	return service.Sign(viisp.AuthenticationResponse{Ticket: ticket.ID}.Element())
}
