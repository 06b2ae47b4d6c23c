package config

import "github.com/vartai-gateway/vartai/shared/signin"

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

func (a *Admin) check(k checker) {
	k.assurance(&a.Assurance, signin.Substantial)
	k.optionalURL("log_search_url", a.LogSearchURL)
	a.Monitoring = entries(k, "monitoring", a.Monitoring, "name", func(m *Monitor, k checker) string {
		k.url("url", m.URL)
		return m.Name
	})
}
