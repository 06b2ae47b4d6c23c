package release

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// linked has the modules that each function's binary may hold, beside the platform. Payments and
// evidence would be allowed sign-in, and evidence needs it for who a person is.
var linked = map[string]string{
	"gateway":           "",
	"ticket-issue":      "signin",
	"provider-callback": "signin",
	"data-pickup":       "signin",
	"sso-restore":       "signin",
	"openid":            "signin",
	"payment":           "payment",
	"evidence":          "evidence signin",
	// These show several modules: the first in a person's record.
	"sign-in":      "evidence payment signin",
	"housekeeping": "evidence payment signin staff",
	"admin":        "evidence payment signin staff",
}

func TestEachFunctionLinksOnlyItsModules(t *testing.T) {
	const project = "github.com/vartai-gateway/vartai/"
	listing := rig.Run(t, "go", "list", "-C", rig.Root(), "-f", "{{.ImportPath}} {{join .Deps \" \"}}", "./functions/...")
	for _, f := range topology.Functions {
		_, rest, found := strings.Cut("\n"+listing, "\n"+project+"functions/"+f.Name+"/cmd ")
		require.True(t, found, f.Name)
		packages, _, _ := strings.Cut(rest, "\n")
		modules := map[string]bool{}
		for name := range strings.FieldsSeq(packages) {
			path, ours := strings.CutPrefix(name, project)
			switch parts := strings.Split(path, "/"); {
			case !ours || parts[0] == "events":
			case parts[0] == "shared":
				modules[parts[1]] = true
			default:
				assert.True(t, strings.HasPrefix(path+"/", "functions/"+f.Name+"/"), "%s links %s", f.Name, path)
			}
		}
		delete(modules, "platform")
		want, named := linked[f.Name]
		if !named {
			family, _, _ := strings.Cut(f.Name, "-")
			want = linked[family]
		}
		assert.Equal(t, want, strings.Join(slices.Sorted(maps.Keys(modules)), " "), f.Name)
	}
}
