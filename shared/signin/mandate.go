package signin

import "time"

// Mandate lets a person act for a company. It is suspended while the company register does not list its grantor.
type Mandate struct {
	ID                       string
	CompanyCode, CompanyName string
	Holder                   PersonalCode
	// HolderName is the grantor's own note of who the holder is.
	HolderName string
	// Service is the one pid that it covers. It is empty in a general mandate.
	Service string
	// From and Until are the first and last day in Vilnius, written 2006-01-02.
	From, Until string
	// Grantor is the head who granted it or last confirmed it. It is empty in an old mandate whose
	// grantor the audit trail no longer knows, which is suspended too.
	Grantor PersonalCode
	// Author is the grantor's sign-in. A service's minimum applies to its level too.
	Author Author
}

// Role returns the role that the mandate gives at a service on a day, if any.
func (m Mandate) Role(service string, least Assurance, today time.Time) (Role, bool) {
	day := today.Format(time.DateOnly)
	role := CompanyRole(m.CompanyCode, m.CompanyName, ByGeneralMandate)
	if m.Service != "" {
		role = CompanyRole(m.CompanyCode, m.CompanyName, ByServiceMandate)
		role.Service = m.Service
	}
	role.Mandate = m.ID
	return role, m.From <= day && day <= m.Until && (m.Service == "" || m.Service == service) && m.Author.Assurance.Meets(least)
}

// GrantedBy returns the mandate as a head's own, ending no later than lastDay. Nobody can grant
// or confirm their own mandate: it would outlast them as the head.
func (m Mandate) GrantedBy(head Identity, lastDay string) (Mandate, bool) {
	m.Grantor, m.Author, m.Until = PersonalCode(head.Person[LTPersonalCode]), head.Author(), min(m.Until, lastDay)
	return m, m.Grantor != m.Holder
}

// Every page that offers a role reads all of a person's mandates, and nobody can decline one.
const (
	maxMandatesOfCompany = 1000
	maxMandatesToHolder  = 20
)

// FitsAmong reports whether there is room for the mandate among those that have not ended.
func (m Mandate) FitsAmong(live []Mandate) bool {
	var ofCompany, toHolder int
	for _, other := range live {
		if other.CompanyCode == m.CompanyCode && other.ID != m.ID {
			if ofCompany++; other.Holder == m.Holder {
				toHolder++
			}
		}
	}
	return ofCompany < maxMandatesOfCompany && toHolder < maxMandatesToHolder
}
