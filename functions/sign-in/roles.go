package signin

import (
	_ "embed"
	"errors"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

type rolesView struct {
	Service                  lang.Text
	Name                     string
	Roles                    []identity.Role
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

func (f *function) showRoles(v *web.Visit, service *config.Service, ticket identity.Ticket) error {
	roles, err := f.Roles(v.Context(), service, ticket.Request, *ticket.Identity)
	if err != nil && !errors.Is(err, fault.RegisterDown) {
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
	ticket, service, err := f.held(v)
	if err != nil {
		return err
	}
	if ticket.State != identity.Identified || v.Field("role") == "" {
		return f.show(v, ticket.Ticket)
	}
	v.WayBack = topology.Fill(topology.RolePath, ticket.Ref())
	entry, err := f.Enter(v.Context(), service, ticket.Request, *ticket.Identity, v.Field("role"))
	if err != nil {
		return err
	}
	if ticket, err = f.Tickets.UpdateFrom(v.Context(), ticket, func(t *identity.Ticket) error { return t.Act(v.Browser(), entry) }); err != nil {
		return err
	}
	return f.show(v, ticket.Ticket)
}
