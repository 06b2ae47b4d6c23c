package conformance

import (
	"bufio"
	"bytes"
	"crypto/rsa"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// replay sends a captured request with its own headers and query.
func replay(t *testing.T, p *rig.Platform, client, name string, change func([]byte) []byte) rig.Reply {
	head := bytes.TrimSpace(rig.Conformance(t, "viisp/clients/"+client+"/"+name+".headers.txt"))
	captured, err := http.ReadRequest(bufio.NewReader(bytes.NewReader(append(head, "\r\n\r\n"...))))
	require.NoError(t, err)
	body := rig.Conformance(t, "viisp/clients/"+client+"/"+name+".request.xml")
	require.EqualValues(t, captured.ContentLength, len(body))
	return p.Post(strings.TrimSuffix(topology.SOAPPath+"?"+captured.URL.RawQuery, "?"), captured.Header, change(body))
}

func TestCapturedClients(t *testing.T) {
	p := rig.Start(t, rig.Options{
		Config: `services: [{pid: VSID000000000113, name: {lt: Paslauga}, certificates: [client.crt]}]`,
		Files:  map[string][]byte{"client.crt": rig.Conformance(t, "viisp/clients/client.crt")},
	})
	entries, err := os.ReadDir(rig.ConformancePath(t, "viisp/clients"))
	require.NoError(t, err)
	tried := 0
	for _, entry := range entries {
		if !entry.IsDir() {
			continue
		}
		tried++
		t.Run(entry.Name(), func(t *testing.T) {
			p := p.For(t)
			ticket := replay(t, p, entry.Name(), "init", bytes.Clone).Ticket(t)
			back := p.AtReview(ticket, p.Packet()).Press("decision", "allow").Form("", "")
			require.True(t, strings.HasPrefix(back.Action, "http://127.0.0.1:9/"), back.Action)
			require.NotEmpty(t, back.Fields.Get("customData"))

			_, code := replay(t, p, entry.Name(), "data", bytes.Clone).Fault(t)
			require.Equal(t, "ticket_unknown", code, "the signature passed, and the captured ticket is not ours")
			_, code = replay(t, p, entry.Name(), "data", func(body []byte) []byte {
				return regexp.MustCompile(`ticket>[^<]+</`).ReplaceAll(body, []byte("ticket>"+ticket+"</"))
			}).Fault(t)
			require.Equal(t, "invalid_signature", code)
		})
	}
	require.GreaterOrEqual(t, tried, 5)
}

func TestRealResponses(t *testing.T) {
	pin, err := keys.ParsePinned(rig.Conformance(t, "viisp/samples/real-signer.pub.pem"))
	require.NoError(t, err)
	el, err := soap.Open(rig.Conformance(t, "viisp/samples/real-signed-authenticationResponse.xml"), xmldoc.Options{})
	require.NoError(t, err)
	policy := xmlsig.Policy{Keys: []*rsa.PublicKey{pin.Key}}
	_, err = xmlsig.Verify(el, policy)
	require.NoError(t, err)
	el.SelectElement("ticket").SetText("another")
	_, err = xmlsig.Verify(el, policy)
	require.ErrorContains(t, err, "digest")

	el, err = soap.Open(rig.Conformance(t, "viisp/samples/edited-authenticationDataResponse.xml"), xmldoc.Options{})
	require.NoError(t, err)
	data, err := viisp.ReadDataResponse(el)
	require.NoError(t, err)
	require.Len(t, data.Subject, 3, "the empty companyName is skipped")
}
