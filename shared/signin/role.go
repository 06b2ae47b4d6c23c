package signin

import (
	"maps"
	"time"
)

// RoleKind is for whom a person acts.
type RoleKind string

// The kinds of role.
const (
	Self       RoleKind = "self"
	AsEmployee RoleKind = "employee"
	ForCompany RoleKind = "company"
	ForChild   RoleKind = "child"
)

// Role is a capacity in which a person can use a service.
type Role struct {
	Kind RoleKind `json:"kind"`
	// Subject is the employment, company or child. It is empty for Self.
	Subject Facts `json:"subject,omitempty"`
	// Mandate is the id of the one that the role rests on. Service is set if it is for one service.
	Mandate string `json:"mandate,omitempty"`
	Service string `json:"service,omitempty"`
}

// Target returns the target that a service must accept for the role.
func (r Role) Target() Target {
	return map[RoleKind]Target{Self: Citizen, ForChild: Citizen, ForCompany: Business, AsEmployee: Employee}[r.Kind]
}

// Code returns the code by which the role's subject is known.
func (r Role) Code() Value {
	item := map[RoleKind]Item{ForChild: LTPersonalCode, ForCompany: CompanyCode, AsEmployee: EmployeeCode}[r.Kind]
	return Value{item, r.Subject[item]}
}

// Key tells a role from the person's others.
func (r Role) Key() string {
	key := string(r.Kind)
	for _, part := range []string{r.Code().Text, r.Service} {
		if part != "" {
			key += ":" + part
		}
	}
	return key
}

// Basis is why a person may act for another: the values of proxyType and proxySource.
type Basis struct {
	Type   string `json:"type"`
	Source string `json:"source"`
}

// The bases.
var (
	ByCompanyRegister    = Basis{"legal", "JAR"}
	ByBankAccount        = Basis{"external", "BANKLINK"}
	ByGeneralMandate     = Basis{"generic", "VIISP"}
	ByServiceMandate     = Basis{"service", "VIISP"}
	ByTestAccount        = Basis{"service", "USERNAME_PASSWORD"}
	ByPopulationRegister = Basis{"legal", "GR"}
)

// Basis returns what the role rests on.
func (r Role) Basis() Basis { return Basis{r.Subject[ProxyType], r.Subject[ProxySource]} }

func represent(kind RoleKind, subject Facts, basis Basis) Role {
	subject = maps.Clone(subject)
	subject[ProxyType], subject[ProxySource] = basis.Type, basis.Source
	return Role{Kind: kind, Subject: subject}
}

// CompanyRole returns the role of acting for a company.
func CompanyRole(code, name string, basis Basis) Role {
	return represent(ForCompany, Facts{CompanyCode: code, CompanyName: name}, basis)
}

// EmployeeRole returns the role of a public employee. The institution's name is for the person's eyes only.
func EmployeeRole(code, institution string) Role {
	return Role{Kind: AsEmployee, Subject: Facts{EmployeeCode: code, CompanyName: institution}}
}

// ChildRole returns the role of acting for a child, if the child is still a minor on that day.
func ChildRole(code PersonalCode, firstName, lastName string, today time.Time) (Role, bool) {
	born, known := code.Birthday()
	minor := known && today.Format(time.DateOnly) < born.AddDate(18, 0, 0).Format(time.DateOnly)
	return represent(ForChild, Resident(code, firstName, lastName), ByPopulationRegister), minor
}

// Confirmation is what the company register said of someone who came through a company's bank account.
type Confirmation int

// The register's answers.
const (
	NotAsked Confirmation = iota
	Confirmed
	NotConfirmed
	Unreachable
)

// AccountBasis judges a company's bank account. checkAll is the platform's setting, and known
// says whether the platform has seen the company before.
func AccountBasis(answer Confirmation, checkAll, known bool) (Basis, error) {
	switch {
	case answer == Confirmed:
		return ByCompanyRegister, nil
	case checkAll && answer == NotConfirmed:
		return Basis{}, ErrNotARepresentative
	case checkAll && !known:
		return Basis{}, ErrRegisterDown
	}
	return ByBankAccount, nil
}
