package session

import (
	"errors"

	"github.com/vartai-gateway/vartai/shared/platform/host"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/link"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
)

// Authenticator lets one of the platform's own pages have a person sign in, without knowing the providers.
type Authenticator struct {
	*Sessions
	Links link.Linker
}

// NewAuthenticator returns that of a function that has connected to the stores.
func NewAuthenticator(app *host.App, redis *redisstore.Store, sql *sqlstore.Store) *Authenticator {
	return &Authenticator{New(app, redis), link.Linker{SQL: signinstore.New(sql), Registers: signinconfig.RegistersClient(app), Now: app.Now}}
}

// Person returns who is signed in, with the codes that are theirs now, or nil. A session whose
// platform id is no longer theirs, after a corrected link or an unlink, is over.
func (a *Authenticator) Person(v *web.Visit) (*signin.Identity, error) {
	who, err := a.Current(v)
	if who == nil || err != nil {
		return who, err
	}
	if _, err = a.Links.Recognise(v.Context(), who, "", false); errors.Is(err, signin.ErrSessionEnded) {
		return nil, a.Discard(v)
	} else if err != nil {
		return nil, err
	}
	return who, nil
}

// Discard removes a session that proved not to be its party's. That is no act of the party's own, so it takes nothing back from them.
func (a *Authenticator) Discard(v *web.Visit) error {
	v.SetCookie(cookie, "")
	return a.Store.End(v.Context(), Named(v))
}

// Visitor returns who has signed in at that level or above, or nil. A restored session does not
// count: a provider must have seen the person.
func (a *Authenticator) Visitor(v *web.Visit, least signin.Assurance) (*signin.Identity, error) {
	who, err := a.Person(v)
	if err != nil || who == nil || who.IsRestored() || !who.Assurance.Meets(least) {
		return nil, err
	}
	return who, nil
}

// SignIn ends any session and sends the browser to sign in. It comes back to next, or to cancel.
func (a *Authenticator) SignIn(v *web.Visit, least signin.Assurance, next, cancel string) error {
	if err := a.Drop(v); err != nil {
		return err
	}
	return a.Require(v, least, next, cancel)
}

// Require is SignIn, but keeps the browser's session, and takes it if it is good enough.
func (a *Authenticator) Require(v *web.Visit, least signin.Assurance, next, cancel string) error {
	ticket := a.config.PortalTicket(signinconfig.Portal(), v.MarkBrowser(), next, a.now())
	ticket.Request.MinAssurance, ticket.Request.CancelPath = least, cancel
	return a.Begin(v, ticket)
}
