package rig

import (
	"crypto/rsa"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/peers"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// sandboxKeys are the files of one prepared sandbox, with our own pairs for its main parties.
var sandboxKeys = sync.OnceValue(func() map[string][]byte {
	dir := must(os.MkdirTemp("", "vartai-keys-"))
	defer os.RemoveAll(dir)
	for _, name := range []string{"platform", "service", "bank"} {
		must(0, os.WriteFile(filepath.Join(dir, name+".key"), Pair(name).Key, 0o600))
		must(0, os.WriteFile(filepath.Join(dir, name+".crt"), Pair(name).Certificate, 0o600))
	}
	must(peers.Prepare(dir, sandbox.Sites{}))
	files := map[string][]byte{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = must(os.ReadFile(filepath.Join(dir, entry.Name())))
	}
	return files
})

// pairs are made on first use, since a 2048-bit key takes a noticeable time.
var pairs = map[string]func() keys.Pair{
	"platform": pair(2048, 1),
	"service":  pair(2048, 1),
	"bank":     pair(2048, 1),
	"other":    pair(2048, 1),
	"expired":  pair(1024, -1),
}

func pair(bits, years int) func() keys.Pair {
	return sync.OnceValue(func() keys.Pair {
		return must(keys.NewPair("test", bits, time.Now().AddDate(-2, 0, 0), time.Now().AddDate(years, 0, 0)))
	})
}

var parsedKeys sync.Map

// Key returns the key called platform, service, bank, other or expired.
func Key(name string) *rsa.PrivateKey {
	if key, ok := parsedKeys.Load(name); ok {
		return key.(*rsa.PrivateKey)
	}
	key := must(keys.ParsePrivate(Pair(name).Key))
	parsedKeys.Store(name, key)
	return key
}

// Pair returns the files of a Key.
func Pair(name string) keys.Pair { return pairs[name]() }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
