// Package openid is the identity vocabulary in the words of OpenID Connect: scopes, claims and
// levels of assurance. It decides nothing about what is released. It also sends a browser back to a client.
package openid

import (
	"encoding/json"

	"github.com/vartai-gateway/vartai/shared/signin"
)

// Party is what a service learns about one person or company.
type Party struct {
	Subject string `json:"sub"`

	GivenName    string  `json:"given_name,omitempty"`
	FamilyName   string  `json:"family_name,omitempty"`
	Birthdate    string  `json:"birthdate,omitempty"`
	Nationality  string  `json:"nationality,omitempty"`
	Email        string  `json:"email,omitempty"`
	PhoneNumber  string  `json:"phone_number,omitempty"`
	Address      Address `json:"address,omitempty"`
	Username     string  `json:"preferred_username,omitempty"`
	PersonalCode string  `json:"personal_code,omitempty"`
	ILTUCode     string  `json:"iltu_code,omitempty"`
	EIDASID      string  `json:"eidas_id,omitempty"`
	EmployeeCode string  `json:"employee_code,omitempty"`
	CompanyCode  string  `json:"company_code,omitempty"`
	CompanyName  string  `json:"company_name,omitempty"`
	VartaiID     string  `json:"vartai_id,omitempty"`
	ProxyType    string  `json:"proxy_type,omitempty"`
	ProxySource  string  `json:"proxy_source,omitempty"`

	EmailVerified *bool `json:"email_verified,omitempty"`
	PhoneVerified *bool `json:"phone_number_verified,omitempty"`
}

// Address is one line of text, which the standard wraps in an object.
type Address string

// MarshalJSON implements json.Marshaler.
func (a Address) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[string]string{"formatted": string(a)})
}

// claims gives each item its claim.
var claims = []struct {
	name  string
	item  signin.Item
	field func(*Party) *string
}{
	{"given_name", signin.FirstName, func(p *Party) *string { return &p.GivenName }},
	{"family_name", signin.LastName, func(p *Party) *string { return &p.FamilyName }},
	{"birthdate", signin.Birthday, func(p *Party) *string { return &p.Birthdate }},
	{"nationality", signin.Nationality, func(p *Party) *string { return &p.Nationality }},
	{"email", signin.Email, func(p *Party) *string { return &p.Email }},
	{"phone_number", signin.Phone, func(p *Party) *string { return &p.PhoneNumber }},
	{"address", signin.Address, func(p *Party) *string { return (*string)(&p.Address) }},
	{"preferred_username", signin.Login, func(p *Party) *string { return &p.Username }},
	{"personal_code", signin.LTPersonalCode, func(p *Party) *string { return &p.PersonalCode }},
	{"iltu_code", signin.ILTUCode, func(p *Party) *string { return &p.ILTUCode }},
	{"eidas_id", signin.EIDASCode, func(p *Party) *string { return &p.EIDASID }},
	{"employee_code", signin.EmployeeCode, func(p *Party) *string { return &p.EmployeeCode }},
	{"company_code", signin.CompanyCode, func(p *Party) *string { return &p.CompanyCode }},
	{"company_name", signin.CompanyName, func(p *Party) *string { return &p.CompanyName }},
	{"vartai_id", signin.PlatformID, func(p *Party) *string { return &p.VartaiID }},
	{"proxy_type", signin.ProxyType, func(p *Party) *string { return &p.ProxyType }},
	{"proxy_source", signin.ProxySource, func(p *Party) *string { return &p.ProxySource }},
}

// NewParty writes released values as claims. Where the platform verifies a kind of contact, the
// rules release only verified ones.
func NewParty(subject string, values []signin.Value, verifies signin.Verification) Party {
	party := Party{Subject: subject}
	for _, value := range values {
		for _, claim := range claims {
			if claim.item == value.Item {
				*claim.field(&party) = value.Text
			}
		}
	}
	if party.Email != "" {
		party.EmailVerified = &verifies.Email
	}
	if party.PhoneNumber != "" {
		party.PhoneVerified = &verifies.Phone
	}
	return party
}

// UserInfo is all that a service learns.
type UserInfo struct {
	Party
	Role signin.RoleKind `json:"role"`
	// Actor is the person who acts for a company or a child, as in RFC 8693.
	Actor  *Party         `json:"act,omitempty"`
	Source *signin.Source `json:"source_data,omitempty"`
}

// Token is what ID tokens and logout tokens have in common, but for their subject.
type Token struct {
	Issuer   string `json:"iss"`
	Audience string `json:"aud"`
	IssuedAt int64  `json:"iat"`
	Expires  int64  `json:"exp"`
	Session  string `json:"sid"`
}

// IDToken says who signed in, and how.
type IDToken struct {
	Token
	SignedIn        int64          `json:"auth_time"`
	Nonce           string         `json:"nonce,omitempty"`
	Level           string         `json:"acr"`
	Means           []signin.Means `json:"amr"`
	AccessTokenHash string         `json:"at_hash"`
	UserInfo
}

// LogoutEvent marks a LogoutToken.
const LogoutEvent = "http://schemas.openid.net/event/backchannel-logout"

// LogoutToken says that a session has ended.
type LogoutToken struct {
	Token
	ID      string              `json:"jti"`
	Subject string              `json:"sub"`
	Events  map[string]struct{} `json:"events"`
}

// ClaimNames lists every claim, for the discovery document.
func ClaimNames() []string {
	names := []string{"sub", "sid", "auth_time", "acr", "amr", "role", "act", SourceScope, "email_verified", "phone_number_verified"}
	for _, claim := range claims {
		names = append(names, claim.name)
	}
	return names
}
