//go:build full

package conformance

import (
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const keystorePassword = "bandomasis"

// keyring is a folder with an authority, ca, and a key that it has certified, own.
type keyring struct {
	t   *testing.T
	dir string
}

func newKeyring(t *testing.T) keyring {
	k := keyring{t, t.TempDir()}
	k.write("sealing.key", string(keys.NewSecret()))
	k.run("openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=ca -keyout @ca.key -out @ca.crt")
	k.run("openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=own -CA @ca.crt -CAkey @ca.key -addext basicConstraints=CA:FALSE -keyout @own.key -out @own.crt")
	return k
}

func (k keyring) path(name string) string { return filepath.Join(k.dir, name) }

func (k keyring) write(name, content string) string {
	require.NoError(k.t, os.WriteFile(k.path(name), []byte(content), 0o600))
	return k.path(name)
}

// run takes @ for the folder.
func (k keyring) run(command string) {
	words := strings.Fields(command)
	for i := range words {
		words[i] = strings.ReplaceAll(words[i], "@", k.dir+"/")
	}
	rig.Run(k.t, words[0], words[1:]...)
}

func (k keyring) keytool(store, arguments string) {
	k.write(store+".password", keystorePassword+"\n")
	k.run("keytool -J-XX:TieredStopAtLevel=1 " + arguments + " -noprompt -keystore @" + store + " -storepass " + keystorePassword)
}

// opensEverywhere gives the keystore to the config and to the Go client.
func (k keyring) opensEverywhere(store, password, certificate string) {
	t := k.t
	want, err := keys.ReadPinned(k.path(certificate))
	require.NoError(t, err)
	file := k.write("config.yaml", fmt.Sprintf(`public_url: https://vartai.example
keys: {signing: [{id: a, certificate: %[1]s, key: %[1]s}], sealing: [{id: a, key: sealing.key}]}
services: [{pid: P, name: {en: P}, certificates: [%[1]s]}]
lt_id: {url: "https://id.example", license: L, key: %[1]s, service_keys: [%[1]s], issuers: [ca.crt]}
`, store))
	report, err := check.File(file, check.Options{Certificates: []string{k.path(store)}, Now: time.Now()})
	require.NoError(t, err, store)
	require.Empty(t, append(report.Faults, report.Warnings...), store)

	c, err := allconfig.Load(config.Strict, file)
	require.NoError(t, err, store)
	require.Equal(t, []*rsa.PublicKey{want.Key}, c.Services[0].Certificates.Keys(), store)
	signers, err := c.Keys.ReadSigners()
	require.NoError(t, err, store)
	require.True(t, want.Key.Equal(signers[""].Public()), store)
	licence, err := ltid.NewClient(c.LTID, nil)
	require.NoError(t, err, store)
	require.True(t, want.Key.Equal(licence.Key.Public()), store)

	content := rig.Read(t, k.path(store))
	key, err := client.ParseKeystore(content, password)
	require.NoError(t, err, store)
	require.True(t, want.Key.Equal(key.Public()), store)
	_, err = client.New(client.Config{URL: c.PublicURL, PID: "P", Key: key, PlatformCertificates: [][]byte{content}, TrustStorePassword: password})
	require.NoError(t, err, store)
}

func TestKeystoresThatOpenSSLMakes(t *testing.T) {
	k := newKeyring(t)
	const export = "openssl pkcs12 -export -inkey @own.key -in @own.crt "
	for name, c := range map[string]struct{ options, password string }{
		"modern.p12": {"", keystorePassword}, "legacy.p12": {"-legacy", keystorePassword}, "chain.pfx": {"-certfile @ca.crt", keystorePassword},
		"letters.p12": {"", "slaptažodis"}, "legacy-letters.p12": {"-legacy", "slaptažodis"}, "open.p12": {}, "legacy-open.p12": {"-legacy", ""},
	} {
		k.run(export + c.options + " -passout pass:" + c.password + " -out @" + name)
		if c.password != "" {
			k.write(name+".password", c.password+"\r\n")
		}
		k.opensEverywhere(name, c.password, "own.crt")
	}

	k.run("openssl pkcs12 -export -nokeys -in @own.crt -passout pass: -out @keyless.p12")
	_, err := keys.ReadPinned(k.path("keyless.p12"))
	require.ErrorContains(t, err, "`openssl pkcs12`")
}

func TestKeystoresThatKeytoolMakes(t *testing.T) {
	k := newKeyring(t)
	const generate = "-genkeypair -keyalg RSA -keysize 2048 -dname CN=java -alias "
	k.keytool("java.p12", "-importcert -alias ca -file @ca.crt")
	k.keytool("java.p12", generate+"own")
	k.keytool("java.p12", "-exportcert -alias own -file @java.der")
	k.opensEverywhere("java.p12", keystorePassword, "java.der")

	k.keytool("trust.p12", "-importcert -alias ca -file @ca.crt")
	pin, err := keys.ReadPinned(k.path("trust.p12"))
	require.NoError(t, err)
	require.Equal(t, rig.Read(t, k.path("ca.crt")), pin.PEM())
	c, err := allconfig.Load(config.Addition, k.write("cards.yaml", "cards: [{id: c, name: {en: C}, means: auth.signatureProvider, issuers: [trust.p12, java.p12]}]"))
	require.NoError(t, err)
	require.Equal(t, []*x509.Certificate{pin.Certificate, pin.Certificate}, c.Cards[0].Issuers.Certificates())
	_, err = keys.ReadPrivate(k.path("trust.p12"))
	require.ErrorContains(t, err, "no private key")

	k.keytool("trust.p12", "-importcert -alias own -file @own.crt")
	_, err = keys.ReadPinned(k.path("trust.p12"))
	require.ErrorContains(t, err, "holds 2 certificates")
	k.keytool("old.jks", "-storetype jks -importcert -alias own -file @own.crt")
	_, err = keys.ReadPinned(k.path("old.jks"))
	require.ErrorContains(t, err, "JKS")
}
