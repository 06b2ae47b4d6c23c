package admin

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	portal "github.com/vartai-gateway/vartai/functions/admin"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func pathOf(route console.Route, of *tenant) string {
	path := strings.TrimSuffix(route.Path, "{$}")
	for _, name := range route.Wildcards() {
		path = console.At(path, of.value(name))
	}
	return path
}

func try(t *testing.T, a *rig.Admin, route console.Route, of *tenant) *rig.Admin {
	request, err := http.NewRequestWithContext(t.Context(), route.Method, of.URL+pathOf(route, of), nil)
	require.NoError(t, err)
	a.Page, err = a.Client.Load(request)
	require.NoError(t, err)
	return a
}

// UC-ADM-AUTH-01, and the rights of every other use case.
func TestEveryRouteIsGuarded(t *testing.T) {
	p := start(t)
	routes, err := portal.Routes(t.Context(), p.Runtime.Env)
	require.NoError(t, err)
	ours, theirs := newTenant(p, "ours", "Savoji"), newTenant(p, "theirs", "Svetimoji")
	routes = slices.DeleteFunc(routes, func(r console.Route) bool {
		require.Equal(t, strings.HasPrefix(r.Path, console.SignInPath), r.Open, r.Path)
		pathOf(r, ours)
		pathOf(r, theirs)
		return r.Open
	})
	require.NotEmpty(t, routes)

	t.Run("anonymously", func(t *testing.T) {
		nobody := &rig.Admin{Browser: p.Browser()}
		for _, route := range routes {
			if try(t, nobody, route, ours); route.Method == http.MethodGet {
				require.Equal(t, console.SignInPath, nobody.URL.Path, route)
			} else {
				require.Equal(t, "session_ended", nobody.Problem(), route)
			}
		}
	})

	t.Run("with every right but its own", func(t *testing.T) {
		hired := map[string]*rig.Admin{}
		for _, route := range routes {
			for institution, kind := range map[string]staff.Kind{"": staff.Internal, ours.id: staff.External} {
				others := slices.DeleteFunc(kind.Rights(), func(r staff.Right) bool {
					return staff.Administrator{Institution: institution, Rights: []staff.Right{r}}.May(route.Rights...)
				})
				if len(others) == 0 {
					continue
				}
				key := fmt.Sprint(others)
				if hired[key] == nil {
					hired[key] = p.For(t).SignedIn(institution, others...)
				}
				require.Equal(t, "right_lacking", try(t, hired[key], route, ours).Problem(), route)
			}
		}
		for _, a := range hired {
			require.Equal(t, audit.Failed, a.LastAudited().Status)
		}
	})

	t.Run("from another institution", func(t *testing.T) {
		outsider := p.For(t).SignedIn(ours.id)
		for _, route := range routes {
			if !outsider.Who.May(route.Rights...) {
				continue
			}
			if len(route.Wildcards()) > 0 {
				require.Equal(t, "not_found", try(t, outsider, route, theirs).Problem(), route)
			}
			if route.Method != http.MethodGet {
				continue
			}
			require.NotContains(t, []string{"not_found", "right_lacking", "internal"}, try(t, outsider, route, ours).Problem(), route)
			for _, query := range []string{"", "?institution=theirs", "?export=csv", "?export=csv&institution=theirs"} {
				require.NotContains(t, outsider.Go(pathOf(route, ours)+query).Source, theirs.marker, route)
			}
		}
		require.Contains(t, p.For(t).SignedIn("").Go("/admin/users?export=csv").Source, theirs.marker, "the marker would show")
	})
}
