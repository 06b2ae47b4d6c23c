//go:build full && linux

package benchmarks

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// maxFloorRatio is where a journey in one process counts as a regression. It leaves room for the
// processor, since one that is better at RSA has a lower floor.
const maxFloorRatio = 3.5

// floor is the cryptography that a journey cannot avoid. It is sampled between journeys, under the same load.
type floor struct {
	signatures, checks int
	samples, total     atomic.Int64
}

func (f *floor) sample(b *testing.B) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	now := func() int64 {
		var t unix.Timespec
		require.NoError(b, unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t))
		return t.Nano()
	}
	key, sum := rig.Key("platform"), sha256.Sum256(nil)
	var signature []byte
	var err error
	started := now()
	for range f.signatures {
		signature, _ = key.Sign(nil, sum[:], crypto.SHA256)
	}
	for range f.checks {
		err = rsa.VerifyPKCS1v15(&key.PublicKey, crypto.SHA256, sum[:], signature)
	}
	f.total.Add(now() - started)
	f.samples.Add(1)
	require.NoError(b, err)
}

// report gives a journey's cost against the floor, and returns the ratio.
func (f *floor) report(b *testing.B, name string, each usage) float64 {
	least := milliseconds(time.Duration(f.total.Load() / f.samples.Load()))
	report(b, name+"_cpu_ms", each.platform)
	report(b, name+"_redis_cpu_ms", each.redis)
	report(b, name+"_postgres_cpu_ms", each.postgres)
	report(b, name+"_floor_ms", least)
	report(b, name+"_floor_ratio", each.platform/least)
	return each.platform / least
}
