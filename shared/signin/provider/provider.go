// Package provider holds the parties that can prove who a person is, behind one interface.
package provider

import (
	"crypto/hmac"
	"crypto/sha256"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

// Connector speaks one provider's protocol. Its methods run in different functions and replicas,
// so they share nothing but the attempt. In both, v.WayBack leads to the choice of provider, and
// an error leaves the ticket usable.
type Connector interface {
	// Begin answers the visit in which the person chose this provider.
	Begin(v *web.Visit, attempt Attempt) error
	// Finish takes a GET or a POST at the attempt's Path, from any site, in the browser that made
	// the attempt. It returns a proof and writes nothing; or it answers the visit itself, with a
	// further step, and returns nil.
	Finish(v *web.Visit, attempt Attempt) (*Proof, error)
}

// Attempt is one visit to a provider.
type Attempt struct {
	signin.Attempt
	Ticket signin.Ref
	// Least is the assurance that the service demands, if any. The caller enforces it.
	Least signin.Assurance
	// Keep stores a note, which later calls find in Note. Notes are sealed like the ticket.
	Keep func(note string) error
	// Prompting audits that a person's device is about to be asked, on a stranger's word.
	Prompting func(person signin.PersonalCode) error
}

// Path is where Finish is reached.
func (a Attempt) Path() string { return topology.Fill(topology.CallbackPath, a.Provider) }

// Secret returns 32 bytes that belong to this attempt and purpose alone: a nonce or a challenge
// that needs no storing. One tells nothing about another.
func (a Attempt) Secret(purpose string) []byte {
	mac := hmac.New(sha256.New, []byte(a.ID))
	mac.Write([]byte("provider " + purpose))
	return mac.Sum(nil)
}

// Proof is a checked answer.
type Proof struct {
	signin.Identity
	// Token is set if the answer is not tied to the attempt. It must then be accepted only
	// once, and remembered until Expires.
	Token   []byte
	Expires time.Time
}

// Provider is one choice on the sign-in page.
type Provider struct {
	Connector
	ID    string
	Means signin.Means
	Name  lang.Text
	// Assurance is the highest that it can yield.
	Assurance signin.Assurance
	// MayStart is true if a sign-in can begin at the provider. Finish is then given an attempt with no ID.
	MayStart bool
}

// World is what connectors may use.
type World struct {
	Config *signinconfig.Config
	Now    func() time.Time
	// HTTP reaches partners. It follows no redirect, and gives up in time.
	HTTP    *http.Client
	Counter ratelimit.Counter
	// Check reports a fault, such as an unreadable key, that stops the function from starting.
	Check func(error)
}

// List are an installation's providers, in the order they are offered.
type List []Provider

// Find returns the provider with that id.
func (all List) Find(id string) (Provider, bool) {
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
func (p Provider) Remember(v *web.Visit, ref signin.Ref) { v.SetCookie("at-"+p.ID, string(ref)) }

// Recall returns what Remember noted, or "".
func (p Provider) Recall(v *web.Visit) signin.Ref { return signin.Ref(v.Cookie("at-" + p.ID)) }
