package signin

import (
	"net/http"

	"github.com/vartai-gateway/vartai/shared/authresponse"
	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	"github.com/vartai-gateway/vartai/shared/web"
)

// Where a sign-in for an OpenID Connect client differs: it ends in a redirect, it may forbid
// pages, and it needs a session whose end the client can be told of.

// clientPageFor returns nil where the page is the same as for any service.
func clientPageFor(t identity.Ticket) page {
	switch identified := t.State == identity.Identified; {
	case t.Request.OpenID == nil:
	case t.State == identity.Allowed:
		return handCodeBack
	case t.State == identity.Denied:
		return refuse(fault.AccessDenied)
	case !t.Request.IsSilent() || t.State == identity.Collected:
	case !identified:
		return refuse(fault.LoginRequired)
	case t.Role == nil:
		return refuse(fault.InteractionRequired)
	case t.Consent == nil:
		return refuse(fault.ConsentRequired)
	}
	return nil
}

// handCodeBack gives the client the ticket as its code. Until now, nobody outside has seen it.
func handCodeBack(v *web.Visit, service *config.Service, t identity.Ticket) error {
	return wayToClient(v, service, t).Grant(v, t.ID)
}

func refuse(why error) page {
	return func(v *web.Visit, service *config.Service, t identity.Ticket) error {
		return wayToClient(v, service, t).Refuse(v, why)
	}
}

func wayToClient(v *web.Visit, service *config.Service, t identity.Ticket) authresponse.Way {
	fromProvider := v.Request.Method == http.MethodGet && t.Attempt.Provider != "" && t.Attempt.Provider != bySession
	return authresponse.Way{To: service.Name, Request: t.Request, AfterForeignForm: fromProvider}
}

// sessionFor returns the session that a client's sign-in rests on, or "" for any other service.
// If that has ended since the person was identified, the ticket starts over.
func (f *function) sessionFor(v *web.Visit, ticket redisstore.Read) (identity.SessionID, redisstore.Read, error) {
	if ticket.Request.OpenID == nil || ticket.State != identity.Identified {
		return "", ticket, nil
	}
	here, err := f.Sessions.Here(v)
	if err != nil {
		return "", ticket, err
	}
	if here != nil && here.Person() == ticket.Person {
		return here.ID, ticket, nil
	}
	ticket, err = f.Tickets.UpdateFrom(v.Context(), ticket, func(t *identity.Ticket) error { return t.Disown(ticket.Browser) })
	return "", ticket, err
}
