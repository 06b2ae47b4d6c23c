package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAnOperatorsDayWithTheCatalogue(t *testing.T) {
	shipped := rig.Root("catalogue")
	t.Chdir(t.TempDir())
	t.Setenv(string(topology.Database), "sqlite:first.db")
	vartai(t, 0, "migrate")

	require.Equal(t, "The catalogue is sound.\n", vartai(t, 0, "check", shipped))
	require.Contains(t, vartai(t, 0, "check", filepath.Join(shipped, "population.yaml")), `"certificate-lt" is not among the transformations here`)
	require.Contains(t, vartai(t, 1, "apply", shipped), "give --data-services")
	load := []string{"apply", shipped, "--data-services", "https://registers.example"}
	require.Contains(t, vartai(t, 0, append(load, "--dry-run")...), "52 added, 0 changed, 0 unchanged.")
	require.Contains(t, vartai(t, 0, load...), "transformations/certificate-lt: added, version 1\n")
	require.Equal(t, "0 added, 0 changed, 52 unchanged.\n", vartai(t, 0, load...))

	write(t, "off.yaml", `data_services:
  - {id: birth, name: {lt: Gimimas, en: Birth}, url: "https://registers.example/b", format: xml, outage: {until: "2027-01-01T06:00:00+02:00"}}`)
	require.Contains(t, vartai(t, 0, "apply", "off.yaml"), "data_services/birth: changed\n")
	store, err := allstores.Open("sqlite:first.db")
	require.NoError(t, err)
	defer store.Close()
	audited := auditedAs(t, store, "apply")
	require.Len(t, audited, 52+1, "each entry that was written")
	require.Contains(t, audited, "CATALOGUE data_services/birth")
	write(t, "unfit.yaml", "transformations:\n  - {id: certificate-lt, name: Unfit, input: xml}\n")
	require.Contains(t, vartai(t, 1, "apply", "unfit.yaml"), "already stored: evidence_types/birth: distributions[0].format: is application/pdf, but")
	write(t, "agency.yaml", "institutions:\r\n  - id: agency\r\n    name: {lt: A, en: A}\r\n    code: 3\r\n")
	require.Contains(t, vartai(t, 1, "check", "agency.yaml"), "agency.yaml:4: institutions[0].code: is required, and must be 9 digits")
	write(t, "config.yaml", "institutions:\n  - {id: agency, name: {lt: A, en: A}}\nbanks:\n  - {code: '1'}\n")
	require.Contains(t, vartai(t, 1, "check", "config.yaml"), "config is not sound")

	require.Contains(t, vartai(t, 1, "export", "."), "is not empty")
	vartai(t, 0, "export", "out")
	require.Equal(t, "0 added, 0 changed, 52 unchanged.\n", vartai(t, 0, "apply", "out"))
	vartai(t, 0, "migrate", "--database", "sqlite:second.db")
	require.Contains(t, vartai(t, 0, "apply", "out", "--database", "sqlite:second.db"), "52 added")
}
