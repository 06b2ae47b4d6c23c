// Package signinconfig is the part of the config file that says who may ask who a person is, and who may prove it.
package signinconfig

import (
	"cmp"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// CheckAssurance checks the level that a provider is worth, and fills in its default.
func CheckAssurance(k config.Checker, level *signin.Assurance, byDefault signin.Assurance) {
	*level = cmp.Or(*level, byDefault)
	config.OneOf(k, "assurance", *level, signin.Assurances)
}

// Config is the module's section, with the settings that all share.
type Config struct {
	*config.Config

	// The institutions that run the services.
	Institutions []Institution `yaml:"institutions" merge:"add"`
	// The public services that may ask who a person is.
	Services []Service `yaml:"services" merge:"add"`
	// The banks through which people sign in.
	Banks []Bank `yaml:"banks" merge:"add"`
	// Sign-in with LT ID, offered as `auth.signatureProvider`.
	LTID *LTID `yaml:"lt_id"`
	// The smart cards and USB tokens with which people sign in, through Web eID.
	Cards []Card `yaml:"cards" merge:"add"`
	// Sign-in with another member state's eID, offered as `auth.eidas`.
	EIDAS *EIDAS `yaml:"eidas"`
	// The state registers. Without them, nobody has a company, a child, a post or a linked code.
	Registers *Registers `yaml:"registers"`
	// A person's own pages: their profile, consents, mandates and record.
	OwnPages OwnPages `yaml:"own_pages"`
	// Accounts for the test sign-in, `auth.login.pass`. Only `vartai dev` accepts them.
	TestAccounts []TestAccount `yaml:"test_accounts" merge:"add"`
}

// Of reads the section.
func Of(c *config.Config) *Config {
	return config.Read(c, &Config{Config: c, OwnPages: OwnPages{Assurance: signin.Substantial}})
}

// Check implements config.Section.
func (c *Config) Check(k config.Checker) {
	CheckAssurance(k.At("own_pages"), &c.OwnPages.Assurance, signin.Substantial)
	c.Institutions = config.Entries(k, "institutions", c.Institutions, "id", func(i *Institution, k config.Checker) string {
		k.Name(i.Name)
		return i.ID
	})
	if c.Registers != nil {
		k.URL("registers.url", c.Registers.URL)
	}
	c.Services = config.Entries(k, "services", c.Services, "pid", func(s *Service, k config.Checker) string {
		s.check(k, c)
		return s.PID
	})
	for _, service := range c.Services {
		k.Holds("service", service.PID, service.Certificates...)
	}
	c.checkProviders(k)
}

func (c *Config) checkProviders(k config.Checker) {
	c.Banks = config.Entries(k, "banks", c.Banks, "id", func(b *Bank, k config.Checker) string {
		b.check(k)
		return b.ID
	})
	for _, bank := range c.Banks {
		k.Holds("bank", bank.ID, bank.Certificates...)
		k.Holds("our key at bank", bank.ID, bank.KeyCertificate)
	}
	c.Cards = config.Entries(k, "cards", c.Cards, "id", func(card *Card, k config.Checker) string {
		card.check(k)
		k.Require(!slices.ContainsFunc(c.Banks, func(b Bank) bool { return b.ID == card.ID }), "id", "is also a bank's")
		return card.ID
	})
	if c.LTID != nil {
		c.LTID.check(k.At("lt_id"))
		k.Holds("provider", "lt_id", c.LTID.ServiceKeys...)
	}
	if c.EIDAS != nil {
		c.EIDAS.check(k.At("eidas"))
	}
	c.TestAccounts = config.Entries(k, "test_accounts", c.TestAccounts, "login", func(a *TestAccount, k config.Checker) string {
		a.check(k)
		return a.Login
	})
}

// OwnPages says who may open them.
type OwnPages struct {
	// The lowest level at which they open, and at which a standing consent can be given: `low`, `substantial` or `high`.
	Assurance signin.Assurance `yaml:"assurance"`
}

// Service finds a service by its pid.
func (c *Config) Service(pid string) (*Service, bool) {
	for i := range c.Services {
		if c.Services[i].PID == pid {
			return &c.Services[i], true
		}
	}
	return nil, false
}

// PortalService finds, by its pid or catalogue id, a service to which the platform can start a sign-in.
func (c *Config) PortalService(id string) (*Service, bool) {
	for i := range c.Services {
		if s := &c.Services[i]; id != "" && (s.PID == id || s.CatalogueID == id) && s.PostbackURL != "" {
			return s, true
		}
	}
	return nil, false
}

// Institution runs services. A person's standing consent covers all of them.
type Institution struct {
	// A name of your choice. Consents are stored under it, so do not change or reuse it. Required.
	ID string `yaml:"id"`
	// The name that people see. Required.
	Name lang.Text `yaml:"name"`
}

// InstitutionOf returns the institution of a service. One that names none stands for itself.
func (c *Config) InstitutionOf(s *Service) Institution {
	for _, institution := range c.Institutions {
		if institution.ID == s.Institution {
			return institution
		}
	}
	return Institution{ID: "service:" + s.PID, Name: s.Name}
}

// Verification says which contacts can be verified, and so must be.
func (c *Config) Verification() signin.Verification {
	return signin.Verification{Email: c.Mail != nil, Phone: c.SMS != nil}
}
