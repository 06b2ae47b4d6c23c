package provider

import (
	_ "embed"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/web"
)

// passwordConnector is the test sign-in. Its passwords are public, and strict mode has none.
type passwordConnector []config.TestAccount

func testSignIn(w World) Providers {
	if !w.Config.Sandbox || len(w.Config.TestAccounts) == 0 {
		return nil
	}
	id := string(identity.TestPassword)
	return Providers{{Connector: passwordConnector(w.Config.TestAccounts), ID: id, Means: identity.TestPassword, Name: web.Label(id), Assurance: identity.Low}}
}

type passwordView struct {
	Action, Back string
	Accounts     []config.TestAccount
}

//go:embed password.html
var passwordHTML string

var passwordPage = web.NewPage[passwordView](passwordHTML)

func (accounts passwordConnector) Begin(v *web.Visit, _ Attempt) error {
	return passwordPage.Show(v, passwordView{topology.Fill(topology.CallbackPath, identity.TestPassword), v.WayBack, accounts})
}

func (accounts passwordConnector) Finish(v *web.Visit, _ Attempt) (*Proof, error) {
	answer := v.Request.PostForm
	for _, account := range accounts {
		if account.Login == answer.Get("login") && account.Password == answer.Get("password") {
			person := identity.Resident(identity.PersonalCode(account.PersonalCode), account.FirstName, account.LastName)
			person[identity.Login] = account.Login
			who := identity.Identity{Means: identity.TestPassword, Assurance: identity.Low, Person: person}
			if account.CompanyCode != "" {
				who.Company = identity.Facts{identity.CompanyCode: account.CompanyCode, identity.CompanyName: account.CompanyName}
			}
			return &Proof{Identity: who}, nil
		}
	}
	return nil, fault.WrongPassword
}
