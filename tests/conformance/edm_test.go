package conformance

import (
	"bytes"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/wire/edm"
	"github.com/vartai-gateway/vartai/shared/wire/xmldoc"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// edmSamples returns the paths of the 1.x messages, without their ebMS headers.
func edmSamples(t *testing.T) (paths []string) {
	for _, pattern := range []string{"v1.0-tdd-examples/edm/*.xml", "v1.2-*/*.xml"} {
		found, err := filepath.Glob(rig.ConformancePath(t, "oots/samples/"+pattern))
		require.NoError(t, err)
		for _, path := range found {
			if !bytes.Contains(rig.Read(t, path), []byte("UserMessage")) {
				paths = append(paths, path)
			}
		}
	}
	require.Len(t, paths, 26)
	return paths
}

func TestOtherStatesEvidenceMessages(t *testing.T) {
	reasons := map[string]string{
		"invalid-error-unknown-code.xml":               `code "EDM:ERR:0099" is not one of`,
		"invalid-request-http-PreviewLocation.xml":     `Slot["PreviewLocation"]/SlotValue/Value: must be an https address`,
		"invalid-request-id-not-urn-uuid.xml":          "id must be urn:uuid:",
		"invalid-request-no-DateOfBirth.xml":           "DateOfBirth is missing",
		"invalid-request-no-PossibilityForPreview.xml": "the slot PossibilityForPreview is missing",
		"invalid-request-unknown-LoA.xml":              `LevelOfAssurance: "Medium"`,
	}
	for _, path := range edmSamples(t) {
		report, err := check.File(path, check.Options{})
		require.NoError(t, err)
		require.Contains(t, report.Kind, "evidence ")
		if reason, invalid := reasons[filepath.Base(path)]; invalid {
			require.Len(t, report.Faults, 1, path)
			require.Contains(t, report.Faults[0], reason)
			continue
		}
		require.Empty(t, report.Faults, path)
		read, _ := edm.Read(rig.Read(t, path))
		once := xmldoc.Write(read.Element())
		again, findings := edm.Read(once)
		require.NoError(t, findings.Broken, path)
		require.Equal(t, string(once), string(xmldoc.Write(again.Element())), path)
	}
}

func TestWhatBelgiumSent(t *testing.T) {
	m, _ := edm.Read(rig.Conformance(t, "oots/samples/v1.2-captured-2026/FRBE-TC06-01_EvRes2.xml"))
	response := m.(edm.Response)
	require.Equal(t, response.Providers[1], edm.Principal(response.Providers, edm.Provider), "its platform comes first")
	require.Equal(t, edm.Date("2026-11-24"), response.Evidence[0].Issued, "it has a zone")
	require.Equal(t, "application/pdf", response.Evidence[0].Distribution.Format)

	m, _ = edm.Read(rig.Conformance(t, "oots/samples/v1.2-captured-2026/FRBE-TC06-01_EvRes1.xml"))
	second, _ := edm.Read(rig.Conformance(t, "oots/samples/v1.2-captured-2026/FRBE-TC06-01_EvReq2.xml"))
	require.Contains(t, second.(edm.Request).PreviewLocation, "&type=")
	require.Equal(t, m.(edm.Failure).Exceptions[0].PreviewLocation, second.(edm.Request).PreviewLocation)
}
