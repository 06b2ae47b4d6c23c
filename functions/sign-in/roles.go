package signinpages

import (
	_ "embed"
	"errors"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

type rolesView struct {
	Service                  lang.Text
	Name                     string
	Roles                    []signin.Role
	RegisterDown             bool
	Act, ChooseAgain, Decide string
}

var (
	//go:embed roles.html
	rolesHTML string
	//go:embed rolename.html
	roleNameHTML string
)

var rolesPage = web.NewPage[rolesView](rolesHTML + roleNameHTML)

func (f *function) showRoles(v *web.Visit, service *signinconfig.Service, ticket signin.Ticket) error {
	who := *ticket.Identity
	if who.HasLinks() { // the roles would be those of a personal code that may no longer be theirs
		if _, err := f.Sessions.Links.Recognise(v.Context(), &who, "", false); errors.Is(err, signin.ErrSessionEnded) {
			return f.withoutSession(v, ticket)
		} else if err != nil {
			return err
		}
	}
	roles, err := f.Roles(v.Context(), service, ticket.Request, who)
	if err != nil && !errors.Is(err, signin.ErrRegisterDown) {
		return err
	}
	return rolesPage.Show(v, rolesView{
		Service:      service.Name,
		Name:         ticket.Identity.Person.Name(),
		Roles:        roles,
		RegisterDown: err != nil,
		Act:          topology.Fill(topology.RolePath, ticket.Ref()),
		ChooseAgain:  topology.Fill(topology.ChoosePath, ticket.Ref()),
		Decide:       topology.Fill(topology.DecidePath, ticket.Ref()),
	})
}

// act takes the chosen role, if the registers and mandates still give it.
func (f *function) act(v *web.Visit) error {
	j, err := f.held(v)
	if err != nil {
		return err
	}
	if j.session == "" || v.Field("role") == "" {
		return f.show(v, j.ticket.Ticket)
	}
	entry, err := f.Enter(v.Context(), j.service, j.ticket.Request, *j.ticket.Identity, v.Field("role"))
	if err != nil {
		return f.refuseEntry(v, j, err)
	}
	acting, err := f.Tickets.UpdateFrom(v.Context(), j.ticket, func(t *signin.Ticket) error { return t.Act(v.Browser(), entry) })
	if err != nil {
		return err
	}
	return f.show(v, acting.Ticket)
}

// refuseEntry offers the other roles. If it is the sign-in itself that no longer counts, the ticket starts over.
func (f *function) refuseEntry(v *web.Visit, j journey, why error) error {
	switch fault.From(why).Kind {
	case signin.ErrSessionEnded, signin.ErrSessionRestored, signin.ErrProviderRefused, signin.ErrAssuranceTooLow:
		fresh, err := f.startOver(v, j.ticket)
		if err != nil {
			return err
		}
		return f.show(v, fresh.Ticket)
	}
	v.WayBack = topology.Fill(topology.RolePath, j.ticket.Ref())
	t := j.ticket
	return f.Sessions.Failed(v, audit.Record{
		Actor: audit.Person(t.Person), Subject: t.Person, Service: t.Service, Ticket: string(t.Ref()),
		Details: audit.Details{Provider: t.Attempt.Provider, OpenID: t.Request.OpenID != nil},
	}, why)
}

// withoutSession removes a session that proved not to be its party's, so that the ticket starts over.
func (f *function) withoutSession(v *web.Visit, ticket signin.Ticket) error {
	if err := f.Sessions.Discard(v); err != nil {
		return err
	}
	return v.Redirect(topology.Fill(topology.FlowPath, ticket.Ref()))
}
