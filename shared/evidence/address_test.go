package evidence_test

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWhereAnOutsiderMaySendABrowser(t *testing.T) {
	for address, want := range map[string][2]bool{ // by GET, and by POST
		"https://portal.example/back?a=1":                      {true, true},
		"https://vartai.example:8443/portal/mandates":          {true, true},
		"https://vartai.example/public/preview/ABC":            {true, false},
		"https://vartai.example/public/service-request/a-1":    {true, false},
		"https://vartai.example/portal/mandates?holder=1":      {},
		"https://VARTAI.example:0443/portal/mandates":          {},
		"https://ｖartai.example/portal/mandates":               {},
		"https://vartai.example/public/preview/ABC/decision":   {},
		"https://vartai.example/sandbox/../portal/mandates":    {},
		"https://vartai.example/sandbox/%2e%2e/portal/profile": {},
		`https://vartai.example/sandbox/..\portal/profile`:     {},
		"http://portal.example/back":                           {},
		"javascript:alert(1)":                                  {},
	} {
		require.Equal(t, want, [2]bool{terms.Allows(address, false), terms.Allows(address, true)}, address)
	}
}
