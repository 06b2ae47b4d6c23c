// Package signin holds the rules of signing in: who may enter and how, what a service
// learns, and the life of a ticket. It does no I/O.
package signin

import (
	"cmp"
	"strings"
)

// Target is the role in which a person uses a service.
type Target string

// The targets.
const (
	Citizen  Target = "citizen"
	Business Target = "business"
	Employee Target = "provider"
)

// Targets lists every target.
var Targets = []Target{Citizen, Business, Employee}

// Means is a way to prove who one is. VIISP calls it authenticationProvider. Here a provider
// is one party that offers a means: each bank is a provider of Bank.
type Means string

// The means.
const (
	TestPassword      Means = "auth.login.pass" //nolint:gosec // a name, not a credential
	IdentityCard      Means = "auth.lt.identity.card"
	EmployeeCard      Means = "auth.lt.government.employee.card"
	Bank              Means = "auth.lt.bank"
	EIDAS             Means = "auth.eidas"
	SignatureProvider Means = "auth.signatureProvider"
	EResidentCard     Means = "auth.iltu.identity.card"
)

var (
	// AllMeans lists every means that is in use.
	AllMeans = []Means{TestPassword, IdentityCard, EmployeeCard, Bank, EIDAS, SignatureProvider, EResidentCard}
	// NationalMeans always yield a Lithuanian personal code.
	NationalMeans = []Means{IdentityCard, Bank, SignatureProvider}
)

// Item is one fact about a person or a company.
type Item string

// Items that identify; VIISP calls them attributes.
const (
	LTPersonalCode Item = "lt-personal-code"
	ILTUCode       Item = "iltu-personal-code"
	EIDASCode      Item = "eidas-eid"
	CompanyCode    Item = "lt-company-code"
	EmployeeCode   Item = "lt-government-employee-code"
	Login          Item = "login"
)

// Items that describe; VIISP calls them user information.
const (
	PlatformID  Item = "id"
	FirstName   Item = "firstName"
	LastName    Item = "lastName"
	CompanyName Item = "companyName"
	Address     Item = "address"
	Email       Item = "email"
	Phone       Item = "phoneNumber"
	Birthday    Item = "birthday"
	Nationality Item = "nationality"
	ProxyType   Item = "proxyType"
	ProxySource Item = "proxySource"
)

var (
	// Attributes lists the items that identify.
	Attributes = []Item{LTPersonalCode, ILTUCode, EIDASCode, CompanyCode, EmployeeCode, Login}
	// Information lists the items that describe.
	Information = []Item{PlatformID, FirstName, LastName, CompanyName, Address, Email, Phone, Birthday, Nationality, ProxyType, ProxySource}
)

// Facts are the known values of items. A date is written 2006-01-02.
type Facts map[Item]string

// Name returns the name of the company or person.
func (f Facts) Name() string {
	return cmp.Or(f[CompanyName], strings.TrimSpace(f[FirstName]+" "+f[LastName]))
}
