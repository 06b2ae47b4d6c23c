package evidence_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence"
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

func FuzzAllows(f *testing.F) {
	terms := evidence.Terms{LinkBase: "https://vartai.example"}
	// These read an address as a browser would, with no help from net/url.
	parts, ours := regexp.MustCompile(`^(?i:https)://([^/\\?#]+)([^?#]*)`), regexp.MustCompile(`(?i)^vartai\.example(:(0*443)?)?$`)
	f.Add("https://portal.example/back?a=b#c")
	f.Add("https://VARTAI.example:443/public/preview/a")
	f.Fuzz(func(t *testing.T, address string) {
		if !terms.Allows(address, false) {
			require.False(t, terms.Allows(address, true))
			return
		}
		found := parts.FindStringSubmatch(address)
		require.NotNil(t, found)
		require.NotContains(t, found[1], "@")
		if ours.MatchString(found[1]) {
			require.Regexp(t, `^/(sandbox|public/preview|public/service-request)/[\w/-]*$`, found[2])
		}
	})
}
