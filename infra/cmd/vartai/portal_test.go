package main

import (
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAnOperatorsDayWithTheManualsPortal(t *testing.T) {
	example := string(regexp.MustCompile("(?s)## Portals\n.*?```yaml\n(.*?)```").FindSubmatch(rig.Read(t, rig.Root("docs/reference/catalogue.md")))[1])
	t.Chdir(t.TempDir())
	t.Setenv(string(topology.Database), "sqlite:portal.db")
	vartai(t, 0, "migrate")
	apply := func(status int, changes ...string) string {
		write(t, "portal.yaml", strings.NewReplacer(changes...).Replace(example))
		return vartai(t, status, "apply", "portal.yaml")
	}
	faults := apply(1, "code: T2", "code: T9", "[https://admissions.example]", "[https://admissions.example/back]", "/requirements/", "/")
	for _, field := range []string{"procedures[0].code", "callback_origins[0]", "procedures[0].requirements[0].id"} {
		require.Contains(t, faults, "portals[0]."+field)
	}
	require.Contains(t, apply(1, "transformations: []", "transformations: [none]"), `"none" is not among the transformations`)
	require.Contains(t, apply(0), "portals/admissions: added")
	store, err := allstores.Open("sqlite:portal.db")
	require.NoError(t, err)
	defer store.Close()

	key := strings.Fields(vartai(t, 0, "portal", "new-key", "admissions"))[3]
	stored, err := store.PortalKey(t.Context(), "admissions")
	require.NoError(t, err)
	require.True(t, stored.Is(key))
	require.Contains(t, vartai(t, 1, "portal", "new-key", "nobody"), "not in the catalogue")
	require.Contains(t, vartai(t, 1, "portal", "link", "admissions", "master"), `no procedure "master"`)

	link := func(action string) string {
		return path.Base(strings.TrimSpace(vartai(t, 0, "portal", action, "admissions", "bachelor")))
	}
	follow := func(link string) error { _, _, err := store.SERLink(t.Context(), link); return err }
	first := link("link")
	require.Equal(t, first, link("link"))
	require.NoError(t, follow(first))
	second := link("new-link")
	require.NoError(t, follow(second))
	require.ErrorIs(t, follow(first), catalogue.ErrUnknown)
	require.Equal(t, []string{"PORTAL_API_KEY admissions"}, auditedAs(t, store, "portal new-key"))
	require.Equal(t, []string{"SER_LINK admissions/bachelor"}, auditedAs(t, store, "portal new-link"))

	vartai(t, 0, "export", "out")
	require.Equal(t, "0 added, 0 changed, 2 unchanged.\n", vartai(t, 0, "apply", "out"))
	require.NotRegexp(t, key+"|"+second, string(rig.Read(t, "out/portals.yaml")))

	for _, off := range [][]string{{" ser:", " #"}, {"state: enabled", "state: disabled"}, {"state: enabled", "state: archived"}} {
		apply(0, off...)
		require.ErrorIs(t, follow(second), catalogue.ErrUnknown, off)
	}
	require.Contains(t, apply(0), "stays archived")
}
