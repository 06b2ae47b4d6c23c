// Package admission turns a proven identity into an entry to a service. It asks the stores and
// the registers, and leaves each decision to the rules in signin.
package admission

import (
	"context"
	"crypto/rand"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
	"github.com/vartai-gateway/vartai/shared/signin/session"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// Admitter has all that the functions which people visit have in common.
type Admitter struct {
	Config    *signinconfig.Config
	Now       func() time.Time
	Providers provider.List
	Redis     *redisstore.Store
	Tickets   *signinredis.Tickets
	Sessions  *session.Authenticator
	SQL       *signinstore.Store
	Registers registers.Client
}

// New connects to the stores and reads the partners' secrets.
func New(app *host.App) *Admitter {
	redis, sql := host.Connect(app, topology.Redis, redisstore.Open), host.Connect(app, topology.Database, sqlstore.Open)
	auth := session.NewAuthenticator(app, redis, sql)
	return &Admitter{
		Config: signinconfig.Of(app.Config),
		Now:    app.Now,
		Providers: Providers(provider.World{
			Config: signinconfig.Of(app.Config), Now: app.Now, HTTP: app.PartnerClient(), Counter: redis, Check: app.Check,
		}),
		Redis:     redis,
		Tickets:   auth.Tickets,
		Sessions:  auth,
		SQL:       auth.Links.SQL,
		Registers: auth.Links.Registers,
	}
}

// ServiceOf returns a ticket's service, as demanding as its request.
// It fails if that has been removed since the ticket was issued.
func (a *Admitter) ServiceOf(ticket *signin.Ticket) (*signinconfig.Service, error) {
	service, ok := signinconfig.Portal(), true
	if ticket.Service != "" {
		service, ok = a.Config.Service(ticket.Service)
	}
	// A client's address may have been struck out because it is no longer the client's.
	if !ok || ticket.Request.OpenID != nil &&
		(service.OpenID == nil || !slices.Contains(service.OpenID.RedirectURIs, ticket.Request.PostbackURL)) {
		return nil, signin.ErrTicketUnknown
	}
	if least := ticket.Request.MinAssurance; !service.MinAssurance.Meets(least) {
		service = new(*service)
		service.MinAssurance = least
	}
	return service, nil
}

// Attempt returns the ticket's current attempt, as its provider's connector takes it.
func (a *Admitter) Attempt(ctx context.Context, service *signinconfig.Service, ticket signin.Ticket) provider.Attempt {
	return provider.Attempt{
		Attempt: ticket.Attempt, Ticket: ticket.Ref(), Least: service.MinAssurance,
		Keep: func(note string) error {
			_, err := a.Tickets.Update(ctx, ticket.Ref(), func(t *signin.Ticket) error { return t.Note(ticket.Attempt, note) })
			return err
		},
		Prompting: func(person signin.PersonalCode) error {
			party, err := a.SQL.Party(ctx, signin.Value{Item: signin.LTPersonalCode, Text: string(person)}, "")
			if err != nil {
				return err
			}
			return a.Sessions.Audit(ctx, audit.Record{
				Action: events.SignInPrompted, Actor: audit.Anonymous, Subject: party.ID, Service: ticket.Service, Ticket: string(ticket.Ref()),
				Details: audit.Details{Provider: ticket.Attempt.Provider},
			})
		},
	}
}

// NewAttempt starts an attempt at a provider.
func NewAttempt(provider string) signin.Attempt {
	return signin.Attempt{ID: rand.Text(), Provider: provider}
}
