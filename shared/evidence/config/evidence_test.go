package evidenceconfig_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/platform/config"
)

func TestOnlyAListedOriginIsADataService(t *testing.T) {
	for _, origin := range []string{"https://registers.example", "https://registers.example/"} {
		e := evidenceconfig.Evidence{DataServiceOrigins: []string{origin}}
		for address, want := range map[string]bool{
			"https://registers.example":                true,
			"https://registers.example/births?v=1":     true,
			"https://registers.example.other.example/": false,
			"https://registers.example@other.example/": false,
			"https://registers.example:8443/":          false,
			"http://registers.example/":                false,
			"":                                         false,
		} {
			require.Equal(t, want, e.IsDataService(address), address)
		}
	}
}

func read(mode config.Mode, file string) (*evidenceconfig.Config, error) {
	c := evidenceconfig.Of(config.Load(mode, file))
	return c, c.Err()
}
