package signinpages

import (
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/openid"
)

// Where a sign-in for an OpenID Connect client differs: it ends in a redirect, and it may forbid pages.

// clientPageFor returns nil where the page is the same as for any service.
func clientPageFor(t signin.Ticket) page {
	switch identified := t.State == signin.Identified; {
	case t.Request.OpenID == nil:
	case t.State == signin.Allowed:
		return handCodeBack
	case t.State == signin.Denied:
		return refuse(fault.AccessDenied)
	case !t.Request.IsSilent() || t.State == signin.Collected:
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
func handCodeBack(v *web.Visit, service *signinconfig.Service, t signin.Ticket) error {
	return wayToClient(v, service, t).Grant(v, t.ID)
}

func refuse(why error) page {
	return func(v *web.Visit, service *signinconfig.Service, t signin.Ticket) error {
		return wayToClient(v, service, t).Refuse(v, why)
	}
}

func wayToClient(v *web.Visit, service *signinconfig.Service, t signin.Ticket) openid.Response {
	fromProvider := v.Request.Method == http.MethodGet && t.Attempt.Provider != "" && t.Attempt.Provider != signin.BySession
	return openid.Response{To: service.Name, Request: t.Request, AfterForeignForm: fromProvider}
}
