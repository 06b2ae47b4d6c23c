package allconfig_test

import (
	"crypto"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
	"github.com/vartai-gateway/vartai/shared/signin"
)

func TestSoundConfig(t *testing.T) {
	c, err := allconfig.Load(config.Strict, configtest.Write(t, configtest.Sound+"limits: {body: 1 MiB}\nlifetimes: {ticket_collect: 90s}\n"))
	require.NoError(t, err)
	require.Equal(t, "https://vartai.example", c.PublicURL)
	require.Equal(t, config.MiB, c.Limits.Body)
	require.Equal(t, 64, c.Limits.XMLDepth)
	require.Equal(t, 90*time.Second, c.Lifetimes.Collect)
	require.Equal(t, "071800", c.Banks[0].Code, "a code that looks like a number stays as written")
	require.Equal(t, signin.NationalMeans, c.Services[0].Providers)

	warnings := c.Warnings(time.Now())
	require.Len(t, warnings, 2)
	require.Contains(t, warnings[0], "expired on 1970-01-01")
	require.Contains(t, warnings[1], "only 1024 bits")
}

func TestEveryFaultIsListedWithItsLine(t *testing.T) {
	path := configtest.Write(t, `public_url: http://vartai.example
keys:
  signing: [{id: a, certificate: old.crt, key: old.key}]
limits: {body: lots, xml_depth: 2}
services:
  - pid: P1
    Name: {lt: A}
    certificates: [sealing.key]
    providers: [auth.login.pass]
    targets: citizen
    release: {subject: {birthday: always}}
    signing_key: b
  - {pid: P1, name: {en: B}, certificates: [own.crt], refuse_sha1: true, reply_hash: SHA-1}
`)
	_, err := allconfig.Load(config.Strict, path)
	require.Error(t, err)
	want := []string{
		":1: public_url: must be https",
		":2: keys.sealing: needs at least one key",
		":3: keys.signing[0].certificate: our own keys must have 2048 bits",
		`:4: limits.body: "lots" is not a size`,
		":4: limits.xml_depth: must be 10 or more",
		":6: services[0].name: is required",
		":7: services[0].Name: is not a setting; write it as name",
		":8: services[0].certificates[0]: sealing.key: not a certificate",
		":9: services[0].providers: auth.login.pass is the test sign-in",
		":10: services[0].targets: must be a list",
		`:11: services[0].release.subject.birthday: "always" is not known`,
		":12: services[0].signing_key: is not an id in keys.signing",
		":13: services[1].reply_hash: cannot be sha1",
		`:13: services[1].pid: "P1" is used twice`,
	}
	got := strings.Split(err.Error(), "\n")
	require.Len(t, got, len(want), err.Error())
	for i := range want {
		require.Contains(t, got[i], path+want[i])
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	wide := "\xff\xfe"
	for _, r := range configtest.Sound {
		wide += string([]byte{byte(r), byte(r >> 8)})
	}
	for _, text := range []string{"\ufeff" + configtest.Sound, strings.ReplaceAll(configtest.Sound, "\n", "\r\n"), wide, "---\n" + configtest.Sound + "---\n"} {
		c, err := allconfig.Load(config.Strict, configtest.Write(t, text))
		require.NoError(t, err)
		require.Equal(t, "Ąžuolas", c.Services[0].Name.LT)
	}
	for text, want := range map[string]string{
		strings.Replace(configtest.Sound, "Ąž", "\xc0\xfe", 1): "byte 0xC0 on line 7 is not UTF-8: save the file as UTF-8",
		configtest.Sound + "---\nservices: []\n":               "more than one YAML document",
		configtest.Sound + "banks: []\n":                       "banks: is set twice",
		configtest.Sound + "sandbox: true\n":                   "sandbox: is not a setting",
		configtest.Sound + "limits:\n\tbody: 1MiB\n":           "line 12 is indented with a tab",
		configtest.Sound + "cards: [{id: b}]\n":                "cards[0].id: is also a bank's",
		"# nothing\n":                                          "holds no settings",
	} {
		_, err := allconfig.Load(config.Strict, configtest.Write(t, text))
		require.ErrorContains(t, err, want)
	}
}

func TestALaterFileAddsAndReplaces(t *testing.T) {
	c, err := allconfig.Load(config.Sandbox, configtest.Write(t, configtest.Sound), configtest.Write(t, `services:
  - {pid: P2, name: {lt: Kita}, certificates: [own.crt]}
  - {pid: P1, name: {lt: Nauja}, certificates: [own.crt], reply_hash: sha512}
`))
	require.NoError(t, err)
	require.Len(t, c.Services, 2)
	require.Len(t, c.Banks, 1)
	replaced, _ := c.Service("P1")
	require.Equal(t, config.Hash(crypto.SHA512), replaced.ReplyHash)
}

func TestAKeyMustFitItsCertificate(t *testing.T) {
	c, err := allconfig.Load(config.Strict, configtest.Write(t, strings.Replace(configtest.Sound, "own.key", "old.key", 1)))
	require.NoError(t, err, "loading reads no secret")
	_, err = c.Keys.ReadSigners()
	require.ErrorContains(t, err, "is not the key of the certificate")
}

func FuzzLoad(f *testing.F) {
	path := configtest.Write(f, "")
	f.Add(configtest.Sound)
	f.Add("services: &a [*a]")
	f.Fuzz(func(t *testing.T, text string) {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		if c, err := allconfig.Load(config.Strict, path); err == nil {
			require.True(t, strings.HasPrefix(c.PublicURL, "https://"))
			for _, service := range c.Services {
				require.NotContains(t, service.Certificates.Keys(), nil)
				require.NotContains(t, service.Providers, signin.TestPassword)
			}
		}
	})
}
