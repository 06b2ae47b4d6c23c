// Package providercallback takes a provider's answer, verifies it, and records who signed in.
// These are steps 8 and 9 of section 2.3.1 of the VIISP identity specification.
package providercallback

import (
	"errors"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/admission"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// clockSlack keeps a replay guard past the answer's own expiry, for replicas whose clocks lag.
const clockSlack = 5 * time.Minute

// New returns the function.
func New() *host.Function { return host.New(topology.ProviderCallback, assemble) }

type function struct{ *admission.Admitter }

func assemble(app *host.App) {
	f := function{admission.New(app)}
	app.Get(topology.CallbackPath, f.receive)
	app.PostFromAnySite(topology.CallbackPath, f.receive)
}

func (f function) receive(v *web.Visit) error {
	p, ok := f.Providers.Find(v.Request.PathValue("provider"))
	if !ok {
		return fault.NotFound.Saying("no provider has that id")
	}
	if v.CookiesWithheld() {
		return v.Repost()
	}
	ticket, err := f.waitingTicket(v, p)
	if err == nil {
		return f.finish(v, p, ticket)
	}
	if errors.Is(err, fault.Unavailable) {
		return err
	}
	isRepeat := v.WayBack != "" && ticket.State == signin.Identified && ticket.Attempt.Provider == p.ID // a reload, or a double click
	var proof *provider.Proof
	// An answer that no ticket here waits for can start a session, and never finishes a sign-in.
	if p.MayStart && v.Request.Method == http.MethodPost {
		proof, err = f.startAtProvider(v, p)
		isRepeat = isRepeat && errors.Is(err, signin.ErrAnswerReplayed)
	}
	switch {
	case isRepeat:
		return v.Redirect(v.WayBack)
	case v.Request.URL.RawQuery == "" && len(v.Request.PostForm) == 0: // it brought no answer
		return err
	}
	return f.failed(v, p, signin.Ticket{}, proof, err)
}

func (f function) waitingTicket(v *web.Visit, p provider.Provider) (signinredis.Read, error) {
	ref := p.Recall(v)
	if ref == "" {
		return signinredis.Read{}, signin.ErrProviderNotChosen
	}
	ticket, err := f.Tickets.Get(v.Context(), ref)
	if err != nil {
		return ticket, err
	}
	if ticket.HeldBy(v.Browser()) == nil {
		v.WayBack = topology.Fill(topology.FlowPath, ref)
	}
	return ticket, ticket.Awaits(v.Browser(), p.ID)
}

// finish is step 8: the provider's answer, or one more of its steps.
func (f function) finish(v *web.Visit, p provider.Provider, ticket signinredis.Read) error {
	service, err := f.ServiceOf(&ticket.Ticket)
	if err != nil {
		return err
	}
	proof, err := p.Finish(v, f.Attempt(v.Context(), service, ticket.Ticket))
	if err != nil || proof == nil {
		return f.failed(v, p, ticket.Ticket, nil, err)
	}
	entry, err := f.admit(v, service, ticket.Ticket, proof)
	if err != nil {
		return f.failed(v, p, ticket.Ticket, proof, err)
	}
	return f.record(v, ticket, entry)
}

// failed audits a refusal. It is about a person only if the provider had proved who they are.
func (f function) failed(v *web.Visit, p provider.Provider, ticket signin.Ticket, proof *provider.Proof, refusal error) error {
	record := audit.Record{Service: ticket.Service, Details: audit.Details{Provider: p.ID, OpenID: ticket.Request.OpenID != nil}}
	if ticket.ID != "" {
		record.Ticket = string(ticket.Ref())
	}
	if proof != nil && refusal != nil {
		party, err := f.SQL.Party(v.Context(), proof.Code(), "")
		if record.Subject = party.ID; err != nil {
			return err
		}
	}
	return f.Sessions.Failed(v, record, refusal)
}

// startAtProvider is section 1.3.2 of BANK-01: the person comes from their bank, unasked.
func (f function) startAtProvider(v *web.Visit, p provider.Provider) (*provider.Proof, error) {
	proof, err := p.Finish(v, provider.Attempt{Attempt: signin.Attempt{Provider: p.ID}})
	if err != nil {
		return nil, err
	}
	proof.Pushed = true
	browser := v.MarkBrowser()
	ticket := f.Config.PortalTicket(signinconfig.Portal(), browser, topology.CataloguePath, f.Now())
	if err := errors.Join(ticket.Open(browser), ticket.Choose(browser, admission.NewAttempt(p.ID))); err != nil {
		return proof, err
	}
	entry, err := f.admit(v, signinconfig.Portal(), ticket, proof)
	if err != nil {
		return proof, err
	}
	stored, err := f.Tickets.Create(v.Context(), ticket)
	if err != nil {
		return proof, err
	}
	return proof, f.record(v, stored, entry)
}

// admit uses the answer up only if the person is let in. After any later failure, the same
// attempt can bring it again.
func (f function) admit(v *web.Visit, service *signinconfig.Service, ticket signin.Ticket, proof *provider.Proof) (signin.Entry, error) {
	proof.At = f.Now()
	entry, err := f.Enter(v.Context(), service, ticket.Request, proof.Identity, "")
	if err != nil || proof.Token == nil {
		return entry, err
	}
	first, err := f.Redis.Claim(v.Context(), proof.Token, ticket.Attempt.ID, proof.Expires.Sub(f.Now())+clockSlack)
	if err == nil && !first {
		err = signin.ErrAnswerReplayed
	}
	return entry, err
}

// record is step 9. The session comes second, so that none exists without its audit record.
func (f function) record(v *web.Visit, ticket signinredis.Read, entry signin.Entry) error {
	_, err := f.Tickets.UpdateFrom(v.Context(), ticket,
		func(t *signin.Ticket) error { return t.Identify(ticket.Browser, ticket.Attempt, entry) })
	if err != nil {
		return err
	}
	if err := f.Sessions.Start(v, *entry.Identity); err != nil {
		return err
	}
	return v.Redirect(topology.Fill(topology.FlowPath, ticket.Ref()))
}
