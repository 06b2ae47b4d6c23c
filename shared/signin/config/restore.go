package signinconfig

import (
	"fmt"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// RestorablePages are the person's own pages that a restored session can open, by their names in
// `internalServicePid` and `restore_to`.
var RestorablePages = map[string]string{
	"profile": topology.ProfilePath, "consents": topology.ConsentsPath, "mandates": topology.MandatesPath,
}

// Restores reports whether any service is a trusted system.
func (c *Config) Restores() bool {
	return slices.ContainsFunc(c.Services, func(s Service) bool { return s.RestoreURL != "" })
}

// MayLead reports whether a session that a system restored may enter a place: a service by its pid,
// one of RestorablePages by its path, or with "" the catalogue.
func (c *Config) MayLead(pid, place string) bool {
	system, known := c.Service(pid)
	if !known || system.RestoreURL == "" {
		return false
	}
	return system.RestoreTo == nil || place == "" || place == pid ||
		slices.ContainsFunc(system.RestoreTo, func(listed string) bool { return listed == place || RestorablePages[listed] == place })
}

func (s *Service) checkRestoreTo(k config.Checker, c *Config) {
	k.Require(s.RestoreTo == nil || s.RestoreURL != "", "restore_to", "needs restore_url")
	for i, place := range s.RestoreTo {
		_, isService := c.Service(place)
		k.Require(k.Partial || isService || RestorablePages[place] != "", fmt.Sprintf("restore_to[%d]", i),
			fmt.Sprintf("%q is not a service's pid, nor profile, consents or mandates", place))
	}
}
