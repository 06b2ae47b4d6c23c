// Package providercallback takes a provider's answer, verifies it, and records who signed in.
// These are steps 8 and 9 of section 2.3.1 of the VIISP identity specification.
package providercallback

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/provider"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

// clockSlack keeps a replay guard past the answer's own expiry, for replicas whose clocks lag.
const clockSlack = 5 * time.Minute

// New returns the function.
func New() *host.Function { return host.New(topology.ProviderCallback, assemble) }

type function struct {
	config    *config.Config
	now       func() time.Time
	providers provider.Providers
	redis     *redisstore.Store
	tickets   *redisstore.Tickets
	sql       *sqlstore.Store
}

func assemble(app *host.App) {
	redis := host.Connect(app, topology.Redis, redisstore.Open)
	f := &function{
		config:    app.Config,
		now:       app.Now,
		providers: provider.All(provider.World{Config: app.Config, Now: app.Now, HTTP: app.PartnerClient(), Count: redis.Count, Check: app.Check}),
		redis:     redis,
		tickets:   redis.Tickets(app.Sealer(), app.Now),
		sql:       host.Connect(app, topology.Database, sqlstore.Open),
	}
	app.Get(topology.CallbackPath, f.receive)
	app.PostFromAnySite(topology.CallbackPath, f.receive)
}

func (f *function) receive(v *web.Visit) error {
	p, ok := f.providers.Find(v.Request.PathValue("provider"))
	if !ok {
		return fault.NotFound.Saying("no provider has that id")
	}
	if v.CookiesWithheld() {
		return v.Repost()
	}

	// Step 8: an answer counts only in a browser that is waiting for it.
	ticket, err := f.waitingTicket(v, p)
	if errors.Is(err, fault.ProviderNotChosen) && ticket.State == identity.Identified && ticket.Attempt.Provider == p.ID {
		return v.Redirect(v.WayBack) // a reload, or a double click
	}
	if err != nil {
		return err
	}
	proof, err := p.Finish(v, provider.Attempt{Attempt: ticket.Attempt, Keep: func(note string) error {
		_, err := f.tickets.Update(v.Context(), ticket.Ref(), func(t *identity.Ticket) error { return t.Note(ticket.Attempt, note) })
		return err
	}})
	if err != nil || proof == nil {
		return err
	}
	if err := f.admit(ticket, proof.Identity); err != nil {
		return err
	}

	// Step 9.
	if err := f.record(v.Context(), ticket, *proof); err != nil {
		return err
	}
	return v.Redirect(topology.Fill(topology.FlowPath, ticket.Ref()))
}

func (f *function) waitingTicket(v *web.Visit, p provider.Provider) (identity.Ticket, error) {
	ref := p.Recall(v)
	if ref == "" {
		return identity.Ticket{}, fault.ProviderNotChosen
	}
	ticket, err := f.tickets.Get(v.Context(), ref)
	if err != nil {
		return identity.Ticket{}, err
	}
	if ticket.HeldBy(v.Browser()) == nil {
		v.WayBack = topology.Fill(topology.FlowPath, ref)
	}
	return ticket, ticket.Awaits(v.Browser(), p.ID)
}

// admit applies the service's gate again: its settings may have changed since the choice.
func (f *function) admit(ticket identity.Ticket, who identity.Identity) error {
	if who.Company != nil {
		return fault.CompanyAccount
	}
	service, ok := f.config.Service(ticket.Service)
	if !ok || !service.Policy().Admits(ticket.Request, who.Means, identity.Citizen) {
		return fault.ProviderRefused
	}
	return nil
}

// record can be repeated after a failure at any point, with the same answer.
func (f *function) record(ctx context.Context, ticket identity.Ticket, proof provider.Proof) error {
	scheme := identity.Attributes[slices.IndexFunc(identity.Attributes, func(i identity.Item) bool { return proof.Person[i] != "" })]
	id, err := f.sql.PlatformID(ctx, scheme, proof.Person[scheme], f.now())
	if err != nil {
		return err
	}
	proof.Person[identity.PlatformID] = id

	if proof.Token != nil {
		first, err := f.redis.Claim(ctx, proof.Token, ticket.Attempt.ID, proof.Expires.Sub(f.now())+clockSlack)
		if err != nil {
			return err
		}
		if !first {
			return fault.AnswerReplayed
		}
	}
	_, err = f.tickets.Update(ctx, ticket.Ref(), func(t *identity.Ticket) error {
		return t.Identify(ticket.Browser, ticket.Attempt, proof.Identity)
	})
	return err
}
