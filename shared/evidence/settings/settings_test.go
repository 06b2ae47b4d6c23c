package settings_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/settings"
	"github.com/vartai-gateway/vartai/shared/platform/config"
)

func TestCheck(t *testing.T) {
	c := evidenceconfig.Of(config.Defaults())
	c.Evidence = &evidenceconfig.Evidence{}
	for _, bad := range [][2]string{
		{"preview", "0"}, {"preview", "1441"}, {"preview", "1,5"}, {"audit_identity", "364"}, {"file", "1"},
		{"support_email", "nobody"}, {"support_email", "no-mail-server@example.org"},
	} {
		_, problems := settings.Check(c, map[string]string{bad[0]: bad[1]})
		require.Equal(t, bad[:1], slices.Collect(maps.Keys(problems)), bad[1])
	}

	form := map[string]string{}
	for _, d := range settings.Definitions {
		form[d.Key] = d.Text(settings.Defaults(c))
	}
	form["file"] = " 02 "
	overrides, problems := settings.Check(c, form)
	require.Empty(t, problems)
	require.Equal(t, map[string]string{"file": "2"}, overrides)
	require.EqualValues(t, 48, settings.Resolve(c, overrides).File.Hours())

	c.Lifetimes.EvidenceDelivery *= 3
	require.Greater(t, settings.Resolve(c, overrides).File, c.Lifetimes.LongestExchange(), "after the config has changed")

	c.Mail = &config.Mail{}
	require.Equal(t, "help@intranet", settings.Resolve(c, map[string]string{"support_email": "help@intranet"}).SupportEmail)
}
