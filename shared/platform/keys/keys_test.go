package keys_test

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/require"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

func newPair(t testing.TB) keys.Pair {
	pair, err := keys.NewPair("test", 1024, time.Unix(0, 0), time.Unix(1000, 0))
	require.NoError(t, err)
	return pair
}

// asSaved returns the ways in which people keep one DER value.
func asSaved(kind string, der []byte) map[string][]byte {
	plain := pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(string(plain))) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	return map[string][]byte{
		"PEM":          plain,
		"DER":          der,
		"base64":       []byte(base64.StdEncoding.EncodeToString(der) + "\r\n"),
		"BOM and CRLF": append([]byte("\xEF\xBB\xBF"), bytes.ReplaceAll(plain, []byte("\n"), []byte("\r\n"))...),
		"UTF-16":       wide,
		"indented":     bytes.ReplaceAll(plain, []byte("\n"), []byte(" \n    ")),
		"on one line":  bytes.ReplaceAll(plain, []byte("\n"), []byte(" ")),
		"out of JSON":  bytes.ReplaceAll(plain, []byte("\n"), []byte(`\n`)),
		"CR alone":     bytes.ReplaceAll(plain, []byte("\n"), []byte("\r")),
		"bag header":   append([]byte("Bag Attributes\n    localKeyID: 01\n"), plain...),
	}
}

func TestKeysAsPeopleSaveThem(t *testing.T) {
	pair := newPair(t)
	key, err := keys.ParsePrivate(pair.Key)
	require.NoError(t, err)
	certificate, _ := pem.Decode(pair.Certificate)
	pkcs8, _ := pem.Decode(pair.Key)
	pkix, err := x509.MarshalPKIXPublicKey(key.Public())
	require.NoError(t, err)

	for kind, der := range map[string][]byte{
		"CERTIFICATE": certificate.Bytes, "PUBLIC KEY": pkix, "RSA PUBLIC KEY": x509.MarshalPKCS1PublicKey(&key.PublicKey),
	} {
		for form, file := range asSaved(kind, der) {
			pin, err := keys.ParsePinned(file)
			require.NoError(t, err, "%s as %s", kind, form)
			require.True(t, key.PublicKey.Equal(pin.Key))
			require.Equal(t, kind == "CERTIFICATE", pin.Expired(time.Now()))
			if kind == "CERTIFICATE" {
				bundle, err := keys.File{Content: file}.Bundle()
				require.NoError(t, err, form)
				require.Equal(t, der, bundle, form)
			}
		}
	}
	for kind, der := range map[string][]byte{"PRIVATE KEY": pkcs8.Bytes, "RSA PRIVATE KEY": x509.MarshalPKCS1PrivateKey(key)} {
		for form, file := range asSaved(kind, der) {
			parsed, err := keys.ParsePrivate(file)
			require.NoError(t, err, "%s as %s", kind, form)
			require.True(t, key.Equal(parsed))
		}
	}
}

func TestOnlyTheFirstOfAChainIsPinned(t *testing.T) {
	leaf, issuer := newPair(t), newPair(t)
	pin, err := keys.ParsePinned(slices.Concat(leaf.Key, leaf.Certificate, issuer.Certificate))
	require.NoError(t, err)
	require.Equal(t, leaf.Certificate, pin.PEM())

	_, err = keys.ParsePinned(slices.Concat(bytes.Replace(leaf.Certificate, []byte("MII"), []byte("M?I"), 1), issuer.Certificate))
	require.ErrorContains(t, err, "broken PEM", "the issuer does not take a damaged certificate's place")
}

func TestWrongFilesAreNamed(t *testing.T) {
	pair := newPair(t)
	ec, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	ecPublic, err := x509.MarshalPKIXPublicKey(ec.Public())
	require.NoError(t, err)

	_, err = keys.ParsePinned(pair.Key)
	require.ErrorContains(t, err, "found PRIVATE KEY")
	_, err = keys.ParsePinned(ecPublic)
	require.ErrorContains(t, err, "not RSA")
	_, err = keys.ParsePrivate(pair.Certificate)
	require.ErrorContains(t, err, "found CERTIFICATE")
	_, err = keys.ParsePrivate(bytes.ReplaceAll(pair.Key, []byte("PRIVATE"), []byte("ENCRYPTED PRIVATE")))
	require.ErrorContains(t, err, "passphrase")
	_, err = keys.ParseSealingKey("a", []byte("c2hvcnQ="))
	require.ErrorContains(t, err, "32 random bytes")
}

func TestAKeystoresPasswordIsBesideIt(t *testing.T) {
	pair := newPair(t)
	key, err := keys.ParsePrivate(pair.Key)
	require.NoError(t, err)
	pin, err := keys.ParsePinned(pair.Certificate)
	require.NoError(t, err)
	der, err := pkcs12.Modern2023.Encode(key, pin.Certificate, nil, " slaptažodis")
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "own.p12")
	write := func(path, content string) { require.NoError(t, os.WriteFile(path, []byte(content), 0o600)) }

	write(path, string(der))
	_, err = keys.ReadPrivate(path)
	require.ErrorContains(t, err, "NAME.password")
	write(path+".password", "slaptažodis")
	_, err = keys.ReadPrivate(path)
	require.ErrorContains(t, err, "the password does not open")

	write(path+".password", "\uFEFF slaptažodis\r\n")
	for form, file := range asSaved("PKCS12", der) {
		write(path, string(file))
		read, err := keys.ReadPrivate(path)
		require.NoError(t, err, form)
		require.True(t, key.Equal(read))
		pinned, err := keys.ReadPinned(path)
		require.NoError(t, err, form)
		require.Equal(t, pair.Certificate, pinned.PEM())
	}
}

func sealingKey(t testing.TB, id string) keys.SealingKey {
	key, err := keys.ParseSealingKey(id, keys.NewSecret())
	require.NoError(t, err)
	return key
}

func TestSealing(t *testing.T) {
	old, current := sealingKey(t, "old"), sealingKey(t, "new")
	sealed := keys.Sealer{old}.Seal([]byte("Žydrūnas"), "here")
	require.NotContains(t, string(sealed), "Žydrūnas")
	require.NotEqual(t, sealed, keys.Sealer{old}.Seal([]byte("Žydrūnas"), "here"))

	plain, err := keys.Sealer{current, old}.Open(sealed, "here")
	require.NoError(t, err, "a retired key still opens")
	require.Equal(t, "Žydrūnas", string(plain))

	_, err = keys.Sealer{current}.Open(sealed, "here")
	require.ErrorContains(t, err, `key "old"`)
	_, err = keys.Sealer{old}.Open(sealed, "elsewhere")
	require.Error(t, err)
	for i := range sealed {
		changed := bytes.Clone(sealed)
		changed[i] ^= 1
		_, err = keys.Sealer{old}.Open(changed, "here")
		require.Error(t, err, "byte %d", i)
	}
}

func TestBlindingTakesTheKey(t *testing.T) {
	ours, theirs := keys.Sealer{sealingKey(t, "k")}, keys.Sealer{sealingKey(t, "k")}
	blind := ours.Blind("Ūla")
	require.Equal(t, blind, ours.Blind("Ūla"))
	require.NotEqual(t, blind, ours.Blind("Eglė"))
	require.NotEqual(t, blind, theirs.Blind("Ūla"))
}

func FuzzParse(f *testing.F) {
	sealer := keys.Sealer{sealingKey(f, "k")}
	f.Add(newPair(f).Certificate)
	f.Add(sealer.Seal(nil, "elsewhere"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if pin, err := keys.ParsePinned(file); err == nil {
			require.GreaterOrEqual(t, pin.Key.N.BitLen(), keys.MinPinnedBits)
		}
		_, err := sealer.Open(file, "here")
		require.Error(t, err)
	})
}

func FuzzParsePrivate(f *testing.F) {
	pair := newPair(f)
	block, _ := pem.Decode(pair.Key)
	f.Add(slices.Concat(pair.Certificate, pair.Key))
	f.Add(block.Bytes)
	f.Fuzz(func(t *testing.T, file []byte) {
		if key, err := keys.ParsePrivate(file); err == nil {
			require.NoError(t, key.Validate())
		}
	})
}

func FuzzParseSealingKey(f *testing.F) {
	f.Add(append([]byte("\ufeff"), keys.NewSecret()...))
	f.Fuzz(func(t *testing.T, file []byte) {
		if key, err := keys.ParseSealingKey("a", file); err == nil {
			again, err := keys.ParseSealingKey("a", base64.StdEncoding.AppendEncode(nil, key.Secret[:]))
			require.NoError(t, err)
			require.Equal(t, key, again)
		}
	})
}

func FuzzOpen(f *testing.F) {
	sealer := keys.Sealer{{ID: "a"}}
	f.Add(sealer.Seal([]byte("text"), "place"))
	f.Fuzz(func(t *testing.T, sealed []byte) {
		if plain, err := sealer.Open(sealed, "place"); err == nil {
			require.Equal(t, "text", string(plain))
		}
	})
}
