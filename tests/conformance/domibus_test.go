package conformance

import (
	"bytes"
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	pluginEnvelopes = "oots/domibus/envelopes/"
	// inParentheses has them around the base64 of its PDF, by its sender's mistake.
	inParentheses = "reponse.soumission.xml"
)

func ootsFiles(t *testing.T, patterns ...string) (paths []string) {
	for _, pattern := range patterns {
		found, err := filepath.Glob(filepath.Join(rig.ConformancePath(t, "oots"), pattern))
		require.NoError(t, err)
		require.NotEmpty(t, found, pattern)
		paths = append(paths, found...)
	}
	return paths
}

// replaying is a client whose gateway answers with a captured envelope.
func replaying(t *testing.T, status int, name string) domibus.Client {
	reply := rig.Conformance(t, pluginEnvelopes+name)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = w.Write(reply)
	}))
	t.Cleanup(server.Close)
	return domibus.Client{URL: server.URL}
}

// requireHeaderOf compares what we read with what patterns find in the file.
func requireHeaderOf(t *testing.T, raw []byte, m ebms.Message) {
	all := func(pattern string) (found []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(raw, -1) {
			found = append(found, string(match[1]))
		}
		return found
	}
	one := func(pattern string) string { return strings.Join(all(pattern), "") }
	property := func(name string) ebms.Party {
		return ebms.Party{ID: one(`name="` + name + `"[^>]*>([^<]+)`), Type: one(`name="` + name + `"\s+type="([^"]+)`)}
	}
	at, err := time.Parse(time.RFC3339, one(`<\w+:Timestamp>([^<]+)`))
	require.NoError(t, err)
	ids, types := all(`<\w+:PartyId[^>]*>([^<]+)`), all(`<\w+:PartyId\s+type="([^"]+)`)
	require.Equal(t, ebms.Header{
		MessageID: one(`<\w+:MessageId>([^<]+)`), Time: at, Conversation: one(`<\w+:ConversationId>([^<]+)`), Action: ebms.Action(one(`<\w+:Action>([^<]+)`)),
		From: ebms.Party{ID: ids[0], Type: types[0]}, To: ebms.Party{ID: ids[1], Type: types[1]},
		Sender: property("originalSender"), Recipient: property("finalRecipient"),
		Exchange: property("ExchangeId").ID, Specification: property("SpecificationId").ID,
	}, m.Header)
	hrefs, mediaTypes := all(`PartInfo href="([^"]+)`), all(`name="MimeType"[^>]*>([^<]+)`)
	require.Len(t, m.Parts, len(hrefs))
	for i, p := range m.Parts {
		require.Equal(t, []string{hrefs[i], mediaTypes[i]}, []string{p.ID, p.MediaType})
	}
}

func TestOtherStatesHeaders(t *testing.T) {
	for _, path := range ootsFiles(t, "samples/*/*_HRe*", "samples/*/*entete*", "samples/*/edm/*[Hh]eader*") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			root, err := xmldoc.Parse(rig.Read(t, path), xmldoc.Options{})
			require.NoError(t, err)
			m, findings := ebms.Read(root)
			require.Zero(t, findings)
			requireHeaderOf(t, rig.Read(t, path), m)
			report, err := check.File(path, check.Options{})
			require.NoError(t, err)
			require.Equal(t, "ebMS header", report.Kind)
			require.Empty(t, report.Faults)
		})
	}
}

func TestMessagesInRealEnvelopes(t *testing.T) {
	value := regexp.MustCompile(`<payload [^>]*>\s*<value>([^<]*)`)
	for _, path := range ootsFiles(t, "domibus/envelopes/captured-5.2/[re]*", "domibus/envelopes/client-requests/*.soumission.xml") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			raw := rig.Read(t, path)
			e, err := domibus.Open(bytes.NewReader(raw), -1, 0)
			require.NoError(t, err)
			m, err := e.Message()
			requireHeaderOf(t, raw, m)
			if filepath.Base(path) == inParentheses {
				require.EqualError(t, err, "part 2: its value is not base64")
				return
			}
			require.NoError(t, err)
			for i, match := range value.FindAllSubmatch(raw, -1) {
				require.Equal(t, strings.Join(strings.Fields(string(match[1])), ""), base64.StdEncoding.EncodeToString(m.Parts[i].Data))
			}
		})
	}
}

func TestRealRepliesOfDomibus(t *testing.T) {
	ctx := t.Context()
	ids, err := replaying(t, 200, "captured-5.2/listeMessagesEnAttente.xml").Pending(ctx)
	require.NoError(t, err)
	require.Equal(t, []string{"45fa5345-5a18-4691-945f-531f9568729f@oots.eu"}, ids)
	ids, err = replaying(t, 200, "captured-5.2/listeMessagesEnAttente.vide.xml").Pending(ctx)
	require.NoError(t, err)
	require.Empty(t, ids)

	m, err := replaying(t, 200, "captured-5.2/reponseAvecPieceJointe.xml").Retrieve(ctx, "any")
	require.NoError(t, err)
	pdf, _ := m.Part("cid:802edbd4-fdfb-4345-84bd-0b7f17549075@pdf.oots.fr")
	require.True(t, bytes.HasPrefix(pdf.Data, []byte("%PDF")))

	require.NoError(t, replaying(t, 200, "captured-5.2/soumissionMessage.xml").Submit(ctx, m))
	var fault *domibus.Fault
	require.ErrorAs(t, replaying(t, 500, "faults-and-push/submit-fault-unknown-party.xml").Submit(ctx, m), &fault)
	require.Equal(t, "EBMS:0003", fault.Code)
	require.Contains(t, fault.Message, "AP_ZZ_99")
	require.True(t, fault.Permanent())

	cause, err := replaying(t, 200, "faults-and-push/getMessageErrors-response.xml").Cause(ctx, "any")
	require.NoError(t, err)
	require.Regexp(t, "^EBMS_0003: Sender party could not be found.*AP_FR_01", cause)

	push, err := domibus.ReadPush(rig.Conformance(t, pluginEnvelopes+"faults-and-push/push-messageStatusChange.xml"))
	require.NoError(t, err)
	require.Equal(t, domibus.Push{Kind: domibus.Sent, MessageIDs: []string{"8a1c0e3f-7b2d-4c6e-9f10-2d3e4f5a6b7c@oots.eu"}}, push)
}

func TestCheckTakesPluginEnvelopes(t *testing.T) {
	for _, path := range ootsFiles(t, "domibus/envelopes/*/*.xml") {
		report, err := check.File(path, check.Options{})
		require.NoError(t, err)
		require.Contains(t, report.Kind, "Domibus", path)
		require.Equal(t, filepath.Base(path) == inParentheses, len(report.Faults) > 0, "%s: %v", path, report.Faults)
	}

	capture := rig.Conformance(t, pluginEnvelopes+"captured-5.2/requete.xml")
	for _, c := range []struct{ sample, action, fault string }{
		{"v1.2-captured-2026/FRBE-TC06-01_EvReq2.xml", "ExecuteQueryRequest", "^$"},
		{"v1.2-captured-2026/FRBE-TC06-01_EvReq2.xml", "ExceptionResponse", "must be ExecuteQueryRequest"},
		{"v1.2-derived/invalid-request-no-PossibilityForPreview.xml", "ExecuteQueryRequest", "PossibilityForPreview"},
	} {
		value := base64.StdEncoding.AppendEncode([]byte("<value>"), rig.Conformance(t, "oots/samples/"+c.sample))
		envelope := regexp.MustCompile("<value>[^<]*").ReplaceAllLiteral(bytes.Replace(capture, []byte("ExecuteQueryRequest"), []byte(c.action), 1), value)
		for _, saved := range [][]byte{envelope, append([]byte("\ufeff\r\n"), envelope...), asUTF16(t, envelope)} {
			report, err := check.File(rig.Write(t, "envelope.xml", saved), check.Options{})
			require.NoError(t, err)
			require.Equal(t, "evidence request in a Domibus envelope", report.Kind)
			require.Regexp(t, c.fault, strings.Join(report.Faults, "\n"))
		}
	}
}

func asUTF16(t *testing.T, text []byte) []byte {
	encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)
	require.NoError(t, err)
	return encoded
}
