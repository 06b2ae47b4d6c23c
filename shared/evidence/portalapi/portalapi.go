// Package portalapi is the JSON API through which a portal asks other member states for evidence.
package portalapi

import _ "embed"

// OpenAPI describes the API, and each field of the types here.
//
//go:embed openapi.yaml
var OpenAPI []byte

// Credentials are exchanged for Tokens.
type Credentials struct {
	Username string `json:"username"`
	APIKey   string `json:"apiKey"`
}

// Refresh is exchanged for Tokens, once.
type Refresh struct {
	RefreshToken string `json:"refreshToken"`
}

// Tokens come with their lifetimes, in seconds.
type Tokens struct {
	AccessToken      string `json:"accessToken"`
	ExpiresIn        int    `json:"expiresIn"`
	RefreshToken     string `json:"refreshToken"`
	RefreshExpiresIn int    `json:"refreshExpiresIn"`
	// Error is always null. It is there for clients that look at it before the status.
	Error *string `json:"error"`
}

// Request starts a retrieval.
type Request struct {
	ProcedureID   string `json:"procedureId"`
	RequirementID string `json:"requirementId"`
	// PossibilityForPreview is true if nil.
	PossibilityForPreview *bool `json:"possibilityForPreview,omitempty"`
	// Lang is two letters, by default EN.
	Lang        string  `json:"lang,omitempty"`
	CallbackURL string  `json:"callbackUrl"`
	Subject     Subject `json:"evidenceSubject"`
	// SessionID is the portal's own, and comes back in every answer about this request.
	SessionID string `json:"sessionId,omitempty"`
}

// Subject is whom the evidence is to be about. Beside a LegalPerson, the NaturalPerson acts for it.
type Subject struct {
	NaturalPerson *NaturalPerson `json:"naturalPerson,omitempty"`
	LegalPerson   *LegalPerson   `json:"legalPerson,omitempty"`
}

// NaturalPerson needs the names and the date of birth. One with no EIDASIdentifier has to sign in.
type NaturalPerson struct {
	LevelOfAssurance string      `json:"levelOfAssurance,omitempty"`
	EIDASIdentifier  string      `json:"eidasIdentifier,omitempty"`
	LTPersonalCode   string      `json:"ltPersonalCode,omitempty"`
	ILTUPersonalCode string      `json:"iltuPersonalCode,omitempty"`
	FirstName        string      `json:"firstName"`
	LastName         string      `json:"lastName"`
	DateOfBirth      string      `json:"dateOfBirth"`
	PlaceOfBirth     string      `json:"placeOfBirth,omitempty"`
	Gender           string      `json:"gender,omitempty"`
	CurrentAddress   Address     `json:"currentAddress,omitzero"`
	Attributes       []Attribute `json:"sectorSpecificAttributes,omitempty"`
}

// LegalPerson needs its name, and an EIDASIdentifier or an LTCompanyCode.
type LegalPerson struct {
	LevelOfAssurance  string      `json:"levelOfAssurance,omitempty"`
	EIDASIdentifier   string      `json:"eidasIdentifier,omitempty"`
	LTCompanyCode     string      `json:"ltCompanyCode,omitempty"`
	LegalName         string      `json:"legalName"`
	RegisteredAddress Address     `json:"registeredAddress,omitzero"`
	Attributes        []Attribute `json:"sectorSpecificAttributes,omitempty"`
}

// Address needs its Country. Its fields are in the order of edm.Address.
type Address struct {
	Full     string `json:"fullAddress,omitempty"`
	Number   string `json:"locatorDesignator,omitempty"`
	PostCode string `json:"postCode,omitempty"`
	City     string `json:"postCityName,omitempty"`
	Street   string `json:"thoroughfare,omitempty"`
	Country  string `json:"adminUnitLevel1"`
	Region   string `json:"adminUnitLevel2,omitempty"`
}

// Attribute is a further fact by which a provider may find the subject.
type Attribute struct {
	Name  string `json:"attributeName"`
	URI   string `json:"attributeUri"`
	Value string `json:"attributeValue"`
}

// Initiated answers a Request.
type Initiated struct {
	ID string `json:"evidenceRequestId"`
	// RedirectURL is where to send the person's browser.
	RedirectURL string `json:"redirectUrl"`
	SessionID   string `json:"sessionId,omitempty"`
}

// Country is a state that has evidence for a requirement.
type Country struct {
	Code   string `json:"code"`
	NameEN string `json:"nameEn"`
	NameLT string `json:"nameLT"`
}
