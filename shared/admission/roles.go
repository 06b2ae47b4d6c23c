package admission

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/vilnius"
	"github.com/vartai-gateway/vartai/shared/wire/registers"
)

// Today returns the time in Vilnius, by which mandates and birthdays are judged.
func (d *Desk) Today() time.Time { return d.Now().In(vilnius.Zone()) }

// Roles lists the roles that a person has now, among those that the service is for. If a register
// is down, it returns the others with the error.
func (d *Desk) Roles(ctx context.Context, service *config.Service, request identity.Request, who identity.Identity) ([]identity.Role, error) {
	policy, code := service.Policy(), who.Person[identity.LTPersonalCode]
	var sources []func() ([]identity.Role, error)
	offer := func(kind identity.RoleKind, source func() ([]identity.Role, error)) {
		if policy.Wants(request, identity.Role{Kind: kind}.Target()) && who.MayTake(kind) {
			sources = append(sources, source)
		}
	}
	just := func(role identity.Role) func() ([]identity.Role, error) {
		return func() ([]identity.Role, error) { return []identity.Role{role}, nil }
	}

	switch {
	case who.Company != nil:
		offer(identity.ForCompany, func() ([]identity.Role, error) { return d.accountRole(ctx, policy, who) })
	case who.Means == identity.EmployeeCard:
		offer(identity.AsEmployee, just(identity.EmployeeRole(who.Person[identity.EmployeeCode], "")))
	default:
		offer(identity.Self, just(identity.Role{Kind: identity.Self}))
		if policy.Children {
			offer(identity.ForChild, func() ([]identity.Role, error) { return d.childRoles(ctx, code) })
		}
		offer(identity.ForCompany, func() ([]identity.Role, error) { return d.companyRoles(ctx, who, service) })
		offer(identity.AsEmployee, func() ([]identity.Role, error) { return d.employeeRoles(ctx, code) })
	}
	roles, err := gather(sources)
	return slices.DeleteFunc(roles, func(r identity.Role) bool { return who.OnlyRole != "" && r.Key() != who.OnlyRole }), err
}

// gather asks the sources side by side, so that slow registers do not add up.
func gather(sources []func() ([]identity.Role, error)) ([]identity.Role, error) {
	found, failures := make([][]identity.Role, len(sources)), make([]error, len(sources))
	var group sync.WaitGroup
	for i, source := range sources {
		group.Go(func() { found[i], failures[i] = source() })
	}
	group.Wait()
	return slices.Concat(found...), cmp.Or(failures...)
}

// accountRole is the one role of someone who came through a company's account.
func (d *Desk) accountRole(ctx context.Context, policy identity.Policy, who identity.Identity) ([]identity.Role, error) {
	code, name := who.Company[identity.CompanyCode], who.Company[identity.CompanyName]
	if who.Means == identity.TestPassword {
		return []identity.Role{identity.CompanyRole(code, name, identity.ByTestAccount)}, nil
	}
	checkAll := d.Config.Registers != nil && d.Config.Registers.CheckCompanies
	answer, known := identity.NotAsked, false
	var down error
	if checkAll || policy.RepresentativesOnly {
		var companies []registers.Company
		companies, down = d.Registers.Companies(ctx, who.Person[identity.LTPersonalCode])
		answer = identity.NotConfirmed
		if i := slices.IndexFunc(companies, func(c registers.Company) bool { return c.Code == code }); i >= 0 {
			answer, name = identity.Confirmed, companies[i].Name
		}
	}
	if down != nil {
		party, err := d.SQL.Party(ctx, identity.Value{Item: identity.CompanyCode, Text: code}, "")
		if err != nil {
			return nil, err
		}
		answer, known = identity.Unreachable, party.ID != ""
	}
	basis, err := identity.AccountBasis(answer, checkAll, known)
	if errors.Is(err, fault.NotARepresentative) {
		return nil, err
	} else if err != nil {
		return nil, down
	}
	return []identity.Role{identity.CompanyRole(code, name, basis)}, down
}

// companyRoles gives each company once, on the strongest basis that the person has for it.
func (d *Desk) companyRoles(ctx context.Context, who identity.Identity, service *config.Service) ([]identity.Role, error) {
	code := who.Person[identity.LTPersonalCode]
	mandates, err := d.SQL.MandatesHeldBy(ctx, code, d.Today().Format(time.DateOnly))
	if err != nil {
		return nil, err
	}
	companies, down := d.Registers.Companies(ctx, code)
	var roles []identity.Role
	for _, company := range companies {
		roles = append(roles, identity.CompanyRole(company.Code, company.Name, identity.ByCompanyRegister))
	}
	mandates = slices.DeleteFunc(mandates, func(m identity.Mandate) bool {
		role, valid := m.Role(service.PID, service.MinAssurance, d.Today())
		return !valid || who.OnlyRole != "" && role.Key() != who.OnlyRole
	})
	backed, unknown := d.Backed(ctx, mandates)
	for _, m := range mandates {
		role, _ := m.Role(service.PID, service.MinAssurance, d.Today())
		if backed[m.ID] && !slices.ContainsFunc(roles, func(r identity.Role) bool { return r.Code() == role.Code() }) {
			roles = append(roles, role)
		}
	}
	return roles, cmp.Or(down, unknown)
}

func (d *Desk) childRoles(ctx context.Context, code string) ([]identity.Role, error) {
	children, err := d.Registers.Children(ctx, code)
	var roles []identity.Role
	for _, child := range children {
		if role, minor := identity.ChildRole(identity.PersonalCode(child.PersonalCode), child.FirstName, child.LastName, d.Today()); minor {
			roles = append(roles, role)
		}
	}
	return roles, err
}

func (d *Desk) employeeRoles(ctx context.Context, code string) ([]identity.Role, error) {
	posts, err := d.Registers.Employments(ctx, code)
	roles := make([]identity.Role, len(posts))
	for i, post := range posts {
		roles[i] = identity.EmployeeRole(post.EmployeeCode, post.Institution)
	}
	return roles, err
}
