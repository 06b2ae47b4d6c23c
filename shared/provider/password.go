package provider

import (
	"context"
	_ "embed"
	"net/url"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

// passwordConnector is the test sign-in. Its passwords are public, and strict mode has none.
type passwordConnector []config.TestAccount

type passwordView struct {
	Action, Back string
	Accounts     []config.TestAccount
}

//go:embed password.html
var passwordHTML string

var passwordPage = web.NewPage[passwordView](passwordHTML)

func (accounts passwordConnector) Begin(v *web.Visit, _ identity.Attempt) error {
	return passwordPage.Show(v, passwordView{topology.Fill(topology.CallbackPath, identity.TestPassword), v.WayBack, accounts})
}

func (accounts passwordConnector) Finish(_ context.Context, _ identity.Attempt, answer url.Values) (Proof, error) {
	for _, account := range accounts {
		if account.Login == answer.Get("login") && account.Password == answer.Get("password") {
			person := identity.Resident(identity.PersonalCode(account.PersonalCode), account.FirstName, account.LastName)
			person[identity.Login] = account.Login
			return Proof{Identity: identity.Identity{Means: identity.TestPassword, Person: person}}, nil
		}
	}
	return Proof{}, fault.WrongPassword
}
