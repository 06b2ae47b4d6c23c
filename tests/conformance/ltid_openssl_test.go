//go:build full

package conformance

import (
	"crypto/x509"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestLTIDVerifiesWhatOpenSSLSigns(t *testing.T) {
	document := rig.Write(t, "document", []byte("Žodis"))
	curve := filepath.Join(t.TempDir(), "curve.key")
	rig.Run(t, "openssl", "genpkey", "-algorithm", "EC", "-pkeyopt", "ec_paramgen_curve:P-384", "-out", curve)
	for _, key := range []string{rig.Write(t, "rsa.key", rig.Pair("other").Key), curve} {
		public, err := x509.ParsePKIXPublicKey([]byte(rig.Run(t, "openssl", "pkey", "-in", key, "-pubout", "-outform", "DER")))
		require.NoError(t, err)
		for _, hash := range ltid.HashTypes {
			signature := rig.Run(t, "openssl", "dgst", "-"+strings.ToLower(strings.TrimPrefix(string(hash), "Hashed")), "-sign", key, document)
			data, err := hash.Data(rig.Read(t, document))
			require.NoError(t, err)
			require.NoError(t, hash.Verify(public, data, []byte(signature)), "%s with %T", hash, public)
		}
	}
}

func TestLTIDMACAndKeyFormatsAreOpenSSLs(t *testing.T) {
	key, file := rig.Key("other"), rig.Write(t, "rsa.key", rig.Pair("other").Key)
	mac, err := ltid.Text("Žodis").Sign(key)
	require.NoError(t, err)
	require.Equal(t, rig.Run(t, "openssl", "dgst", "-sha1", "-sign", file, rig.Write(t, "text", []byte("Žodis"))), string(mac))

	for format, options := range map[ltid.KeyFormat][2]string{
		ltid.SPKIPEM: {"-pubout", "PEM"}, ltid.SPKIDER: {"-pubout", "DER"}, ltid.PKCS1PEM: {"-RSAPublicKey_out", "PEM"}, ltid.PKCS1DER: {"-RSAPublicKey_out", "DER"},
	} {
		out := filepath.Join(t.TempDir(), "public")
		rig.Run(t, "openssl", "rsa", "-in", file, options[0], "-outform", options[1], "-out", out)
		theirs := strings.TrimSpace(string(rig.Read(t, out)))
		if options[1] == "DER" {
			theirs = fmt.Sprintf("%X", rig.Read(t, out))
		}
		ours, err := format.Write(&key.PublicKey)
		require.NoError(t, err)
		require.Equal(t, theirs, ours, format)
		parsed, err := ltid.ParseKey(theirs)
		require.NoError(t, err)
		require.True(t, key.PublicKey.Equal(parsed), format)
	}
}
