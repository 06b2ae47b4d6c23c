package config

import "github.com/vartai-gateway/vartai/shared/identity"

// Admin sets up the administration portal.
type Admin struct {
	// Whether the portal is deployed and served.
	Enabled bool `yaml:"enabled"`
	// The lowest level at which an administrator may sign in: `low`, `substantial` or `high`.
	Assurance identity.Assurance `yaml:"assurance"`
}

func (a *Admin) check(k checker) { k.assurance(&a.Assurance, identity.Substantial) }
