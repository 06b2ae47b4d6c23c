//go:build full

package conformance

import (
	"crypto/sha256"
	"encoding/asn1"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"io"
	"math/big"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	cs "github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestIndependentToolsAcceptTheSimulatedCommonServices(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	broker, directory := p.CommonServices.BrokerURL+"rest/search?queryId=", p.CommonServices.DirectoryURL+"rest/search?queryId="+cs.DataServicesQuery
	addresses := []string{broker, broker + cs.RequirementsQuery, broker + cs.EvidenceTypesQuery + "&requirement-id=" + sandbox.BirthRequirement, directory}
	listings, err := eudirectory.Listings()
	require.NoError(t, err)
	for _, l := range listings {
		addresses = append(addresses, directory+"&"+url.Values{"evidence-type-classification": {l.Type.Classification}, "country-code": {l.Country()}}.Encode())
	}

	xmllint := []string{"--nonet", "--noout", "--schema", rig.ConformancePath(t, "oots/xsd/oots-v1.2-reconstructed.xsd")}
	for i := 0; i < len(addresses); i++ {
		header, body := askRegistry(t, addresses[i])
		xmllint = append(xmllint, rig.Write(t, "reply.xml", body))
		if i == 0 {
			verifyWithOpenSSL(t, p.CommonServices.Authority.Certificate, header, body)
		}
		if result, _ := cs.ReadDataServices(body); result.Questions != nil && result.Questions.Region != nil {
			addresses = append(addresses, addresses[i]+"&jurisdiction-admin-l2=DE30&jurisdiction-admin-l3=28079&jurisdiction-context-id="+result.Questions.Region.ContextID)
		}
	}
	rig.Run(t, "xmllint", xmllint...)
}

func askRegistry(t *testing.T, address string) (http.Header, []byte) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil)
	require.NoError(t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response.Header, body
}

func verifyWithOpenSSL(t *testing.T, authority string, header http.Header, body []byte) {
	protected, encoded, _ := strings.Cut(header.Get("oots-response-sig"), "..")
	raw, err := base64.RawURLEncoding.DecodeString(protected)
	require.NoError(t, err)
	var jose struct{ X5c [][]byte }
	require.NoError(t, json.Unmarshal(raw, &jose))
	leaf := rig.Write(t, "leaf.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: jose.X5c[0]}))
	rig.Run(t, "openssl", "verify", "-CAfile", authority, leaf)

	raw, err = base64.RawURLEncoding.DecodeString(encoded)
	require.NoError(t, err)
	signature, err := asn1.Marshal([]*big.Int{new(big.Int).SetBytes(raw[:32]), new(big.Int).SetBytes(raw[32:])})
	require.NoError(t, err)
	sum := sha256.Sum256(body)
	signed := protected + ".digest: SHA-256=" + base64.StdEncoding.EncodeToString(sum[:])
	key := rig.Write(t, "key.pem", []byte(rig.Run(t, "openssl", "x509", "-in", leaf, "-pubkey", "-noout")))
	rig.Run(t, "openssl", "dgst", "-sha256", "-verify", key, "-signature", rig.Write(t, "signature", signature), rig.Write(t, "signed", []byte(signed)))
}
