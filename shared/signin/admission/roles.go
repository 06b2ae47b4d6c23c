package admission

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// Today returns the time in Vilnius, by which mandates and birthdays are judged.
func (a *Admitter) Today() time.Time { return a.Now().In(vilnius.Zone()) }

// Roles lists the roles that a person has now, among those that the service is for. If a register
// is down, it returns the others with the error.
func (a *Admitter) Roles(
	ctx context.Context, service *signinconfig.Service, request signin.Request, who signin.Identity,
) ([]signin.Role, error) {
	policy, code := service.Policy(), who.Person[signin.LTPersonalCode]
	var sources []func() ([]signin.Role, error)
	offer := func(kind signin.RoleKind, source func() ([]signin.Role, error)) {
		if policy.Wants(request, signin.Role{Kind: kind}.Target()) && who.MayTake(kind) {
			sources = append(sources, source)
		}
	}
	just := func(role signin.Role) func() ([]signin.Role, error) {
		return func() ([]signin.Role, error) { return []signin.Role{role}, nil }
	}

	switch {
	case who.Company != nil:
		offer(signin.ForCompany, func() ([]signin.Role, error) { return a.accountRole(ctx, policy, who) })
	case who.Means == signin.EmployeeCard:
		offer(signin.AsEmployee, just(signin.EmployeeRole(who.Person[signin.EmployeeCode], "")))
	default:
		offer(signin.Self, just(signin.Role{Kind: signin.Self}))
		if policy.Children {
			offer(signin.ForChild, func() ([]signin.Role, error) { return a.childRoles(ctx, code) })
		}
		offer(signin.ForCompany, func() ([]signin.Role, error) { return a.companyRoles(ctx, who, service) })
		offer(signin.AsEmployee, func() ([]signin.Role, error) { return a.employeeRoles(ctx, code) })
	}
	roles, err := gather(sources)
	return slices.DeleteFunc(roles, func(r signin.Role) bool { return who.OnlyRole != "" && r.Key() != who.OnlyRole }), err
}

// gather asks the sources side by side, so that slow registers do not add up.
func gather(sources []func() ([]signin.Role, error)) ([]signin.Role, error) {
	found, failures := make([][]signin.Role, len(sources)), make([]error, len(sources))
	var group sync.WaitGroup
	for i, source := range sources {
		group.Go(func() { found[i], failures[i] = source() })
	}
	group.Wait()
	return slices.Concat(found...), cmp.Or(failures...)
}

// accountRole is the one role of someone who came through a company's account.
func (a *Admitter) accountRole(ctx context.Context, policy signin.Policy, who signin.Identity) ([]signin.Role, error) {
	code, name := who.Company[signin.CompanyCode], who.Company[signin.CompanyName]
	if who.Means == signin.TestPassword {
		return []signin.Role{signin.CompanyRole(code, name, signin.ByTestAccount)}, nil
	}
	checkAll := a.Config.Registers != nil && a.Config.Registers.CheckCompanies
	answer, known := signin.NotAsked, false
	var down error
	if checkAll || policy.RepresentativesOnly {
		var companies []registers.Company
		companies, down = a.Registers.Companies(ctx, who.Person[signin.LTPersonalCode])
		answer = signin.NotConfirmed
		if i := slices.IndexFunc(companies, func(c registers.Company) bool { return c.Code == code }); i >= 0 {
			answer, name = signin.Confirmed, companies[i].Name
		}
	}
	if down != nil {
		party, err := a.SQL.Party(ctx, signin.Value{Item: signin.CompanyCode, Text: code}, "")
		if err != nil {
			return nil, err
		}
		answer, known = signin.Unreachable, party.ID != ""
	}
	basis, err := signin.AccountBasis(answer, checkAll, known)
	if errors.Is(err, signin.ErrNotARepresentative) {
		return nil, err
	} else if err != nil {
		return nil, down
	}
	return []signin.Role{signin.CompanyRole(code, name, basis)}, down
}

// companyRoles gives each company once, on the strongest basis that the person has for it.
func (a *Admitter) companyRoles(ctx context.Context, who signin.Identity, service *signinconfig.Service) ([]signin.Role, error) {
	code := who.Person[signin.LTPersonalCode]
	mandates, err := a.SQL.MandatesHeldBy(ctx, code, a.Today().Format(time.DateOnly))
	if err != nil {
		return nil, err
	}
	companies, down := a.Registers.Companies(ctx, code)
	var roles []signin.Role
	for _, company := range companies {
		roles = append(roles, signin.CompanyRole(company.Code, company.Name, signin.ByCompanyRegister))
	}
	mandates = slices.DeleteFunc(mandates, func(m signin.Mandate) bool {
		role, valid := m.Role(service.PID, service.MinAssurance, a.Today())
		return !valid || who.OnlyRole != "" && role.Key() != who.OnlyRole
	})
	backed, unknown := a.Backed(ctx, mandates)
	for _, m := range mandates {
		role, _ := m.Role(service.PID, service.MinAssurance, a.Today())
		if backed[m.ID] && !slices.ContainsFunc(roles, func(r signin.Role) bool { return r.Code() == role.Code() }) {
			roles = append(roles, role)
		}
	}
	return roles, cmp.Or(down, unknown)
}

func (a *Admitter) childRoles(ctx context.Context, code string) ([]signin.Role, error) {
	children, err := a.Registers.Children(ctx, code)
	var roles []signin.Role
	for _, child := range children {
		if role, minor := signin.ChildRole(signin.PersonalCode(child.PersonalCode), child.FirstName, child.LastName, a.Today()); minor {
			roles = append(roles, role)
		}
	}
	return roles, err
}

func (a *Admitter) employeeRoles(ctx context.Context, code string) ([]signin.Role, error) {
	posts, err := a.Registers.Employments(ctx, code)
	roles := make([]signin.Role, len(posts))
	for i, post := range posts {
		roles[i] = signin.EmployeeRole(post.EmployeeCode, post.Institution)
	}
	return roles, err
}
