package rig

import (
	"crypto/rsa"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/keys"
)

var sealingKey = sync.OnceValue(keys.NewSecret)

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
