package banklink_test

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

var key = sync.OnceValue(func() *rsa.PrivateKey {
	k, _ := rsa.GenerateKey(rand.Reader, 1024)
	return k
})

func trusted() []*rsa.PublicKey { return []*rsa.PublicKey{&key().PublicKey} }

var latin7, _ = charset.Lookup("iso-8859-13")

func TestWhatEachDialectSigns(t *testing.T) {
	const head = "0049999003008"
	for want, d := range map[string]banklink.Dialect{
		head + "003Ūla000001x":    {},
		head + "004Ūla000001x":    {LengthUnit: banklink.Bytes},
		head + "003Ūla001x":       {SkipEmpty: true},
		head + "003\xDBla000001x": {Charset: latin7},
	} {
		d.Version, d.Lists = banklink.SHA1, map[banklink.Service][]string{"9999": {"VK_SERVICE", "VK_VERSION", "A", "B", "C"}}
		form, err := d.Sign("9999", banklink.Fields{"A": "Ūla", "C": "x", "D": "unlisted"}, key())
		require.NoError(t, err)
		require.NotContains(t, form, "D")
		mac, _ := base64.StdEncoding.DecodeString(form.Get("VK_MAC"))
		h := crypto.SHA1.New()
		h.Write([]byte(want))
		require.NoError(t, rsa.VerifyPKCS1v15(&key().PublicKey, crypto.SHA1, h.Sum(nil), mac), "%q", want)
	}
}

func TestAMessageVerifiesUntilASignedFieldChanges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := banklink.Dialect{
			Version:    rapid.SampledFrom(banklink.Versions).Draw(t, "version"),
			Charset:    rapid.SampledFrom([]charset.Charset{{}, latin7}).Draw(t, "charset"),
			LengthUnit: rapid.SampledFrom(banklink.LengthUnits).Draw(t, "unit"),
			SkipEmpty:  rapid.Bool().Draw(t, "skip"),
		}
		service := rapid.SampledFrom([]banklink.Service{"4001", "3002", "4002", "3003", "4011", "3012", "4012", "3013"}).Draw(t, "service")
		fields := banklink.Fields{"VK_SERVICE": string(service), "VK_VERSION": string(d.Version)}
		for _, name := range d.List(service)[2:] {
			fields[name] = rapid.StringOfN(rapid.RuneFrom([]rune("01aŽė ;")), 0, 6, -1).Draw(t, name)
		}
		form, err := d.Sign(service, fields, key())
		require.NoError(t, err)
		form.Set("VK_AUTO", "N")
		m, err := d.Verify(form, trusted(), service)
		require.NoError(t, err)
		require.Equal(t, fields, m.Fields)

		name := rapid.SampledFrom(d.List(service)[2:]).Draw(t, "changed")
		form.Set(name, form.Get(name)+"0")
		_, err = d.Verify(form, trusted(), service)
		require.ErrorIs(t, err, banklink.ErrMAC)
	})
}
