package sandbox

import "github.com/vartai-gateway/vartai/shared/platform/topology"

// AdminEntry describes the administration portal, with an administrator of each kind.
type AdminEntry struct {
	URL      string        `json:"url"`
	Internal Administrator `json:"internal"`
	External Administrator `json:"external"`
}

// Administrator is one of People, with every right of their kind. They sign in as anyone does,
// or with their e-mail address and password.
type Administrator struct {
	Person
	Email       string `json:"email"`
	Institution string `json:"institution,omitempty"`
}

func newAdminEntry(sites Sites) AdminEntry {
	return AdminEntry{
		URL:      sites.Platform + topology.AdminPath,
		Internal: Administrator{People[1], "ula@vartai.example", ""},
		External: Administrator{People[2], "egle@agentura.example", exampleAgency},
	}
}
