package webeid_test

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/asn1"
	"encoding/json"
	mathrand "math/rand"
	"strings"
	"sync"
	"testing"
	"testing/quick"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin/provider/cards/webeid"
)

var challenge = webeid.Challenge{Origin: "https://vartai.example", Nonce: strings.Repeat("A", 43) + "="}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func onCurve(curve elliptic.Curve) crypto.Signer { return must(ecdsa.GenerateKey(curve, rand.Reader)) }

var (
	p256    = onCurve(elliptic.P256())
	rsa2048 = sync.OnceValue(func() crypto.Signer { return must(rsa.GenerateKey(rand.Reader, 2048)) })
	forAuth = x509.Certificate{KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
)

func tokenOf(algorithm string, key crypto.Signer, template x509.Certificate) []byte {
	der := must(x509.CreateCertificate(rand.Reader, &template, &template, key.Public(), key))
	return must(challenge.Sign(algorithm, must(x509.ParseCertificate(der)), key))
}

func with(token []byte, field, value string) []byte {
	var fields map[string]string
	if err := json.Unmarshal(token, &fields); err != nil {
		panic(err)
	}
	fields[field] = value
	return must(json.Marshal(fields))
}

func TestEveryAlgorithmVerifiesItsOwnSignatureAlone(t *testing.T) {
	keys := map[string]crypto.Signer{"ES256": p256, "ES384": onCurve(elliptic.P384()), "ES512": onCurve(elliptic.P521())}
	for _, name := range []string{"PS256", "PS384", "PS512", "RS256", "RS384", "RS512"} {
		keys[name] = rsa2048()
	}
	for signed, key := range keys {
		token := tokenOf(signed, key, forAuth)
		for claimed := range keys {
			_, err := challenge.Verify(with(token, "algorithm", claimed))
			require.Equal(t, signed == claimed, err == nil, "%s called %s: %v", signed, claimed, err)
		}
	}
}

func TestTokenRules(t *testing.T) {
	good, signs := tokenOf("ES256", p256, forAuth), x509.KeyUsageDigitalSignature
	for name, row := range map[string]struct {
		token []byte
		want  error
	}{
		"a later minor version": {with(good, "format", "web-eid:1.1"), nil},
		"no minor version":      {with(good, "format", "web-eid:1"), nil},
		"another field":         {with(good, "appVersion", "https://app.example/2"), nil},
		"no extended usage":     {tokenOf("ES256", p256, x509.Certificate{KeyUsage: signs}), nil},

		"version 2":        {with(good, "format", "web-eid:2.0"), webeid.ErrMalformed},
		"version 10":       {with(good, "format", "web-eid:10"), webeid.ErrMalformed},
		"algorithm none":   {with(good, "algorithm", "none"), webeid.ErrMalformed},
		"a MAC":            {with(good, "algorithm", "HS256"), webeid.ErrMalformed},
		"no certificate":   {with(good, "unverifiedCertificate", ""), webeid.ErrMalformed},
		"not base64":       {with(good, "signature", "*"), webeid.ErrMalformed},
		"not JSON":         {good[1:], webeid.ErrMalformed},
		"null":             {[]byte("null"), webeid.ErrMalformed},
		"too long":         {append(bytes.Repeat([]byte(" "), webeid.MaxTokenBytes), good...), webeid.ErrMalformed},
		"no signature":     {with(good, "signature", ""), webeid.ErrSignature},
		"a zero signature": {with(good, "signature", strings.Repeat("A", 86)+"=="), webeid.ErrSignature},

		"no key usage":   {tokenOf("ES256", p256, x509.Certificate{ExtKeyUsage: forAuth.ExtKeyUsage}), webeid.ErrUnfit},
		"for documents":  {tokenOf("ES256", p256, x509.Certificate{KeyUsage: x509.KeyUsageContentCommitment}), webeid.ErrUnfit},
		"for e-mail":     {tokenOf("ES256", p256, x509.Certificate{KeyUsage: signs, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageEmailProtection}}), webeid.ErrUnfit},
		"an unknown use": {tokenOf("ES256", p256, x509.Certificate{KeyUsage: signs, UnknownExtKeyUsage: []asn1.ObjectIdentifier{{2, 999, 1}}}), webeid.ErrUnfit},
		"a short key":    {tokenOf("RS256", must(rsa.GenerateKey(rand.Reader, 1024)), forAuth), webeid.ErrUnfit},
	} {
		certificate, err := challenge.Verify(row.token)
		require.ErrorIs(t, err, row.want, name)
		require.Equal(t, row.want == nil, certificate != nil, name)
	}
}

func TestOnlyTheSameOriginAndNonceVerify(t *testing.T) {
	certificate := must(challenge.Verify(tokenOf("ES256", p256, forAuth)))
	require.NoError(t, quick.Check(func(c webeid.Challenge, extra rune) bool {
		x := string(extra)
		token := must(webeid.Challenge{Origin: c.Origin + x, Nonce: c.Nonce}.Sign("ES256", certificate, p256))
		accepts := func(origin, nonce string) bool {
			_, err := webeid.Challenge{Origin: origin, Nonce: nonce}.Verify(token)
			return err == nil
		}
		return accepts(c.Origin+x, c.Nonce) && !accepts(c.Origin, c.Nonce) && !accepts(c.Origin+x, c.Nonce+x) && !accepts(c.Origin, x+c.Nonce)
	}, &quick.Config{MaxCount: 300, Rand: mathrand.New(mathrand.NewSource(1))}))
}

func FuzzVerify(f *testing.F) {
	f.Add(tokenOf("ES256", p256, forAuth))
	f.Add(tokenOf("PS256", rsa2048(), forAuth))
	f.Fuzz(func(t *testing.T, token []byte) {
		certificate, err := webeid.Challenge{Origin: challenge.Origin, Nonce: "never signed"}.Verify(token)
		require.Error(t, err)
		require.Nil(t, certificate)
	})
}
