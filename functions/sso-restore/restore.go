// Package ssorestore turns a ticket that a trusted system collected back into a platform session.
// This is section 2.4 of the VIISP identity specification.
package ssorestore

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/signing"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/session"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// New returns the function.
func New() *host.Function { return host.New(topology.SSORestore, assemble) }

type function struct {
	config   *signinconfig.Config
	now      func() time.Time
	http     *http.Client
	signer   signing.Signer
	sessions *session.Sessions
}

func assemble(app *host.App) {
	f := &function{
		config:   signinconfig.Of(app.Config),
		now:      app.Now,
		http:     app.PartnerClient(),
		signer:   signing.New(app),
		sessions: session.New(app, host.Connect(app, topology.Redis, redisstore.Open)),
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
		return f.sessions.Failed(v, audit.Record{Details: audit.Details{Provider: byRestore}}, err)
	}
	ticket, err := f.sessions.Tickets.Get(v.Context(), signin.RefOf(o.ticket))
	if err == nil {
		err = f.redeem(v, o, ticket)
	}
	if err != nil {
		return f.sessions.Failed(v, audit.Record{
			Subject: ticket.Person, Service: o.system.PID, Ticket: string(signin.RefOf(o.ticket)), Details: audit.Details{Provider: byRestore},
		}, err)
	}
	return f.sendOn(v, o)
}

// byRestore stands in the audit trail where a provider's id would.
const byRestore = "restore"

func (f *function) redeem(v *web.Visit, o order, ticket signinredis.Read) error {
	if err := ticket.Restorable(o.system.PID); err != nil {
		return err
	}
	// Restoring a restored session's ticket must not keep one sign-in alive for ever.
	if f.now().Sub(ticket.Identity.At) > f.config.Lifetimes.Restore {
		return signin.ErrTicketUnknown
	}
	if !f.config.MayLead(o.system.PID, o.place()) {
		return signin.ErrRestoreRefused.Saying("that service or page is not in the system's restore_to")
	}
	// Step 6, after the three before it.
	return f.sessions.Restore(v, ticket.Ticket, func() (who signin.Identity, _ error) {
		// Steps 3 and 4: the system's own word that it is sending this person.
		packet, err := f.askSystem(v.Context(), o.system, ticket.ID)
		if err != nil {
			return who, err
		}
		// Step 5.
		_, err = f.sessions.Tickets.UpdateFrom(v.Context(), ticket, func(t *signin.Ticket) (err error) {
			who, err = t.Restore(o.system.PID, packet)
			return err
		})
		return who, err
	})
}

// order is what the trusted system's form asks for.
type order struct {
	ticket string
	system *signinconfig.Service
	// The person goes on to service with correlation, or else to one of our pages.
	service     *signinconfig.Service
	correlation *string
	page        string // empty for the catalogue
}

func (o order) place() string {
	if o.service != nil {
		return o.service.PID
	}
	return o.page
}

func (f *function) readOrder(v *web.Visit) (order, error) {
	form, err := v.Posted()
	if err != nil {
		return order{}, err
	}
	o := order{ticket: strings.TrimSpace(form.Get("ticket"))}
	var known bool
	if o.system, known = f.config.Service(form.Get("pid")); !known || o.system.RestoreURL == "" {
		return o, signin.ErrRestoreRefused.Saying("pid is not a system that may restore sessions")
	}
	if form.Has("externalCorrelation") {
		o.correlation = new(form.Get("externalCorrelation"))
		if err := signin.CheckCorrelation("externalCorrelation", *o.correlation, f.config.Limits.CustomData); err != nil {
			return o, fault.BadRequest.Saying(err.Error())
		}
	}
	// The second name is that of the specification's 2019 edition.
	if next := cmp.Or(form.Get("externalServicePid"), form.Get("externalServiceId")); next != "" {
		if o.service, known = f.config.PortalService(next); !known {
			return o, fault.BadRequest.Saying("externalServicePid is not a service with a postback_url")
		}
	} else if name := form.Get("internalServicePid"); name != "" && name != "catalogue" {
		if o.page, known = signinconfig.RestorablePages[name]; !known {
			return o, fault.BadRequest.Saying(fmt.Sprintf("internalServicePid %.40q is not catalogue, profile, consents or mandates", name))
		}
	}
	return o, nil
}

func (f *function) sendOn(v *web.Visit, o order) error {
	if o.service == nil {
		return v.Redirect(cmp.Or(o.page, topology.CataloguePath))
	}
	next := f.config.PortalTicket(o.service, v.MarkBrowser(), "", f.now())
	next.Request.CustomData = o.correlation
	return f.sessions.Begin(v, next)
}
