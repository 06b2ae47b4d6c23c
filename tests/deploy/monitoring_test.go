//go:build deploy

package deploy

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAlertsFireAndHaveRunbooks(t *testing.T) {
	rig.Run(t, rig.Cache("bin/promtool"), "test", "rules", rig.Root("terraform/monitoring/alerts.test.yaml"))
	alerts := regexp.MustCompile(`alert: (\w+)`).FindAllStringSubmatch(string(rig.Read(t, rig.Root("terraform/monitoring/alerts.yaml"))), -1)
	require.NotEmpty(t, alerts)
	for _, alert := range alerts {
		require.Contains(t, string(rig.Read(t, rig.Root("docs/runbooks.md"))), "\n## "+alert[1]+"\n")
	}
}

func TestDashboardQueriesParse(t *testing.T) {
	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	require.NoError(t, json.Unmarshal(rig.Read(t, rig.Root("terraform/monitoring/dashboard.json")), &dashboard))
	require.NotEmpty(t, dashboard.Panels)
	rules := "groups:\n- name: dashboard\n  rules:\n"
	for i, panel := range dashboard.Panels {
		rules += fmt.Sprintf("  - {record: panel%d, expr: %q}\n", i, strings.ReplaceAll(panel.Targets[0].Expr, "$__rate_interval", "5m"))
	}
	rig.Run(t, rig.Cache("bin/promtool"), "check", "rules", rig.Write(t, "rules.yaml", []byte(rules)))
}
