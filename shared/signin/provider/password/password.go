// Package password is the sandbox's test sign-in.
package password

import (
	_ "embed"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
)

// passwordConnector is the test sign-in. Its passwords are public, and strict mode has none.
type passwordConnector []signinconfig.TestAccount

// Providers returns the test sign-in, if the config has test accounts.
func Providers(w provider.World) provider.List {
	if !w.Config.Sandbox || len(w.Config.TestAccounts) == 0 {
		return nil
	}
	id := string(signin.TestPassword)
	return provider.List{
		{
			Connector: passwordConnector(w.Config.TestAccounts), ID: id,
			Means: signin.TestPassword, Name: signin.TestPassword.Label(), Assurance: signin.Low,
		},
	}
}

type passwordView struct {
	Action, Back string
	Accounts     []signinconfig.TestAccount
}

//go:embed password.html
var passwordHTML string

var passwordPage = web.NewPage[passwordView](passwordHTML)

func (accounts passwordConnector) Begin(v *web.Visit, _ provider.Attempt) error {
	return passwordPage.Show(v, passwordView{topology.Fill(topology.CallbackPath, signin.TestPassword), v.WayBack, accounts})
}

func (accounts passwordConnector) Finish(v *web.Visit, _ provider.Attempt) (*provider.Proof, error) {
	answer := v.Request.PostForm
	for _, account := range accounts {
		if account.Login == answer.Get("login") && account.Password == answer.Get("password") {
			person := signin.Resident(signin.PersonalCode(account.PersonalCode), account.FirstName, account.LastName)
			person[signin.Login] = account.Login
			who := signin.Identity{Means: signin.TestPassword, Assurance: signin.Low, Person: person}
			if account.CompanyCode != "" {
				who.Company = signin.Facts{signin.CompanyCode: account.CompanyCode, signin.CompanyName: account.CompanyName}
			}
			return &provider.Proof{Identity: who}, nil
		}
	}
	return nil, signin.ErrWrongPassword
}
