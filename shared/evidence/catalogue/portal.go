package catalogue

import (
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Portal is an institution's system that asks other states for evidence.
type Portal struct {
	// ID is also its user name in the API.
	ID          string    `json:"id"`
	Name        lang.Text `json:"name"`
	Description lang.Text `json:"description,omitzero"`
	Institution string    `json:"institution"`
	State       State     `json:"state"`
	// DisabledByInstitution is true if its own administrators switched it off, and so may switch it on again.
	DisabledByInstitution bool `json:"disabled_by_institution,omitempty"`
	// SignIn makes everyone sign in here, whatever the portal says of them.
	SignIn bool `json:"sign_in,omitempty"`
	// CallbackOrigins, if any, are the only ones to which a person is sent back.
	CallbackOrigins []string    `json:"callback_origins,omitempty"`
	Procedures      []Procedure `json:"procedures,omitempty"`
}

// Procedure is a service for which a portal needs evidence.
type Procedure struct {
	ID string `json:"id"`
	// Code is the Single Digital Gateway's, such as T2.
	Code         string        `json:"code"`
	Name         lang.Text     `json:"name"`
	Description  lang.Text     `json:"description,omitzero"`
	Requirements []Requirement `json:"requirements"`
	// SER, if set, lets people come by a static link, and keeps what they fetch for the institution's staff.
	SER *SER `json:"ser,omitempty"`
}

// SER is simplified evidence retrieval.
type SER struct {
	// ReturnURL is offered when the person has finished.
	ReturnURL string `json:"return_url,omitempty"`
}

// Requirement is something that a procedure needs proven.
type Requirement struct {
	// ID is its address in the Semantic Repository.
	ID   string    `json:"id"`
	Name lang.Text `json:"name"`
	// Transformations are run on each document that is in their input's format.
	Transformations []string `json:"transformations,omitempty"`
}

// Procedure finds a procedure by its id.
func (p Portal) Procedure(id string) (Procedure, bool) {
	if i := slices.IndexFunc(p.Procedures, func(one Procedure) bool { return one.ID == id }); i >= 0 {
		return p.Procedures[i], true
	}
	return Procedure{}, false
}

// Needs reports whether any of the portal's procedures has a requirement.
func (p Portal) Needs(requirement string) bool {
	return slices.ContainsFunc(p.Procedures, func(one Procedure) bool { _, found := one.Requirement(requirement); return found })
}

// Requirement finds a requirement by its id.
func (p Procedure) Requirement(id string) (Requirement, bool) {
	if i := slices.IndexFunc(p.Requirements, func(one Requirement) bool { return one.ID == id }); i >= 0 {
		return p.Requirements[i], true
	}
	return Requirement{}, false
}

// Requester is a portal with its institution.
type Requester struct {
	Portal      Portal      `json:"portal"`
	Institution Institution `json:"institution"`
}
