package signin

import "slices"

// Withheld is an item that a service asked for, and the setting of its entry that keeps it back.
// It follows from the rules alone, and says nothing of what is known about the person.
type Withheld struct {
	Item    Item   `json:"item"`
	Setting string `json:"setting"`
}

// Withheld lists what the service's settings keep back from a sign-in whose role has been chosen.
func (p Policy) Withheld(t Ticket) (list []Withheld) {
	r, means, kind := t.Request, t.Identity.Means, t.Role.Kind
	asked := r.Items()
	flattened := p
	flattened.FlatCompanyData = p.FlatCompanyData || p.NeedsFlatCompanyData(r)
	for set, c := range flattened.columnsOf(kind) {
		modes, section := []Modes{p.Subject, p.Proxy}[set], []string{"release.subject.", "release.proxy."}[set]
		for _, row := range releaseTable {
			cell, name := row.cells[c], c.name(row.item)
			if !slices.Contains(asked, name) || cell.when == nil || !cell.when(means, Policy{Means: AllMeans}) {
				continue
			}
			if c == flatCompany && !p.FlatCompanyData && row.cells[company].when == nil {
				list = append(list, Withheld{name, "flat_company_data"})
			}
			if !cell.when(means, p) {
				list = append(list, Withheld{name, "providers"})
			}
			if cell.mode && !modes.allow(row.item, r) {
				list = append(list, Withheld{name, section + string(row.item)})
			}
		}
	}
	for _, name := range asked {
		if setting := flattened.closedRole(r, name); setting != "" {
			list = append(list, Withheld{name, setting})
		}
	}
	if r.OpenID != nil && r.OpenID.Source {
		list = append(list, p.WithheldSource(t.Attempt, means, kind)...)
	}
	return list
}

// closedRole names the setting to change, if the item is sent only in roles that the request allows and the service does not.
func (p Policy) closedRole(r Request, name Item) (setting string) {
	for _, kind := range []RoleKind{ForChild, AsEmployee, ForCompany, Self} {
		switch target := (Role{Kind: kind}).Target(); {
		case !p.MaySend(kind, name) || r.Target != "" && r.Target != target:
		case !p.Wants(r, target):
			setting = "targets"
		case kind == ForChild && !p.Children:
			setting = "children"
		default:
			return ""
		}
	}
	return setting
}

// MaySend reports whether the release table has an item, of either party, in that role.
func (p Policy) MaySend(kind RoleKind, name Item) bool {
	for _, c := range p.columnsOf(kind) {
		for _, row := range releaseTable {
			if row.cells[c].when != nil && c.name(row.item) == name {
				return true
			}
		}
	}
	return false
}

// NeedsFlatCompanyData reports whether a request looks for a company's representative in the subject's sets.
// It does not if it asks for them as the proxy, and takes citizens too: then the subject's items are meant for those.
func (p Policy) NeedsFlatCompanyData(r Request) bool {
	personal := func(item Item) bool {
		return Policy{FlatCompanyData: true}.MaySend(ForCompany, item) && !Policy{}.MaySend(ForCompany, item)
	}
	return p.Wants(r, Business) && slices.ContainsFunc(r.Subject, personal) &&
		(!slices.ContainsFunc(r.Proxy, personal) || !p.Wants(r, Citizen))
}

// WithheldSource names the setting, if any, that keeps back the provider's own message.
func (p Policy) WithheldSource(attempt Attempt, means Means, kind RoleKind) []Withheld {
	switch {
	case kind == AsEmployee || means != Bank && means != SignatureProvider: // no setting would send one
	case p.WithholdSourceData:
		return []Withheld{{SourceData, "withhold_source_data"}}
	case attempt.Provider == BySession && !p.SessionSourceData:
		return []Withheld{{SourceData, "session_source_data"}}
	}
	return nil
}
