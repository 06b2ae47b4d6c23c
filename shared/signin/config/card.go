package signinconfig

import (
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Card is a kind of smart card or USB token.
type Card struct {
	// Lower-case letters, digits and hyphens, and no bank's id. A card may use its `means` instead, but a token may not. Required.
	ID string `yaml:"id"`
	// The name that people see. Required.
	Name lang.Text `yaml:"name"`
	// What services are told, and how the certificate is read: `auth.lt.identity.card`, `auth.lt.government.employee.card`,
	// `auth.iltu.identity.card` for the e-resident card, or `auth.signatureProvider` for a USB token. Required.
	Means signin.Means `yaml:"means"`
	// The certification authorities that sign these cards' certificates themselves, not their roots. Each is a file's path
	// or PEM in place, and may be a bundle. Required.
	Issuers config.Authorities `yaml:"issuers"`
	// The eIDAS level that its sign-in is worth: `low`, `substantial` (the default) or `high`.
	Assurance signin.Assurance `yaml:"assurance"`
	// A page that stands in for a card and its reader. Only `vartai dev` accepts it.
	SimulatedReader string `yaml:"simulated_reader"`
}

var cardMeans = []signin.Means{signin.IdentityCard, signin.EmployeeCard, signin.EResidentCard, signin.SignatureProvider}

func (c *Card) check(k config.Checker) {
	if c.ID == string(signin.SignatureProvider) {
		k.Fault("id", "is LT ID's; give the token another, such as usb-token")
	} else {
		k.Require(config.ShortID.MatchString(c.ID) || c.ID == string(c.Means), "id",
			"must be the card's means, or up to 40 lower-case letters, digits and hyphens")
	}
	k.Name(c.Name)
	config.OneOf(k, "means", c.Means, cardMeans)
	k.Authorities("issuers", c.Issuers)
	CheckAssurance(k, &c.Assurance, signin.Substantial)
	if k.Sandbox {
		k.OptionalURL("simulated_reader", c.SimulatedReader)
	} else {
		k.Require(c.SimulatedReader == "", "simulated_reader", "is accepted only by `vartai dev`")
	}
}
