// Package staffconfig is the part of the config file that sets up the administration portal.
package staffconfig

import (
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

// Config is the module's section, with the settings that all share.
type Config struct {
	*config.Config

	// The administration portal, at `/admin/`.
	Admin Admin `yaml:"admin"`
}

// Of reads the section.
func Of(c *config.Config) *Config {
	return config.Read(c, &Config{Config: c, Admin: Admin{Assurance: signin.Substantial}})
}

// Check implements config.Section.
func (c *Config) Check(k config.Checker) {
	c.Admin.check(k.At("admin"))
}

// Admin sets up the administration portal.
type Admin struct {
	// Whether the portal is deployed and served.
	Enabled bool `yaml:"enabled"`
	// The lowest level at which an administrator may sign in: `low`, `substantial` or `high`.
	Assurance signin.Assurance `yaml:"assurance"`
	// Marking a payment as paid takes two administrators: one proposes it, and another approves.
	SecondApproval bool `yaml:"second_approval"`
	// The log and metric systems that the menu links to.
	Monitoring []Monitor `yaml:"monitoring"`
	// A search of the logs, to which a conversation's or a message's id is appended. Only internal administrators get these links.
	LogSearchURL string `yaml:"log_search_url"`
}

// Monitor is a system such as Graylog, Prometheus or Grafana.
type Monitor struct {
	// Its name in the menu. Required.
	Name string `yaml:"name"`
	// Its front page. Required.
	URL string `yaml:"url"`
}

func (a *Admin) check(k config.Checker) {
	signinconfig.CheckAssurance(k, &a.Assurance, signin.Substantial)
	k.OptionalURL("log_search_url", a.LogSearchURL)
	a.Monitoring = config.Entries(k, "monitoring", a.Monitoring, "name", func(m *Monitor, k config.Checker) string {
		k.URL("url", m.URL)
		return m.Name
	})
}
