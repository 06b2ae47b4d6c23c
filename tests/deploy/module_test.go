//go:build deploy

package deploy

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

func TestModuleIsFormattedValidAndPassesItsTests(t *testing.T) {
	w := newWorkspace(t, ".")
	w.Env = w.Env[:4]
	w.Run("fmt", "-check", "-recursive", "-diff")
	w.Run("validate")
	require.Regexp(t, `[1-9]\d* passed, 0 failed`, w.Run("test"))
}

func TestKnativeAcceptsTheExamples(t *testing.T) {
	withoutEvidence := slices.DeleteFunc(slices.Clone(topology.Functions), func(f topology.Function) bool { return f.Evidence || f.Admin || f.OpenID })
	for example, functions := range map[string][]topology.Function{"test": withoutEvidence, "production": topology.Functions} {
		w := newWorkspace(t, "examples/"+example)
		w.Run("validate")
		manifests := w.render()
		out, err := kncheck(t, manifests)
		require.NoError(t, err, out)
		require.Equal(t, len(functions), strings.Count(manifests, "\n\"kind\": \"Service\"\n"))
		knative := len(regexp.MustCompile(`(?m)^"apiVersion": "(serving|eventing|sources)\.`).FindAllString(manifests, -1))
		require.Equal(t, fmt.Sprintln(knative, "Knative objects are valid"), out)
	}
}

func TestMistakesInTheModuleAreCaught(t *testing.T) {
	w := newWorkspace(t, "examples/production")
	for _, c := range []struct{ file, right, wrong, want string }{
		{"functions.tf", "timeoutSeconds = 60", "timeoutSecond = 60", `unknown field "timeoutSecond"`},
		{"functions.tf", "timeoutSeconds = 60", "timeoutSeconds = 6000", "timeoutSeconds"},
		{"functions.tf", "dev/min-scale", "dev/minscale", "unknown annotation"},
		{"events.tf", "backoffPolicy ", "backofPolicy ", `unknown field "backofPolicy"`},
		{"events.tf", "var.delivery.backoff_delay", `"1s"`, "ISO 8601"},
		{"functions.json", "*/10 * * * * *", "*/10 61 * * * *", "schedule"},
	} {
		undo := w.edit("terraform/"+c.file, c.right, c.wrong)
		out, err := kncheck(t, w.render())
		require.Error(t, err, c.wrong)
		require.Contains(t, out, c.want)
		undo()
	}
}
