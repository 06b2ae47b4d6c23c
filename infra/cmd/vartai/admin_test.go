package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestTheFirstAdministrator(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv(string(topology.Database), "sqlite:first.db")
	vartai(t, 0, "migrate")
	require.Regexp(t, "(?s)--personal-code.*--first-name.*--email", vartai(t, 1, "admin", "create"))
	create := []string{"admin", "create", "--personal-code", rig.NewPersonalCode(), "--first-name", "Ūla", "--last-name", "Bandymaitė", "--email", "ula@vartai.example"}
	require.Contains(t, vartai(t, 0, create...), "has every internal right")
	require.Contains(t, vartai(t, 1, create...), "another administrator has that personal code")
}
