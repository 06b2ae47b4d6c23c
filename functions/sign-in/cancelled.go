package signinpages

import (
	_ "embed"
	"net/url"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

type cancelledView struct {
	Service lang.Text
	Link    string
}

//go:embed cancelled.html
var cancelledHTML string

var cancelledPage = web.NewPage[cancelledView](cancelledHTML)

// showCancelled offers a plain link back. The protocol has no message for a cancelled sign-in,
// and a client that is posted a ticket expects data behind it.
func showCancelled(v *web.Visit, service *signinconfig.Service, ticket signin.Ticket) error {
	return cancelledPage.Show(v, cancelledView{service.Name, serviceHome(service, ticket)})
}

func serviceHome(service *signinconfig.Service, ticket signin.Ticket) string {
	if postback, err := url.Parse(ticket.Request.PostbackURL); service.CancelURL == "" && err == nil {
		return postback.Scheme + "://" + postback.Host + "/"
	}
	return service.CancelURL
}
