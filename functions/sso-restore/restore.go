// Package ssorestore turns a ticket that a trusted system collected back into a platform session.
// This is section 2.4 of the VIISP identity specification.
package ssorestore

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/caller"
	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/session"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

// ownPages are the values of internalServicePid.
var ownPages = map[string]string{
	"":          topology.CataloguePath,
	"catalogue": topology.CataloguePath,
	"profile":   topology.ProfilePath,
	"consents":  topology.ConsentsPath,
	"mandates":  topology.MandatesPath,
}

// New returns the function.
func New() *host.Function { return host.New(topology.SSORestore, assemble) }

type function struct {
	config   *config.Config
	now      func() time.Time
	http     *http.Client
	notary   caller.Notary
	tickets  *redisstore.Tickets
	sessions *session.Sessions
}

func assemble(app *host.App) {
	redis, sealer := host.Connect(app, topology.Redis, redisstore.Open), app.Sealer()
	f := &function{
		config:   app.Config,
		now:      app.Now,
		http:     app.PartnerClient(),
		notary:   caller.NewNotary(app),
		tickets:  redis.Tickets(sealer, app.Now),
		sessions: session.New(redis, sealer, app.Config.Lifetimes, app.Now),
	}
	app.PostFromAnySite(topology.RestorePath, f.restore)
}

func (f *function) restore(v *web.Visit) error {
	if v.CookiesWithheld() {
		return v.Repost()
	}
	v.WayBack = topology.CataloguePath
	// Steps 1 and 2: a known system, and a ticket that it collected. Nothing is spent on a bad form.
	o, err := f.readOrder(v)
	if err != nil {
		return err
	}
	ticket, err := f.tickets.Get(v.Context(), identity.RefOf(o.ticket))
	if err != nil {
		return err
	}
	if err := ticket.Restorable(o.system.PID); err != nil {
		return err
	}
	// Restoring a restored session's ticket must not keep one sign-in alive for ever.
	if f.now().Sub(ticket.Identity.At) > f.config.Lifetimes.Restore {
		return fault.TicketUnknown
	}

	// Steps 3 and 4: the system's own word that it is sending this person.
	packet, err := f.askSystem(v.Context(), o.system, ticket.ID)
	if err != nil {
		return err
	}

	// Step 5.
	var who identity.Identity
	if _, err := f.tickets.UpdateFrom(v.Context(), ticket, func(t *identity.Ticket) (err error) {
		who, err = t.Restore(o.system.PID, packet)
		return err
	}); err != nil {
		return err
	}

	// Step 6.
	if err := f.sessions.Start(v, who); err != nil {
		return err
	}
	return f.sendOn(v, o)
}

// order is what the trusted system's form asks for.
type order struct {
	ticket string
	system *config.Service
	// The person goes on to service with correlation, or else to one of our pages.
	service     *config.Service
	correlation *string
	page        string
}

func (f *function) readOrder(v *web.Visit) (order, error) {
	form, err := v.Posted()
	if err != nil {
		return order{}, err
	}
	o := order{ticket: strings.TrimSpace(form.Get("ticket"))}
	var known bool
	if o.system, known = f.config.Service(form.Get("pid")); !known || o.system.RestoreURL == "" {
		return o, fault.RestoreRefused.Saying("pid is not a system that may restore sessions")
	}
	if form.Has("externalCorrelation") {
		o.correlation = new(form.Get("externalCorrelation"))
		if err := identity.CheckCorrelation("externalCorrelation", *o.correlation, f.config.Limits.CustomData); err != nil {
			return o, fault.BadRequest.Saying(err.Error())
		}
	}
	// The second name is that of the specification's 2019 edition.
	if next := cmp.Or(form.Get("externalServicePid"), form.Get("externalServiceId")); next != "" {
		if o.service, known = f.config.PortalService(next); !known {
			return o, fault.BadRequest.Saying("externalServicePid is not a service with a postback_url")
		}
	} else if o.page, known = ownPages[form.Get("internalServicePid")]; !known {
		return o, fault.BadRequest.Saying(fmt.Sprintf("internalServicePid %.40q is not catalogue, profile, consents or mandates", form.Get("internalServicePid")))
	}
	return o, nil
}

func (f *function) sendOn(v *web.Visit, o order) error {
	if o.service == nil {
		return v.Redirect(o.page)
	}
	next := f.config.PortalTicket(o.service, v.MarkBrowser(), "", f.now())
	next.Request.CustomData = o.correlation
	return session.Begin(v, f.tickets, next)
}
