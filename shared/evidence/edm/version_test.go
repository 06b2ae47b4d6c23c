package edm_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/edm/edmtest"
)

var versions = []edm.Version{"oots-edm:v1.0", "oots-edm:v1.1", edm.Current, edm.V2}

func TestChoose(t *testing.T) {
	for want, declared := range map[edm.Version][]edm.Version{
		edm.Current:     {edm.V2, edm.Current, "oots-edm:v1.0"},
		edm.V2:          {"oots-edm:v3.0", "oots-edm:v1.1", edm.V2},
		"oots-edm:v1.1": {"oots-edm:v1.0", "oots-edm:v1.1"},
		"":              {"oots-edm:v3.0", ""},
	} {
		got, found := edm.Choose(declared)
		require.Equal(t, want, got)
		require.Equal(t, want != "", found)
		require.Equal(t, want == edm.V2, got.ReturnsByMessage())
	}
}

func TestEachBrokenRuleOf2IsNamed(t *testing.T) {
	const png = "<sdg:Format>image/png</sdg:Format>"
	requireFindings(t, edmtest.MessagesV2(), []change{
		{"request", `name="ReturnLocation"`, `name="Back"`, "the slot ReturnLocation is missing", ""},
		{"request", `name="PreviewLocation"`, `name="Away"`, "the slot PreviewLocation is missing", ""},
		{"request", "https://portal.example", "javascript://portal.example", "https address", ""},
		{"request", "https://portal.example", "http://127.0.0.1:8080", "", "except in a sandbox"},
		{"request", ` id="urn`, ` xml:lang="LT" id="urn`, "xml:lang is not part of this version", ""},
		{"request", "</sdg:ConformsTo>", "</sdg:ConformsTo><sdg:Transformation>https://sr.oots.tech.ec.europa.eu/t</sdg:Transformation>", "Transformation: is not part of this version", ""},
		{"request", ">Annex<", ">MainEvidence<", "is not one of", ""},
		{"request", png, png + png, "", ""},
		{"request", png, strings.Repeat(png, 99), "past the limit of 100 formats", ""},
		{"request", "birth-1.0.0", strings.Repeat("x", 2000), "past the limit of 2000 characters", ""},
		{"request", "</sdg:Title>", "</sdg:Title>,", "", "no comma"},
		{"request", "</sdg:Title>", "</sdg:Title>;", "holds text", ""},
		{"first-request", ">T1<", ">Z9<", `"Z9" is not a known procedure`, ""},
		{"first-request", "v2.0", "v1.2", "xsi:type must be InternationalStringValueType", ""},
		{"preview", `name="PreviewLocation"`, `name="PreviewMethod"`, `Slot["PreviewMethod"]: is not part of this version`, "severity should be"},
		{"response", "rim:RegistryPackageType", "rim:ExtrinsicObjectType", "xsi:type must be RegistryPackageType", ""},
		{"response", "classification:edm", "classification:eb", "exactly one Classification", ""},
		{"response", `"MainEvidence"`, `"Main"`, "classificationNode must be", ""},
		{"response", `"Annex"`, `"MainEvidence"`, "IsAbout is missing", ""},
		{"response", "AssociationType:Annex", "AssociationType:Translation", "sourceObject must be", ""},
		{"response", "AssociationType:Annex", "AssociationType:RelatedTo", "needs an association of the type Annex", ""},
		{"response", `targetObject="urn:uuid:5`, `targetObject="urn:uuid:6`, "targetObject must be a MainEvidence of this package", ""},
	})
}

func TestOneValueIsValidInEveryVersion(t *testing.T) {
	for _, messages := range []map[string]edm.Message{edmtest.Messages(), edmtest.MessagesV2()} {
		for name, m := range messages {
			if request, ok := m.(edm.Request); ok {
				request.ReturnLocation = "https://portal.example/"
				m = request
			}
			for _, v := range versions {
				_, findings := edm.Read([]byte(written(edmtest.In(v, m))))
				require.Zero(t, findings, "%s in %s", name, v)
			}
		}
	}
}

func TestNoDocumentIsLostOrMisplaced(t *testing.T) {
	whole := edmtest.MessagesV2()["response"].(edm.Response)
	ids := regexp.MustCompile(` id="[^"]*"`)
	rapid.Check(t, func(t *rapid.T) {
		m := whole
		m.Version = rapid.SampledFrom(versions).Draw(t, "version")
		m.Evidence = rapid.Permutation(whole.Evidence).Draw(t, "documents")
		want := map[string]string{}
		for i, e := range m.Evidence {
			if want[e.Payload] = ""; e.Role != edm.Main {
				m.Evidence[i].BelongsTo = rapid.SampledFrom([]string{whole.Evidence[0].ObjectID, whole.Evidence[3].ObjectID}).Draw(t, "main")
			}
			if m.Version == edm.V2 {
				want[e.Payload] = string(e.Role) + m.Evidence[i].BelongsTo
			}
		}
		text := written(m)
		require.Equal(t, text, written(m))
		all := ids.FindAllString(text, -1)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(all))), len(all), "no id is used twice")

		read, findings := edm.Read([]byte(text))
		require.Zero(t, findings)
		got := map[string]string{}
		for _, e := range read.(edm.Response).Evidence {
			got[e.Payload] += string(e.Role) + e.BelongsTo
		}
		require.Equal(t, want, got)
	})
}
