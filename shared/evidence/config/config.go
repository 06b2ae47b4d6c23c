// Package evidenceconfig is the part of the config file that makes the platform a node of OOTS.
package evidenceconfig

import (
	"github.com/vartai-gateway/vartai/shared/platform/config"
)

// Config is the module's section, with the settings that all share.
type Config struct {
	*config.Config

	// The exchange of evidence with other member states. It needs an S3 store, and the module's `evidence = true`.
	Evidence *Evidence `yaml:"evidence"`
}

// Of reads the section.
func Of(c *config.Config) *Config { return config.Read(c, &Config{Config: c}) }

// Check implements config.Section.
func (c *Config) Check(k config.Checker) {
	if c.Evidence == nil {
		return
	}
	c.checkEvidence(k)
	if seal := c.Evidence.Transformations.Seal; seal != nil {
		k.Holds("seal", "evidence", seal.Certificate)
	}
}
