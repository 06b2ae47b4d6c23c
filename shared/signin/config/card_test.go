package signinconfig_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
)

// cardSettings returns a sound config with one card, whose issuers are a bundle of two.
func cardSettings(t *testing.T) string {
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	template := &x509.Certificate{IsCA: true, BasicConstraintsValid: true}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	require.NoError(t, err)
	bundle := strings.Repeat(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})), 2)
	return configtest.Sound + fmt.Sprintf("cards:\n  - {id: token, name: {lt: T}, means: auth.signatureProvider, issuers: [%q]}\n", bundle)
}

func TestCardSettings(t *testing.T) {
	text := cardSettings(t)
	c, err := read(config.Strict, configtest.Write(t, text))
	require.NoError(t, err)
	require.Len(t, c.Cards[0].Issuers.Certificates(), 2)
	require.EqualValues(t, "substantial", c.Cards[0].Assurance)

	for _, row := range []struct{ from, to, want string }{
		{"id: token", "id: auth.signatureProvider", "is LT ID's"},
		{"id: token", "id: auth.eidas", "must be the card's means"},
		{"means: auth.signatureProvider", "means: auth.lt.bank", "cards[0].means"},
		{"id: token", "id: token, assurance: total", "cards[0].assurance"},
		{"id: token", "id: token, simulated_reader: 'https://a.example/'", "only by `vartai dev`"},
		{"issuers: [", "issuers: []} #", "needs at least one"},
		{"issuers: [", "issuers: [own.crt, ", `own.crt: "own" is not a certification authority`},
		{"issuers: [", "issuers: [own.key, ", "found PRIVATE KEY"},
		{"issuers: [", "issuers: [absent.crt, ", "absent.crt"},
	} {
		_, err := read(config.Strict, configtest.Write(t, strings.Replace(text, row.from, row.to, 1)))
		require.ErrorContains(t, err, row.want)
	}
}
