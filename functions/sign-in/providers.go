package signinpages

import (
	_ "embed"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/admission"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

type providersView struct {
	Service        lang.Text
	ForService     bool
	Choose, Decide string
	Banks, Others  []provider.Provider
}

//go:embed providers.html
var providersHTML string

var providersPage = web.NewExitPage[providersView](providersHTML)

// showProviders is step 6: offer what both the service's settings and its request allow.
func (f *function) showProviders(v *web.Visit, service *signinconfig.Service, ticket signin.Ticket) error {
	policy := service.Policy()
	view := providersView{
		Service:    service.Name,
		ForService: ticket.Service != "",
		Choose:     topology.Fill(topology.ChoosePath, ticket.Ref()),
		Decide:     topology.Fill(topology.DecidePath, ticket.Ref()),
	}
	for _, p := range f.Providers {
		switch {
		case policy.Accepts(ticket.Request, p.Means, p.Assurance) != nil:
		case p.Means == signin.Bank:
			view.Banks = append(view.Banks, p)
		default:
			view.Others = append(view.Others, p)
		}
	}
	if len(view.Banks)+len(view.Others) == 0 {
		if ticket.Request.OpenID != nil {
			return refuse(fault.UnmetRequirements)(v, service, ticket)
		}
		v.WayBack = serviceHome(service, ticket)
		return signin.ErrNoWayIn.Saying(
			"no provider here fits the request's serviceTarget and authenticationProvider, and the service's targets, providers and min_assurance")
	}
	return providersPage.Show(v, view)
}

// choose is step 7: note the choice, and go to the provider.
func (f *function) choose(v *web.Visit) error {
	j, err := f.held(v)
	if err != nil {
		return err
	}
	ticket, service := j.ticket, j.service
	if v.Field("action") == "not-me" {
		return f.disown(v, ticket)
	}
	p, known := f.Providers.Find(v.Field("provider"))
	if !known {
		return signin.ErrProviderRefused
	}
	if err := service.Policy().Accepts(ticket.Request, p.Means, p.Assurance); err != nil {
		return err
	}
	attempt := admission.NewAttempt(p.ID)
	if ticket, err = f.Tickets.UpdateFrom(v.Context(), ticket,
		func(t *signin.Ticket) error { return t.Choose(v.Browser(), attempt) }); err != nil {
		return err
	}
	p.Remember(v, ticket.Ref())
	return p.Begin(v, f.Attempt(v.Context(), service, ticket.Ticket))
}

// disown signs out whoever left their session in this browser, and offers the providers.
func (f *function) disown(v *web.Visit, ticket signinredis.Read) error {
	if err := f.Sessions.Drop(v); err != nil {
		return err
	}
	if _, err := f.startOver(v, ticket); err != nil {
		return err
	}
	return v.Redirect(v.WayBack)
}
