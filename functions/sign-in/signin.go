// Package signin is what the person sees: the choice of provider, the review, and the way back
// to the service. These are steps 5 to 7 and 10 of section 2.3.1 of the VIISP identity specification.
package signin

import (
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/provider"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

// New returns the function.
func New() *host.Function { return host.New(topology.SignIn, assemble) }

type function struct {
	config    *config.Config
	now       func() time.Time
	providers provider.Providers
	tickets   *redisstore.Tickets
}

func assemble(app *host.App) {
	redis := host.Connect(app, topology.Redis, redisstore.Open)
	f := &function{app.Config, app.Now, provider.All(provider.World{Config: app.Config, Now: app.Now, HTTP: app.PartnerClient(), Count: redis.Count, Check: app.Check}), redis.Tickets(app.Sealer(), app.Now)}

	for _, path := range topology.LoginPaths {
		app.Get(path, f.open)
		app.PostFromAnySite(path, f.open)
	}
	app.Get(topology.FlowPath, f.resume)
	app.Get(topology.ChoosePath, f.chooseAgain)
	app.Post(topology.ChoosePath, f.choose)
	app.Post(topology.DecidePath, f.decide)
}

// open is step 5: the browser arrives with a ticket, which from now on works in no other.
func (f *function) open(v *web.Visit) error {
	id := strings.TrimSpace(v.Field("ticket"))
	if id == "" {
		return fault.BadRequest.Saying("the ticket parameter is missing")
	}
	if v.Request.Method == http.MethodHead { // a link checker, which must not take the ticket
		_, err := f.tickets.Get(v.Context(), identity.RefOf(id))
		return err
	}
	if v.CookiesWithheld() {
		return v.Redirect(v.Request.URL.Path + "?" + v.Request.Form.Encode())
	}
	browser := v.MarkBrowser()
	ticket, err := f.tickets.Update(v.Context(), identity.RefOf(id), func(t *identity.Ticket) error { return t.Open(browser) })
	if err != nil {
		return err
	}
	return f.show(v, ticket)
}

// resume shows the page that a sign-in has come to.
func (f *function) resume(v *web.Visit) error {
	ticket, err := f.heldTicket(v)
	if err != nil {
		return err
	}
	return f.show(v, ticket)
}

func (f *function) show(v *web.Visit, ticket identity.Ticket) error {
	service, err := f.serviceOf(&ticket)
	if err != nil {
		return err
	}
	v.Here = topology.Fill(topology.FlowPath, ticket.Ref())
	switch ticket.State {
	case identity.Issued, identity.Opened, identity.Away:
		return f.showProviders(v, service, ticket)
	case identity.Identified:
		return showReview(v, service, ticket)
	case identity.Allowed:
		return handBack(v, service, ticket)
	case identity.Denied:
		return showCancelled(v, service, ticket)
	case identity.Collected:
	}
	return fault.TicketSpent
}

// handBack is step 10: the browser takes the ticket to the service.
func handBack(v *web.Visit, service *config.Service, ticket identity.Ticket) error {
	fields := url.Values{"ticket": {ticket.ID}}
	if ticket.Request.CustomData != nil {
		fields.Set("customData", *ticket.Request.CustomData)
	}
	return v.HandOver(web.HandOver{To: service.Name, Action: ticket.Request.PostbackURL, Fields: fields})
}

func refOf(v *web.Visit) identity.Ref { return identity.Ref(v.Request.PathValue("ref")) }

func (f *function) heldTicket(v *web.Visit) (identity.Ticket, error) {
	ticket, err := f.tickets.Get(v.Context(), refOf(v))
	if err != nil {
		return identity.Ticket{}, err
	}
	return ticket, ticket.HeldBy(v.Browser())
}

// serviceOf fails if the service has been removed since the ticket was issued.
func (f *function) serviceOf(ticket *identity.Ticket) (*config.Service, error) {
	service, ok := f.config.Service(ticket.Service)
	if !ok {
		return nil, fault.TicketUnknown
	}
	return service, nil
}
