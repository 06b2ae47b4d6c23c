package signinconfig

import (
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// TestAccount is a fictional person who signs in with a password.
type TestAccount struct {
	// The user name. Required.
	Login string `yaml:"login"`
	// The password. It is no secret: the sign-in page shows it. Required.
	Password string `yaml:"password"`
	// A personal code with a correct check digit. Required.
	PersonalCode string `yaml:"personal_code"`
	// The given name. A person with one name has only this or `last_name`.
	FirstName string `yaml:"first_name"`
	// The surname.
	LastName string `yaml:"last_name"`
	// Makes it a company's account.
	CompanyCode string `yaml:"company_code"`
	// That company's name.
	CompanyName string `yaml:"company_name"`
}

func (a *TestAccount) check(k config.Checker) {
	k.Require(k.Sandbox, "", "only `vartai dev` offers the test sign-in")
	k.Require(a.Password != "", "password", "is required")
	k.Require(signin.HasName(a.FirstName, a.LastName), "last_name", "is required, unless first_name is the person's only name")
	if _, err := signin.ParsePersonalCode(a.PersonalCode); err != nil {
		k.Fault("personal_code", err.Error())
	}
}
