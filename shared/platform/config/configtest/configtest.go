// Package configtest gives the tests of each section a sound file to add to.
package configtest

import (
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// Sound is a whole config with one service and one bank.
const Sound = `public_url: https://vartai.example/
keys:
  signing: [{id: a, certificate: own.crt, key: own.key}]
  sealing: [{id: a, key: sealing.key}]
services:
  - pid: P1
    name: {lt: Ąžuolas, en: Oak}
    certificates: [old.crt]
banks:
  - {id: b, name: {lt: B}, protocol: bank-01, code: 071800, login_url: "https://b.example/", certificates: [own.crt]}
`

// Files are the keys and certificates that it names.
var Files = sync.OnceValue(func() map[string][]byte {
	own, _ := keys.NewPair("own", 2048, time.Now(), time.Now().Add(time.Hour))
	old, _ := keys.NewPair("old", 1024, time.Unix(0, 0), time.Unix(1, 0))
	return map[string][]byte{
		"own.crt": own.Certificate, "own.key": own.Key, "old.crt": old.Certificate, "old.key": old.Key, "sealing.key": keys.NewSecret(),
	}
})

// Write puts a config in a new folder with those files, and returns its path.
func Write(t testing.TB, text string) string {
	dir := t.TempDir()
	for name, content := range Files() {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	path := filepath.Join(dir, "c.yaml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}
