// Package provider holds the parties that can prove who a person is, behind one interface.
package provider

import (
	"context"
	"net/url"
	"time"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/web"
)

// Connector speaks one provider's protocol. Begin and Finish run in different functions, so
// they share nothing but the attempt.
type Connector interface {
	// Begin answers the visit in which the person chose this provider.
	Begin(v *web.Visit, attempt identity.Attempt) error
	// Finish checks the provider's answer.
	Finish(ctx context.Context, attempt identity.Attempt, answer url.Values) (Proof, error)
}

// Proof is a checked answer.
type Proof struct {
	identity.Identity
	// Token is set if the answer is not tied to the attempt. It must then be accepted only
	// once, and remembered until Expires.
	Token   []byte
	Expires time.Time
}

// Provider is one choice on the sign-in page.
type Provider struct {
	Connector
	ID    string
	Means identity.Means
	Name  lang.Text
}

// Providers are an installation's providers, in the order they are offered.
type Providers []Provider

// All returns the providers that the config sets up.
func All(c *config.Config, now func() time.Time) Providers {
	var all Providers
	for i := range c.Banks {
		bank := &c.Banks[i]
		all = append(all, Provider{bank01Connector{bank, c.Lifetimes.BankPacket, now}, bank.ID, identity.Bank, bank.Name})
	}
	if c.Sandbox && len(c.TestAccounts) > 0 {
		id := string(identity.TestPassword)
		all = append(all, Provider{passwordConnector(c.TestAccounts), id, identity.TestPassword, web.Label(id)})
	}
	return all
}

// Find returns the provider with that id.
func (all Providers) Find(id string) (Provider, bool) {
	for _, p := range all {
		if p.ID == id {
			return p, true
		}
	}
	return Provider{}, false
}

// A bank's answer does not say which sign-in it is for, so the browser remembers. There is a
// cookie for each provider, so that two tabs can be at two banks.

// Remember notes in the browser which ticket it went to the provider for.
func (p Provider) Remember(v *web.Visit, ref identity.Ref) { v.SetCookie("at-"+p.ID, string(ref)) }

// Recall returns what Remember noted, or "".
func (p Provider) Recall(v *web.Visit) identity.Ref { return identity.Ref(v.Cookie("at-" + p.ID)) }
