package conformance

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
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
		require.NoError(t, findings.Invalid(), path)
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

func readSound[M edm.Message](t *testing.T, raw []byte) M {
	t.Helper()
	m, findings := edm.Read(raw)
	require.NoError(t, findings.Invalid())
	require.IsType(t, *new(M), m)
	return m.(M)
}

func instant(t *testing.T, text string) time.Time {
	at, err := time.Parse(time.RFC3339, text)
	require.NoError(t, err)
	return at
}

func TestTheValuesInBelgianAndPolishReplies(t *testing.T) {
	captured := func(name string) []byte { return rig.Conformance(t, "oots/samples/v1.2-captured-2026/"+name+".xml") }

	response := readSound[edm.Response](t, captured("FRBE-TC06-01_EvRes2"))
	require.Equal(t, "urn:uuid:5f95c051-5322-4abd-8525-5092504de262", response.RequestID)
	require.Len(t, response.Evidence, 1)
	e := response.Evidence[0]
	require.Equal(t, []string{"cid:7eec0aad-b467-43fb-8de1-14cffb28559b@oots.bosa.fgov.be", "TestCertificate"}, []string{e.Payload, e.Title})
	require.Equal(t, &edm.Person{FamilyName: "Oots", GivenName: "France", Born: "1996-06-01"}, e.About.Natural)
	require.Equal(t, []edm.Date{"2026-11-23", "2026-11-28"}, []edm.Date{e.ValidFrom, e.ValidUntil})
	require.Contains(t, e.Type.Titles, edm.Text{Language: "DE", Value: "Prüfzertifikat"})

	empty := readSound[edm.Response](t, captured("FRBE-TC08-01_EvRes2"))
	require.Equal(t, "urn:uuid:9d4fac56-c9f0-48e0-83be-3b47ff998f65", empty.RequestID)
	require.Empty(t, empty.Evidence)
	require.Zero(t, empty.Available)

	invitation := readSound[edm.Failure](t, captured("FRBE-TC06-01_EvRes1")).Exceptions[0]
	require.Equal(t, edm.NotAuthorized, invitation.Code)
	require.Equal(t, "GET", invitation.PreviewMethod)

	for name, want := range map[string]edm.Exception{
		"FRPL-TC13-01_EvRes2": {Code: edm.AuthenticationFailed, Detail: "Natural person identifier invalid.", Time: instant(t, "2026-11-25T10:55:27.843Z")},
		"FRPL-TC18-01_EvRes2": {Code: edm.NotFound, Detail: "Evidence not found", Time: instant(t, "2026-11-25T13:29:09.704Z")},
	} {
		failure := readSound[edm.Failure](t, captured(name))
		require.Equal(t, []edm.Exception{want}, failure.Exceptions)
		require.Equal(t, []string{"100", "PL"}, []string{failure.Provider.ID.Value, failure.Provider.Address.Country})
	}
}

// frenchMessages returns every 2.0 body, loose or in an envelope, by its folder and name.
func frenchMessages(t *testing.T) map[string][]byte {
	all, payload := map[string][]byte{}, regexp.MustCompile(`<payload [^>]*>\s*<value>([^<]*)`)
	for _, path := range ootsFiles(t, "samples/v2.0-france/*.xml", "domibus/envelopes/captured-5.2/[re]*", "domibus/envelopes/client-requests/*.soumission.xml") {
		name, raw := filepath.Base(filepath.Dir(path))+"/"+strings.TrimSuffix(filepath.Base(path), ".xml"), rig.Read(t, path)
		if match := payload.FindSubmatch(raw); match != nil {
			var err error
			raw, err = base64.StdEncoding.DecodeString(strings.TrimSpace(string(match[1])))
			require.NoError(t, err, name)
		}
		if !strings.HasSuffix(name, ".entete") {
			all[name] = raw
		}
	}
	require.Len(t, all, 15)
	return all
}

func TestWhatFranceSentIn2(t *testing.T) {
	all := frenchMessages(t)
	const repository, asked = "https://sr.oots.tech.ec.europa.eu/", "urn:uuid:4ffb5281-179d-4578-adf2-39fd13ccc797"
	birth := edm.EvidenceType{
		Classification: repository + "evidencetypeclassifications/DE/ca8afed6-2dc0-422a-a931-d21c3d8d370e",
		Titles:         []edm.Text{{Language: "EN", Value: "Certificate of Birth"}},
	}

	request := readSound[edm.Request](t, all["v2.0-france/requete"])
	require.Equal(t, edm.V2, request.Version)
	require.Equal(t, []string{"T3", "EN", "DE73524311", birth.Classification}, []string{request.Procedure, request.Language, request.Provider.ID.Value, request.Type.Classification})
	require.Equal(t, []edm.Distribution{{Format: "application/pdf"}}, request.Distributions())
	require.Equal(t, []bool{false, true}, []bool{request.PreviewPossible, request.ExplicitRequest})
	require.Equal(t, &edm.Person{Assurance: "High", EIDAS: "FR/DE/123123123", FamilyName: "Dupont", GivenName: "Jean", Born: "1992-10-22"}, request.Subject.Natural)

	response := readSound[edm.Response](t, all["v2.0-france/reponse"]) //nolint:misspell // French
	require.Equal(t, asked, response.RequestID)
	require.Equal(t, []edm.Evidence{{
		ObjectID: "urn:uuid:1a2b3c4d-0000-4000-8000-000000000017", ID: "1a2b3c4d-0000-4000-8000-000000000018",
		Payload: "cid:1a2b3c4d-0000-4000-8000-000000000003@pdf.oots.fr", Title: "Evidence", Role: edm.Main,
		About: edm.Party{Natural: &edm.Person{EIDAS: "FR/DE/123123123", FamilyName: "Dupont", GivenName: "Jean", Born: "1992-10-22"}},
		Issuer: edm.Agent{
			ID:    edm.Identifier{Scheme: "urn:cef.eu:names:identifier:EAS:0009", Value: "00000000000001"},
			Names: []edm.Text{{Language: "FR", Value: "Direction interministérielle du numérique"}},
		},
		Type: birth, Issued: "1970-03-03", Distribution: edm.Distribution{Format: "application/pdf"},
	}}, response.Evidence)

	for name, code := range map[string]edm.Code{
		"erreur": edm.NotFound, "erreurCapaciteNonSupportee": edm.Unsupported, "erreurExpiration": edm.TimedOut, "erreurRequeteInvalide": edm.InvalidRequest,
	} {
		failure := readSound[edm.Failure](t, all["v2.0-france/"+name])
		require.Equal(t, asked, failure.RequestID)
		require.Equal(t, []edm.Exception{{Code: code, Time: instant(t, "2026-08-06T10:00:00Z")}}, failure.Exceptions)
	}

	request, response = readSound[edm.Request](t, all["captured-5.2/requete"]), readSound[edm.Response](t, all["captured-5.2/reponseAvecPieceJointe"])
	require.Equal(t, []string{"00", "", response.RequestID}, []string{request.Procedure, request.Language, request.ID})
	require.Equal(t, "cid:802edbd4-fdfb-4345-84bd-0b7f17549075@pdf.oots.fr", response.Evidence[0].Payload)
	request, refusal := readSound[edm.Request](t, all["captured-5.2/requete.demarcheInconnue"]), readSound[edm.Failure](t, all["captured-5.2/erreurObjetIntrouvable"])
	require.Equal(t, []string{"T3", refusal.RequestID}, []string{request.Procedure, request.ID})
	require.Equal(t, edm.NotFound, refusal.Exceptions[0].Code)
}

// outline lists every element with its attributes and text. It passes over what has no meaning: prefixes,
// the order of slots, the spelling of a time, and the ids that a writer makes up for its packaging.
func outline(el *etree.Element, path string) []string {
	path += "/{" + el.NamespaceURI() + "}" + el.Tag
	madeUp := el.Tag == "Classification" || el.SelectAttrValue("xsi:type", "") == "rim:RegistryPackageType"
	var attributes []string
	for _, a := range el.Attr {
		if a.Key == "id" && madeUp {
			a.Value = "any"
		}
		if a.Space != "xmlns" && a.Key != "xmlns" {
			attributes = append(attributes, a.FullKey()+"="+a.Value)
		}
	}
	slices.Sort(attributes)
	text := strings.TrimSpace(el.Text())
	if at, err := time.Parse(time.RFC3339, text); err == nil {
		text = at.String()
	}
	lines, children := []string{fmt.Sprint(path, attributes, text)}, el.ChildElements()
	slots := children[:len(el.SelectElements("Slot"))]
	slices.SortFunc(slots, func(a, b *etree.Element) int {
		return strings.Compare(a.SelectAttrValue("name", ""), b.SelectAttrValue("name", ""))
	})
	for _, child := range children {
		lines = append(lines, outline(child, path)...)
	}
	return lines
}

func TestRewritingFrancesMessagesLosesAndAddsNothing(t *testing.T) {
	for name, raw := range frenchMessages(t) {
		m, findings := edm.Read(raw)
		require.NoError(t, findings.Invalid(), name)
		if bytes.Contains(raw, []byte("</sdg:Title>,")) {
			require.ErrorContains(t, findings.Tolerated, "no comma", name)
		} else {
			require.NoError(t, findings.Tolerated, name)
		}
		theirs, ours := etree.NewDocument(), etree.NewDocument()
		require.NoError(t, theirs.ReadFromBytes(raw))
		require.NoError(t, ours.ReadFromBytes(xmldoc.Write(m.Element())))
		require.Equal(t, outline(theirs.Root(), ""), outline(ours.Root(), ""), name)
	}
}
