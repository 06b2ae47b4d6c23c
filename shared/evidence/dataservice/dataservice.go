// Package dataservice asks a register for the data behind evidence, by the contract in openapi.yaml.
package dataservice

import "github.com/vartai-gateway/vartai/shared/platform/lang"

// Subject is a person or a company.
type Subject struct {
	PersonalCode string `json:"personal_code,omitempty"`
	EIDASCode    string `json:"eidas_code,omitempty"`
	FirstName    string `json:"first_name,omitempty"`
	LastName     string `json:"last_name,omitempty"`
	Birthday     string `json:"birthday,omitempty"`
	CompanyCode  string `json:"company_code,omitempty"`
	CompanyName  string `json:"company_name,omitempty"`
}

// Question asks for a subject's records.
type Question struct {
	Subject Subject `json:"subject"`
	// List asks only which records there are, with no content.
	List bool `json:"list,omitempty"`
	// Records are the ids of those that the person chose from the list.
	Records []string `json:"records,omitempty"`
	// Parameter is what the person typed.
	Parameter string `json:"parameter,omitempty"`
}

// Record is the data of one document.
type Record struct {
	ID    string    `json:"id"`
	Title lang.Text `json:"title"`
	// Subject is whom the register takes it to be about. A person always has their personal code here, if they have one.
	Subject Subject `json:"subject"`
	// The days are written 2006-01-02. The validity has both or neither.
	Issued     string `json:"issued,omitempty"`
	ValidFrom  string `json:"valid_from,omitempty"`
	ValidUntil string `json:"valid_until,omitempty"`

	Content Content `json:"content,omitempty"`
}
