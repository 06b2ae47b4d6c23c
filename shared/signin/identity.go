package signin

import (
	"strings"
	"time"
)

// Identity is what every provider yields: a person, and how that was established.
type Identity struct {
	Means     Means     `json:"means"`
	Assurance Assurance `json:"assurance"`
	// Person holds one name or both, and at least one code: personal, ILTU, eIDAS or, from the employee card, the employee's.
	Person Facts `json:"person"`
	// Company is set when the person came through a company's account.
	Company Facts   `json:"company,omitempty"`
	Source  *Source `json:"source,omitempty"`

	// The platform sets the rest.

	// At is when the provider answered.
	At time.Time `json:"at"`
	// SessionSource takes the place of Source in a session, if some service is granted it.
	SessionSource *Source `json:"session_source,omitempty"`
	// Pushed is true if another site started the session, so that it may not be the visitor's own.
	Pushed bool `json:"pushed,omitempty"`
	// OnlyRole is the key of the role that a restored session is held to.
	OnlyRole string `json:"only_role,omitempty"`
	// RestoredBy is the pid of the trusted system that restored it.
	RestoredBy string `json:"restored_by,omitempty"`
	// Joined is true if a link gave the person's code to a party that another code began.
	Joined bool `json:"joined,omitempty"`
	// Shared is true if their party has other codes too, to one of which an operator could hand it.
	Shared bool `json:"shared,omitempty"`
}

// Code returns the code that the means itself proves.
func (who Identity) Code() Value {
	item, special := map[Means]Item{EIDAS: EIDASCode, EResidentCard: ILTUCode, EmployeeCard: EmployeeCode}[who.Means]
	if !special {
		item = LTPersonalCode
	}
	return Value{item, who.Person[item]}
}

// IsForeign reports whether the person's other codes must come from the migration register.
func (who Identity) IsForeign() bool { return foreign(who.Means, Policy{}) }

// HasOneRole reports whether the way of signing in has settled the role.
func (who Identity) HasOneRole() bool {
	return who.Company != nil || who.Means == EmployeeCard || who.IsRestored()
}

// MayTake reports whether a restored session's one role could be of that kind.
func (who Identity) MayTake(kind RoleKind) bool {
	return who.OnlyRole == "" || strings.HasPrefix(who.OnlyRole, string(kind))
}

// IsRestored reports whether a trusted system, not a provider, vouches that the person is here.
// Such a session must leave nothing that outlasts it.
func (who Identity) IsRestored() bool { return who.OnlyRole != "" }

// SpeaksForSelf reports whether the session may see the person's own affairs.
func (who Identity) SpeaksForSelf() bool { return who.MayTake(Self) }

// Source is the provider's own message, as far as its signature covers it.
type Source struct {
	Type       string      `json:"type"`
	Parameters []Parameter `json:"parameters"`
}

// The types of Source.
const (
	SourceBanklink = "BANKLINK"
	SourceSAML     = "SAML"
)

// Parameter is one field of a Source.
type Parameter struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}
