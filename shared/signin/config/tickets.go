package signinconfig

import (
	"cmp"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Portal is the service that stands for the platform's own pages. It has no pid, and lets anyone in.
func Portal() *Service {
	return &Service{Name: lang.Text{LT: "Vartai"}, Targets: signin.Targets, Providers: signin.AllMeans}
}

// NewTicket returns a ticket with this config's lifetimes.
func (c *Config) NewTicket(service *Service, request signin.Request, now time.Time) signin.Ticket {
	ticket := signin.Issue(uuid.NewString(), service.PID, request, now.Add(c.Lifetimes.SignIn))
	if service.RestoreURL != "" {
		ticket.RestoreUntil = now.Add(c.Lifetimes.Restore)
	}
	return ticket
}

// PortalTicket returns a ticket that the platform issues itself, to one browser. For Portal,
// next is the path to go to afterwards.
func (c *Config) PortalTicket(service *Service, b keys.Browser, next string, now time.Time) signin.Ticket {
	ticket := c.NewTicket(service, signin.Request{FromPortal: true, PostbackURL: cmp.Or(service.PostbackURL, next)}, now)
	ticket.Browser = b
	return ticket
}
