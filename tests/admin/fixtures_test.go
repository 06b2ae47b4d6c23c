// Package admin tries the administration portal from outside, use case by use case.
package admin

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// fixtures make, for each wildcard of any route, a thing of the tenant's that it can name.
// Whatever a list would show of the thing must hold the tenant's marker.
var fixtures = map[string]func(*tenant) string{
	"institution": func(of *tenant) string { return of.id },
	"user":        func(of *tenant) string { return of.Hire(of.marker, of.id).ID },
	"retrieval":   monitoredRetrieval,
	"process":     monitoredRetrieval,
	"portal":      portalFixture,
	"procedure":   func(*tenant) string { return sandbox.Procedures[0].ID },
	// No external administrator has a right to these.
	"provision": internalOnly, "record": internalOnly, "job": internalOnly, "payment": internalOnly, "stray": internalOnly,
	"dataservice": internalOnly, "classifier": internalOnly, "transformation": internalOnly, "evidencetype": internalOnly, "trial": internalOnly,
}

// tenant is an institution with its fixtures.
type tenant struct {
	*rig.Platform
	id, marker string
	made       map[string]string
	// value returns a wildcard's fixture, which is made once.
	value func(wildcard string) string
}

func newTenant(p *rig.Platform, id, marker string) *tenant {
	of := &tenant{Platform: p, id: id, marker: marker, made: map[string]string{}}
	of.value = func(wildcard string) string {
		require.Contains(p.T, fixtures, wildcard, "a route's wildcard has no fixture")
		if of.made[wildcard] == "" {
			of.made[wildcard] = fixtures[wildcard](of)
		}
		return of.made[wildcard]
	}
	of.apply(catalogue.Institution{ID: id, Code: "300000001", Name: lang.Text{LT: marker, EN: marker}})
	return of
}

func (of *tenant) apply(entries ...catalogue.Entry) {
	_, err := of.SQL().ApplyCatalogue(of.T.Context(), catalogue.Of(entries...), "test", of.Now())
	require.NoError(of.T, err)
}

func start(t *testing.T) *rig.Platform {
	return rig.Start(t, rig.Options{Config: "limits: {browser_requests_per_minute: 100000}"})
}
