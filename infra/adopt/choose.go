package adopt

import (
	"errors"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/signin"
)

// choices are the settings for a request, and what their comments need.
type choices struct {
	signin.Policy
	Request signin.Request
	// Unsent are the items that the request asks for in vain, and Unoffered the providers.
	Unsent    []signin.Item
	Unoffered []signin.Means
	// TestSignIn and PlainHTTP are true if the entry has that, which only the sandbox allows.
	TestSignIn, PlainHTTP bool
}

// choose grants what the request asks for, and no more.
func choose(r signin.Request, strict bool) (choices, error) {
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
	c.Means = meansFor(r, c.Wants(r, signin.Employee))
	if strict {
		c.Means = slices.DeleteFunc(c.Means, func(m signin.Means) bool { return m == signin.TestPassword })
	}
	refused := func(m signin.Means) bool { return c.Accepts(r, m, signin.High) != nil }
	if len(slices.DeleteFunc(slices.Clone(c.Means), refused)) == 0 {
		return c, errors.New("nobody could sign in: each authenticationProvider of the request is retired, " +
			"for the sandbox only, or not for its serviceTarget")
	}
	c.Unoffered = slices.DeleteFunc(slices.Clone(r.Means), func(m signin.Means) bool { return !refused(m) })
	c.TestSignIn = slices.Contains(c.Means, signin.TestPassword)
	c.FlatCompanyData = c.NeedsFlatCompanyData(r)

	for _, item := range r.Items() {
		sent := func(kind signin.RoleKind) bool {
			return c.Wants(r, signin.Role{Kind: kind}.Target()) && c.MaySend(kind, item)
		}
		switch {
		case sent(signin.Self) || sent(signin.ForCompany) || sent(signin.AsEmployee):
		case sent(signin.ForChild):
			c.Children = true
		default:
			c.Unsent = append(c.Unsent, item)
			continue
		}
		c.CatalogueItems = append(c.CatalogueItems, item)
	}
	c.Subject, c.Proxy = signin.Modes{}, signin.Modes{}
	for _, item := range signin.ModalItems {
		if slices.Contains(c.CatalogueItems, item) {
			c.Subject[item] = signin.ByDefault
		}
		if slices.Contains(c.CatalogueItems, item.OfProxy()) {
			c.Proxy[item] = signin.ByDefault
		}
	}
	return c, nil
}

func asks(r signin.Request, items ...signin.Item) bool {
	return slices.ContainsFunc(r.Items(), func(item signin.Item) bool { return slices.Contains(items, item) })
}

// targetsFor opens a role only if the client would learn who is in it.
func targetsFor(r signin.Request) (targets []signin.Target) {
	switch {
	case r.Target != "":
		return []signin.Target{r.Target}
	case slices.Equal(r.Means, []signin.Means{signin.EmployeeCard}):
		return []signin.Target{signin.Employee}
	}
	business, employee := asks(r, signin.CompanyCode, signin.CompanyName), asks(r, signin.EmployeeCode)
	if !asks(r, signin.CompanyCode) && !employee || asks(r, signin.LTPersonalCode, signin.ILTUCode, signin.EIDASCode, signin.Nationality) {
		targets = append(targets, signin.Citizen)
	}
	if business {
		targets = append(targets, signin.Business)
	}
	if employee {
		targets = append(targets, signin.Employee)
	}
	return targets
}

// meansFor returns the providers that the request names, or else the usual ones, and those that its items depend on.
func meansFor(r signin.Request, employees bool) []signin.Means {
	needed := map[signin.Means]bool{
		signin.EResidentCard: asks(r, signin.ILTUCode, signin.ILTUCode.OfProxy()),
		signin.EIDAS:         asks(r, signin.EIDASCode, signin.EIDASCode.OfProxy()),
	}
	named := r.Means
	if len(named) == 0 {
		named = signin.NationalMeans
		needed[signin.EmployeeCard], needed[signin.TestPassword] = employees, asks(r, signin.Login)
		needed[signin.EIDAS] = needed[signin.EIDAS] || asks(r, signin.Nationality)
	}
	return slices.DeleteFunc(slices.Clone(signin.AllMeans), func(m signin.Means) bool { return !needed[m] && !slices.Contains(named, m) })
}
