package openid

import (
	"maps"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	// SourceScope asks for the provider's own message, as includeSourceData does.
	SourceScope = "source_data"
	// actorPrefix turns a scope to the person who acts for the subject.
	actorPrefix = "act."
)

var names = []signin.Item{signin.FirstName, signin.LastName}

// groups are the scopes of several items. Each claim's name is also a scope, for that item alone.
var groups = map[string][]signin.Item{
	"profile": append([]signin.Item{
		signin.Birthday, signin.Nationality, signin.CompanyName, signin.CompanyCode, signin.ProxyType, signin.ProxySource,
	}, names...),
	"phone": {signin.Phone},
}

func itemsOf(scope string) []signin.Item {
	for _, claim := range claims {
		if claim.name == scope {
			return []signin.Item{claim.item}
		}
	}
	return groups[scope]
}

// Wanted is what a request's scopes ask for.
type Wanted struct {
	// Scopes are those that are known, each once.
	Scopes         []string
	Subject, Proxy []signin.Item
	Source         bool
}

// ReadScopes ignores a scope that it does not know, as the standard asks.
func ReadScopes(scopes []string) (w Wanted) {
	for _, scope := range scopes {
		name, ofActor := strings.CutPrefix(scope, actorPrefix)
		items := itemsOf(name)
		switch {
		case slices.Contains(w.Scopes, scope) || items == nil && scope != "openid" && scope != SourceScope:
			continue
		case scope == SourceScope:
			w.Source = true
		case ofActor:
			w.Proxy = append(w.Proxy, items...)
		case scope == "profile": // a stock client must learn whom it is talking to, in any role
			w.Subject, w.Proxy = append(w.Subject, items...), append(w.Proxy, names...)
		default:
			w.Subject = append(w.Subject, items...)
		}
		w.Scopes = append(w.Scopes, scope)
	}
	return w
}

// ScopeNames lists every scope, for the discovery document.
func ScopeNames() []string {
	own := slices.Sorted(maps.Keys(groups))
	for _, claim := range claims {
		own = append(own, claim.name)
	}
	all := append([]string{"openid", SourceScope}, own...)
	for _, scope := range own {
		all = append(all, actorPrefix+scope)
	}
	return all
}
