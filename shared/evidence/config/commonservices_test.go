package evidenceconfig_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
)

func TestCommonServicesFaults(t *testing.T) {
	for section, faults := range map[string][]string{
		`{cache: 1h}`:                           {"evidence_broker: is required", "data_service_directory: is required", "authorities: needs", "signers: needs"},
		`{environment: test, resolver: dns}`:    {"environment: ", "resolver: must be a host and a port"},
		`{evidence_broker: "http://a.example"}`: {"evidence_broker: must be https"},
		`{accept_version: "2.0"}`:               {"accept_version: must be a version"},
	} {
		_, err := read(config.Strict, configtest.Write(t, configtest.Sound+"evidence: {common_services: "+section+"}"))
		for _, fault := range faults {
			require.ErrorContains(t, err, "evidence.common_services."+fault)
		}
	}
}
