package config

import (
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// deployed is as much of the modules' sections as says which functions there are. The Terraform module reads the same.
type deployed struct {
	Evidence *struct{} `yaml:"evidence"`
	Admin    struct {
		Enabled bool `yaml:"enabled"`
	} `yaml:"admin"`
	Services []deployedService `yaml:"services" merge:"add"`
}

type deployedService struct {
	OpenID *struct{} `yaml:"openid"`
}

// Deploys reports whether an installation with this config has the function.
func (c *Config) Deploys(f topology.Function) bool {
	switch has := c.source.deployed; {
	case f.Evidence:
		return has.Evidence != nil
	case f.Admin:
		return has.Admin.Enabled
	case f.OpenID:
		return slices.ContainsFunc(has.Services, func(s deployedService) bool { return s.OpenID != nil })
	}
	return true
}
