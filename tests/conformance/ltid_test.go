package conformance

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// The vectors are the example MACs in LT ID's own manual.
func TestLTIDMACVectors(t *testing.T) {
	var file struct {
		PublicKey string
		Vectors   []struct {
			Method     ltid.Method
			SignedText ltid.Text
			MAC        []byte
		}
	}
	require.NoError(t, json.Unmarshal(rig.Conformance(t, "ltid/mac-vectors.json"), &file))
	require.Len(t, file.Vectors, 5)
	key, err := ltid.ParseKey(file.PublicKey)
	require.NoError(t, err)
	written, err := ltid.SPKIPEM.Write(key)
	require.NoError(t, err)

	for _, vector := range file.Vectors {
		request := ltid.Request{Method: vector.Method, License: "EL-E2523-9E792-7B212", PublicKey: written, Session: 1401285}
		require.Equal(t, vector.SignedText, request.Text(), vector.Method)
		require.NoError(t, request.Text().Verify(vector.MAC, key), vector.Method)
		request.License += "0"
		require.ErrorIs(t, request.Text().Verify(vector.MAC, key), ltid.ErrMAC, vector.Method)
	}
}
