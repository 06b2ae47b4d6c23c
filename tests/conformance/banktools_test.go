//go:build full

package conformance

import (
	"encoding/base64"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func bankRequest(p *rig.Platform, id string) url.Values {
	return p.Browser().Login(p.Ticket()).Press("provider", id).Form("", "").Fields
}

func TestXmlsecAcceptsOurCitadeleRequest(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	request := bankRequest(p, p.Banks.Citadele.ID).Get("xmldata")
	// The key comes from the certificate in the request, which must be the one that is trusted.
	xmlsec := func(document string) []string {
		return []string{"--verify", "--enabled-key-data", "x509", "--trusted-pem", p.PlatformCertificate, rig.Write(t, "request.xml", []byte(document))}
	}
	rig.Run(t, "xmlsec1", xmlsec(request)...)
	require.True(t, fails(t, "xmlsec1", xmlsec(strings.Replace(request, "<From>", "<From>1", 1))...), "the header is signed too")
}

func TestOpenSSLAcceptsOurBanklinkMAC(t *testing.T) {
	p := rig.Start(t, rig.Options{Config: `banks:
  - {id: older, name: {en: B}, protocol: banklink, code: B, client_id: US, key: platform.key, login_url: "http://127.0.0.1:9/",
     certificates: [bank.crt], banklink: {version: 008, blank_rid: true}}`})
	key := rig.Write(t, "key.pem", []byte(rig.Run(t, "openssl", "x509", "-pubkey", "-noout", "-in", p.PlatformCertificate)))
	for id, hash := range map[string]string{"older": "-sha1", p.Banks.Banklink.ID: "-sha512"} {
		request, text := bankRequest(p, id), ""
		for _, name := range nortalLists(t, "standard")["4012"] {
			text += fmt.Sprintf("%03d%s", len(request.Get(name)), request.Get(name))
		}
		mac, err := base64.StdEncoding.DecodeString(request.Get("VK_MAC"))
		require.NoError(t, err)
		openssl := func(text string) []string {
			return []string{"dgst", hash, "-verify", key, "-signature", rig.Write(t, "mac", mac), rig.Write(t, "text", []byte(text))}
		}
		rig.Run(t, "openssl", openssl(text)...)
		require.True(t, fails(t, "openssl", openssl(text+"000")...), "openssl can fail")
	}
}
