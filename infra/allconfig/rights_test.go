package allconfig_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
)

func TestTheProductionExample(t *testing.T) {
	example, err := os.ReadFile("../../terraform/examples/production/config.yaml")
	require.NoError(t, err)
	c, err := allconfig.Load(config.Strict, configtest.Write(t, strings.ReplaceAll(string(example), "2026.crt", "own.crt")))
	require.NoError(t, err)
	require.True(t, c.Admin.SecondApproval)
}

func TestFaultsInTheSettingsOfRights(t *testing.T) {
	service := func(settings string) string {
		return strings.Replace(configtest.Sound, "pid: P1", "pid: P1\n    "+settings, 1)
	}
	for want, text := range map[string]string{
		"restore_to: needs restore_url":         service("restore_to: [profile]"),
		`restore_to[1]: "record" is not`:        service("restore_url: https://s.example/\n    restore_to: [P1, record]"),
		`own_pages.assurance: "High" is not`:    configtest.Sound + "own_pages: {assurance: High}",
		"lifetimes.mandate: must be 24h":        configtest.Sound + "lifetimes: {mandate: 1h}",
		"sms.countries[0]: must be a country's": configtest.Sound + `sms: {url: "https://s.example/", countries: [LT]}`,
		"sms.countries[1]: must be a country's": configtest.Sound + `sms: {url: "https://s.example/", countries: ["+1", "+3706"]}`,
	} {
		_, err := allconfig.Load(config.Strict, configtest.Write(t, text))
		require.ErrorContains(t, err, want)
	}
}

func TestWhereATrustedSystemMayLead(t *testing.T) {
	for list, want := range map[string][]bool{"": {true, true, true, true}, "restore_to: []": {true, true, false, false}, "restore_to: [profile]": {true, true, true, false}} {
		c, err := allconfig.Load(config.Strict, configtest.Write(t, strings.Replace(configtest.Sound, "pid: P1", "pid: P1\n    restore_url: https://s.example/\n    "+list, 1)))
		require.NoError(t, err)
		require.Equal(t, want, []bool{c.MayLead("P1", ""), c.MayLead("P1", "P1"), c.MayLead("P1", "/portal/profile"), c.MayLead("P1", "P2")}, list)
		require.False(t, c.MayLead("a system that has left the config", ""))
	}
}

func TestCallingCodes(t *testing.T) {
	for number, want := range map[string]string{
		"+37060000000": "+370", "+12025550100": "+1", "+79000000000": "+7", "+447700900000": "+44", "+48600000000": "+48",
		"+35840000000": "+358", "+420600000000": "+420", "+8821000000": "+882", "+972500000000": "+972", "37060000000": "",
	} {
		require.Equal(t, want, config.CallingCode(number))
	}
}
