package signinpages

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/admission"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// arrive is step 5: the browser brings a ticket, which from now on works in no other.
func (f *function) arrive(v *web.Visit) error {
	id := strings.TrimSpace(v.Field("ticket"))
	if id == "" {
		return fault.BadRequest.Saying("the ticket parameter is missing")
	}
	if v.CookiesWithheld() {
		return v.Redirect(v.Request.URL.Path + "?" + v.Request.Form.Encode())
	}
	return f.visit(v, signin.RefOf(id), v.MarkBrowser())
}

// resume shows the page that a sign-in has come to.
func (f *function) resume(v *web.Visit) error {
	if v.Browser() == "" {
		return signin.ErrOtherBrowser
	}
	return f.visit(v, refOf(v), v.Browser())
}

func (f *function) visit(v *web.Visit, ref signin.Ref, browser keys.Browser) error {
	ticket, err := f.Tickets.Get(v.Context(), ref)
	if err != nil || v.Request.Method == http.MethodHead { // a link checker must not take the ticket
		return err
	}
	if ticket.State == signin.Issued && (ticket.Browser != "" || v.Field("ticket") != "") {
		ticket, err = f.open(v, ticket, browser)
	} else if err = ticket.HeldBy(browser); err == nil {
		ticket, _, err = f.withSession(v, ticket)
	}
	if err != nil {
		return err
	}
	return f.show(v, ticket.Ticket)
}

// open ties the ticket to the browser. If the service accepts the browser's session, the person
// need not sign in again. If it does not, for any reason, they are offered the providers.
func (f *function) open(v *web.Visit, ticket signinredis.Read, browser keys.Browser) (signinredis.Read, error) {
	service, err := f.ServiceOf(&ticket.Ticket)
	if err != nil {
		return ticket, err
	}
	who, err := f.Sessions.Current(v)
	if who != nil && !ticket.Request.TakesSession(*who, f.Now()) {
		who = nil
	}
	var entry signin.Entry
	if err == nil && who != nil {
		entry, err = f.Enter(v.Context(), service, ticket.Request, *who, "")
	}
	if err == nil && who != nil { // past the limit, they sign in with a provider
		err = f.Sessions.Afford(v.Context(), *who, "session reuses")
	}
	if errors.Is(err, signin.ErrSessionEnded) {
		who, err = nil, f.Sessions.Discard(v)
	}
	if errors.Is(err, fault.Unavailable) {
		return ticket, err
	}
	accepted := who != nil && err == nil
	// Otherwise whoever started this sign-in could have it finished with no act of the person's.
	// A client's code is safe from them: it goes only to a registered address.
	starter := ticket.Request.PostbackURL
	if ticket.Request.FromPortal {
		starter = v.URL
	}
	if ticket.Request.OpenID == nil && !v.CameFrom(starter) {
		entry.Consent = nil
	}
	return f.Tickets.UpdateFrom(v.Context(), ticket, func(t *signin.Ticket) error {
		if err := t.Open(browser); err != nil || !accepted || t.State != signin.Opened {
			return err
		}
		return t.Resume(browser, admission.NewAttempt(signin.BySession), entry)
	})
}

// page shows one step of a sign-in.
type page func(*web.Visit, *signinconfig.Service, signin.Ticket) error

func (f *function) show(v *web.Visit, ticket signin.Ticket) error {
	service, err := f.ServiceOf(&ticket)
	if err != nil {
		return err
	}
	v.Here, v.MayLeave = topology.Fill(topology.FlowPath, ticket.Ref()), ticket.Request.OpenID != nil
	if own := clientPageFor(ticket); own != nil {
		return own(v, service, ticket)
	}
	return f.pageFor(ticket)(v, service, ticket)
}

func (f *function) pageFor(t signin.Ticket) page {
	switch identified := t.State == signin.Identified; {
	case t.State == signin.Issued || t.State == signin.Opened || t.State == signin.Away:
		return f.showProviders
	case t.Service == "":
		return goToOwnPage
	case identified && t.Role == nil:
		return f.showRoles
	case identified && t.Consent != nil:
		return f.allowByConsent
	case identified:
		return f.showReview
	case t.State == signin.Allowed:
		return handBack
	case t.State == signin.Denied:
		return showCancelled
	}
	return func(*web.Visit, *signinconfig.Service, signin.Ticket) error { return signin.ErrTicketSpent }
}

// whenIdentified lets a person go back from the review to an earlier page.
func (f *function) whenIdentified(earlier page) web.Handler {
	return func(v *web.Visit) error {
		j, err := f.held(v)
		if err != nil {
			return err
		}
		if j.session == "" {
			return f.show(v, j.ticket.Ticket)
		}
		return earlier(v, j.service, j.ticket.Ticket)
	}
}

// handBack is step 10: the browser takes the ticket to the service.
func handBack(v *web.Visit, service *signinconfig.Service, ticket signin.Ticket) error {
	fields := url.Values{"ticket": {ticket.ID}}
	if data := ticket.Request.Correlation(); data != nil {
		fields.Set("customData", *data)
	}
	if data := ticket.Request.CustomData; data != nil && ticket.Request.FromPortal {
		fields.Set("externalCorrelation", *data) // it came with a restored session, and goes on under that name too
	}
	return v.HandOver(web.HandOver{To: service.Name, Action: ticket.Request.PostbackURL, Fields: fields})
}

// goToOwnPage ends a sign-in to the platform itself.
func goToOwnPage(v *web.Visit, _ *signinconfig.Service, ticket signin.Ticket) error {
	if ticket.State == signin.Denied {
		return v.Redirect(cmp.Or(ticket.Request.CancelPath, topology.CataloguePath))
	}
	return v.Redirect(ticket.Request.PostbackURL)
}
