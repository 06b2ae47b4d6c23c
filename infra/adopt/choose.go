package adopt

import (
	"errors"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/identity"
)

// choices are the settings for a request, and what their comments need.
type choices struct {
	identity.Policy
	Request identity.Request
	// Unsent are the items that the request asks for in vain, and Unoffered the providers.
	Unsent    []identity.Item
	Unoffered []identity.Means
	// TestSignIn and PlainHTTP are true if the entry has that, which only the sandbox allows.
	TestSignIn, PlainHTTP bool
}

// choose grants what the request asks for, and no more.
func choose(r identity.Request, strict bool) (choices, error) {
	c := choices{Request: r}
	if r.PostbackURL != "" {
		if _, err := c.Postback(r.PostbackURL); err != nil {
			return c, err
		}
		if plain := !strings.HasPrefix(strings.ToLower(r.PostbackURL), "https:"); !plain || !strict {
			c.PostbackURL, c.PlainHTTP = r.PostbackURL, plain
		}
	}
	c.Targets = targetsFor(r)
	c.Means = meansFor(r, c.Wants(r, identity.Employee))
	if strict {
		c.Means = slices.DeleteFunc(c.Means, func(m identity.Means) bool { return m == identity.TestPassword })
	}
	refused := func(m identity.Means) bool { return c.Accepts(r, m, identity.High) != nil }
	if len(slices.DeleteFunc(slices.Clone(c.Means), refused)) == 0 {
		return c, errors.New("nobody could sign in: each authenticationProvider of the request is retired, for the sandbox only, or not for its serviceTarget")
	}
	c.Unoffered = slices.DeleteFunc(slices.Clone(r.Means), func(m identity.Means) bool { return !refused(m) })
	c.TestSignIn = slices.Contains(c.Means, identity.TestPassword)
	c.FlatCompanyData = c.NeedsFlatCompanyData(r)

	for _, item := range r.Items() {
		sent := func(kind identity.RoleKind) bool {
			return c.Wants(r, identity.Role{Kind: kind}.Target()) && c.MaySend(kind, item)
		}
		switch {
		case sent(identity.Self) || sent(identity.ForCompany) || sent(identity.AsEmployee):
		case sent(identity.ForChild):
			c.Children = true
		default:
			c.Unsent = append(c.Unsent, item)
			continue
		}
		c.CatalogueItems = append(c.CatalogueItems, item)
	}
	c.Subject, c.Proxy = identity.Modes{}, identity.Modes{}
	for _, item := range identity.ModalItems {
		if slices.Contains(c.CatalogueItems, item) {
			c.Subject[item] = identity.ByDefault
		}
		if slices.Contains(c.CatalogueItems, item.OfProxy()) {
			c.Proxy[item] = identity.ByDefault
		}
	}
	return c, nil
}

func asks(r identity.Request, items ...identity.Item) bool {
	return slices.ContainsFunc(r.Items(), func(item identity.Item) bool { return slices.Contains(items, item) })
}

// targetsFor opens a role only if the client would learn who is in it.
func targetsFor(r identity.Request) (targets []identity.Target) {
	switch {
	case r.Target != "":
		return []identity.Target{r.Target}
	case slices.Equal(r.Means, []identity.Means{identity.EmployeeCard}):
		return []identity.Target{identity.Employee}
	}
	business, employee := asks(r, identity.CompanyCode, identity.CompanyName), asks(r, identity.EmployeeCode)
	if !asks(r, identity.CompanyCode) && !employee || asks(r, identity.LTPersonalCode, identity.ILTUCode, identity.EIDASCode, identity.Nationality) {
		targets = append(targets, identity.Citizen)
	}
	if business {
		targets = append(targets, identity.Business)
	}
	if employee {
		targets = append(targets, identity.Employee)
	}
	return targets
}

// meansFor returns the providers that the request names, or else the usual ones, and those that its items depend on.
func meansFor(r identity.Request, employees bool) []identity.Means {
	needed := map[identity.Means]bool{
		identity.EResidentCard: asks(r, identity.ILTUCode, identity.ILTUCode.OfProxy()),
		identity.EIDAS:         asks(r, identity.EIDASCode, identity.EIDASCode.OfProxy()),
	}
	named := r.Means
	if len(named) == 0 {
		named = identity.NationalMeans
		needed[identity.EmployeeCard], needed[identity.TestPassword] = employees, asks(r, identity.Login)
		needed[identity.EIDAS] = needed[identity.EIDAS] || asks(r, identity.Nationality)
	}
	return slices.DeleteFunc(slices.Clone(identity.AllMeans), func(m identity.Means) bool { return !needed[m] && !slices.Contains(named, m) })
}
