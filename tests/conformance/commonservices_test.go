package conformance

import (
	"bytes"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/files"
	cs "github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/yamlfile"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	signedReplies = "common-services/v2-captured-signed-2026/"
	tddExamples   = "samples/v1.0-tdd-examples/"
)

func matching(t *testing.T, pattern string, count int) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(rig.ConformancePath(t, "oots"), pattern))
	require.NoError(t, err)
	require.Len(t, paths, count, pattern)
	return paths
}

// readReply reads the one file that matches.
func readReply[T any](t *testing.T, read func([]byte) (T, error), pattern string) T {
	t.Helper()
	found, err := read(rig.Read(t, matching(t, pattern, 1)[0]))
	require.NoError(t, err, pattern)
	return found
}

func TestTheCommissionsSignatures(t *testing.T) {
	verifier := func(environment, signer string, year int) cs.Verifier {
		roots, err := keys.ParseIssuers(rig.Conformance(t, "oots/common-services/trust/services_communs_"+environment+".pem"))
		require.NoError(t, err)
		return cs.Verifier{Authorities: roots, Signers: []string{signer}, Now: func() time.Time { return time.Date(year, 9, 1, 0, 0, 0, 0, time.UTC) }}
	}
	const signer = "EC-OOTS-CS-ACC"
	v := verifier("acc", signer, 2026)
	changed := func(raw []byte, at int) []byte {
		raw = bytes.Clone(raw)
		raw[at] ^= 1
		return raw
	}
	for _, path := range matching(t, signedReplies+"*.xml", 7) {
		body, header := rig.Read(t, path), http.Header{}
		for line := range strings.Lines(string(rig.Read(t, strings.TrimSuffix(path, "xml")+"headers"))) {
			name, value, _ := strings.Cut(line, ":")
			header.Set(name, strings.TrimSpace(value))
		}
		with := func(name, value string) http.Header {
			other := header.Clone()
			other.Set(name, value)
			return other
		}
		require.NoError(t, v.Verify(header, body), path)

		other, jws := changed(body, len(body)/2), []byte(header.Get(cs.SignatureHeader))
		require.ErrorContains(t, v.Verify(header, other), "digest")
		require.ErrorContains(t, v.Verify(with("Digest", cs.Digest(other)), other), "does not verify")
		require.ErrorContains(t, v.Verify(with("Digest", string(changed([]byte(header.Get("Digest")), 20))), body), "digest")
		for _, at := range []int{40, len(jws) / 2, len(jws) - 40, len(jws) - 1} {
			require.ErrorContains(t, v.Verify(with(cs.SignatureHeader, string(changed(jws, at))), body), "signature")
		}
		require.ErrorContains(t, verifier("prod", signer, 2026).Verify(header, body), "unknown authority")
		require.ErrorContains(t, verifier("acc", "Another system", 2026).Verify(header, body), "not among the signers")
		require.ErrorContains(t, verifier("acc", signer, 2028).Verify(header, body), "expired")
	}
}

func TestTheBrokersRequirements(t *testing.T) {
	for pattern, want := range map[string]string{
		tddExamples + "eb/4.2*Birth*":            "Proof of Birth [R1][DE]",
		tddExamples + "eb/4.2*Secondary*":        "Proof of Secondary Education Completion [T2][DE] [T2][DE]",
		tddExamples + "eb/4.2*Social*":           "payment of social contributions for employees [X6][DE]",
		signedReplies + "eb_requirements_fr.xml": "(TEST) Test Requirement [00][FR]",
	} {
		found := readReply(t, cs.ReadRequirements, pattern)
		require.Len(t, found, 1)
		got := found[0].Names[0].Value
		for _, p := range found[0].Procedures {
			got += fmt.Sprintf(" %v%v", p.Codes, p.Countries)
		}
		require.True(t, strings.HasSuffix(got, want), got)
	}
	require.Nil(t, readReply(t, cs.ReadRequirements, signedReplies+"eb_requirements_vides.xml"))

	all, procedures := readReply(t, cs.ReadRequirements, signedReplies+"eb_requirements_catalogue.xml"), 0
	for _, r := range all {
		procedures += len(r.Procedures)
	}
	require.Equal(t, []int{53, 687}, []int{len(all), procedures})
}

func TestTheBrokersEvidenceTypes(t *testing.T) {
	// Each is the start of its list's id, its countries and the end of its title.
	for pattern, want := range map[string][]string{
		tddExamples + "eb/4.3*Birth*":  {"970918e4 [DE] Birth"},
		tddExamples + "eb/4.3*Social*": {"1048dfb0 [DE] contributions"},
		tddExamples + "eb/4.3*Secondary*": {
			"48ab0f96 [DE] Evidence", "48ab0f96 [DE] qualification", "48ab0f96 [DE] sciences", "c5d3e4e2 [DE] examination", "c5d3e4e2 [DE] experience",
		},
		tddExamples + "eb/4.4*Social*":             nil,
		signedReplies + "eb_evidence_types_fi.xml": {"8dc10828 [FI] FI"},
		signedReplies + "eb_evidence_types_fr.xml": {"91ecb80f [FR] Type"},
	} {
		var got []string
		for _, kind := range readReply(t, cs.ReadEvidenceTypes, pattern) {
			words := strings.Fields(kind.Titles[0].Value)
			got = append(got, fmt.Sprintf("%.8s %v %s", kind.List, kind.Countries, words[len(words)-1]))
			require.Contains(t, kind.Classification, "/evidencetypeclassifications/"+kind.Countries[0]+"/")
		}
		require.Equal(t, want, got, pattern)
	}
	for pattern, want := range map[string]cs.Refusal{"eb/4.4*Birth*": "EB:ERR:0003", "eb/4.4*Secondary*": "EB:ERR:0004"} {
		_, err := cs.ReadEvidenceTypes(rig.Read(t, matching(t, tddExamples+pattern, 1)[0]))
		require.ErrorIs(t, err, want)
	}
}

func TestTheDirectorysServices(t *testing.T) {
	schools := []string{"487fdfdc 11-IntermediaryPlatform-58 11-SchoolAuthority-67 High", "487fdfdc 02-IntermediaryPlatform-90 02-SchoolAuthority-34 High"}
	for pattern, want := range map[string][]string{
		"4.3*Simple-Flow.xml": schools, "4.3*Secondary*": schools,
		"4.3*Certificate.xml": {"2af27699 8889909098 DE73524311 High", "2af27699 8889909099 02-CivilRegistration-66 High"},
		"4.3*Social*":         {"6ee853e4 150483782 991-DebekaHealthInsurance-98 Substantial", "6ee853e4 093869170 991-TechnikerHealthInsurance-43 Substantial"},
		"4.4.1*Secondary*":    nil, "4.4.1*Social*": nil,
	} {
		var got []string
		for _, s := range readReply(t, cs.ReadDataServices, tddExamples+"dsd/"+pattern).Services {
			got = append(got, fmt.Sprintf("%.8s %s %s %s", s.TypeID, s.AccessPoint.Value, s.Provider.ID.Value, s.Assurance))
			require.Equal(t, []edm.Version{"oots-edm:v1.0"}, s.Versions)
			require.Len(t, s.Distributions, 3)
		}
		require.Equal(t, want, got, pattern)
	}
	_, err := cs.ReadDataServices(rig.Read(t, matching(t, tddExamples+"dsd/4.4.1*Birth*", 1)[0]))
	require.ErrorIs(t, err, cs.Refusal("DSD:ERR:0003"))
	require.Zero(t, readReply(t, cs.ReadDataServices, signedReplies+"dsd_aucun_service_fr.xml"))

	const scheme = "urn:oasis:names:tc:ebcore:partyid-type:unregistered:FI"
	finnish := readReply(t, cs.ReadDataServices, signedReplies+"dsd_data_services_fi.xml").Services[0]
	require.Equal(t, edm.Identifier{Scheme: scheme, Value: "AP_FI_03"}, finnish.AccessPoint)
	require.Equal(t, []edm.Version{edm.V2}, finnish.Versions)
	require.Equal(t, []edm.Distribution{{Format: "application/pdf", Languages: []string{"EN"}}}, finnish.Distributions)
	require.Equal(t, edm.Agent{
		ID: edm.Identifier{Scheme: scheme, Value: "FIKEHA02"}, Names: []edm.Text{{Language: "EN", Value: "Keha v. 2.0"}}, Address: edm.Address{Country: "FI"}, Role: edm.Provider,
	}, finnish.Provider)
}

func TestTheDirectorysQuestions(t *testing.T) {
	for name, want := range map[string]string{"Birth": "2af27699 b07146b6 codelist LAU", "Secondary": "487fdfdc 12c58ee8 codelist NUTS1", "Social": "6ee853e4 1a56b43f codelist"} {
		q := readReply(t, cs.ReadDataServices, tddExamples+"dsd/4.4.3*"+name+"*").Questions
		require.Len(t, q.Classifications, 1)
		got := fmt.Sprintf("%.8s %.8s %s", q.TypeID, q.Classifications[0].ID.Value, q.Classifications[0].Type)
		if q.Region != nil {
			got += " " + q.Region.Level
		}
		require.Equal(t, want, got)
	}
}

func TestTheOfficialCodeLists(t *testing.T) {
	paths := matching(t, "codelists/*/*.gc", 15)
	set, err := files.Read(yamlfile.Disk{}, "", filepath.Dir(paths[0]), filepath.Dir(paths[14]))
	require.NoError(t, err)
	lists, codes := map[string]catalogue.Classifier{}, 0
	for _, c := range set.Classifiers {
		lists[c.ID], codes = c, codes+len(c.Values)
	}
	require.Equal(t, []int{15, 3177}, []int{len(lists), codes})
	require.Equal(t, "Vilniaus apskritis", lists["nutscodes"].Values["LT011"].LT)
	require.Equal(t, "Albania", lists["countryidentificationcode-2-3"].Values["AL"].EN)
	require.Equal(t, "Intermediary Platform", lists["agentclassification-codelist"].Values["IP"].EN)
	require.Equal(t, "Requesting proof of residence", lists["procedures-codelist"].Values["S1"].EN)
	require.Equal(t, "https://sr.oots.tech.europa.eu/codelists/procedures", lists["procedures-codelist"].Source)

	report, err := check.File(paths[14], check.Options{})
	require.NoError(t, err)
	require.Equal(t, &check.Report{Kind: "catalogue"}, report)
	report, err = check.File(rig.Write(t, "cut.GC", rig.Read(t, paths[14])[:900]), check.Options{})
	require.NoError(t, err)
	require.Len(t, report.Faults, 1)
	require.Contains(t, report.Faults[0], "cut.GC")
}
