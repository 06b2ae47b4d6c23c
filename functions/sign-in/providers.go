package signin

import (
	"crypto/rand"
	_ "embed"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/provider"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

type providersView struct {
	Service        lang.Text
	Choose, Decide string
	Banks, Others  []provider.Provider
}

//go:embed providers.html
var providersHTML string

var providersPage = web.NewExitPage[providersView](providersHTML)

// showProviders is step 6: offer what both the service's settings and its request allow.
func (f *function) showProviders(v *web.Visit, service *config.Service, ticket identity.Ticket) error {
	view := providersView{
		Service: service.Name,
		Choose:  topology.Fill(topology.ChoosePath, ticket.Ref()),
		Decide:  topology.Fill(topology.DecidePath, ticket.Ref()),
	}
	for _, p := range f.providers {
		switch {
		case !service.Policy().Admits(ticket.Request, p.Means, identity.Citizen):
		case p.Means == identity.Bank:
			view.Banks = append(view.Banks, p)
		default:
			view.Others = append(view.Others, p)
		}
	}
	if len(view.Banks)+len(view.Others) == 0 {
		v.WayBack = serviceHome(service, ticket)
		return fault.NoWayIn.Saying("no provider here fits the request's serviceTarget and authenticationProvider and the service's targets and providers")
	}
	return providersPage.Show(v, view)
}

// chooseAgain offers the providers to someone who has signed in as the wrong person.
func (f *function) chooseAgain(v *web.Visit) error {
	ticket, err := f.heldTicket(v)
	if err != nil {
		return err
	}
	if ticket.State != identity.Identified {
		return f.show(v, ticket)
	}
	service, err := f.serviceOf(&ticket)
	if err != nil {
		return err
	}
	return f.showProviders(v, service, ticket)
}

// choose is step 7: note the choice, and go to the provider.
func (f *function) choose(v *web.Visit) error {
	p, known := f.providers.Find(v.Field("provider"))
	attempt := identity.Attempt{ID: rand.Text(), Provider: p.ID}
	ticket, err := f.tickets.Update(v.Context(), refOf(v), func(t *identity.Ticket) error {
		service, err := f.serviceOf(t)
		if err != nil {
			return err
		}
		if err := t.Choose(v.Browser(), attempt); err != nil {
			return err
		}
		v.WayBack = topology.Fill(topology.FlowPath, t.Ref())
		if !known || !service.Policy().Admits(t.Request, p.Means, identity.Citizen) {
			return fault.ProviderRefused
		}
		return nil
	})
	if err != nil {
		return err
	}
	p.Remember(v, ticket.Ref())
	return p.Begin(v, provider.Attempt{Attempt: attempt, Keep: func(note string) error {
		_, err := f.tickets.Update(v.Context(), ticket.Ref(), func(t *identity.Ticket) error { return t.Note(attempt, note) })
		return err
	}})
}
