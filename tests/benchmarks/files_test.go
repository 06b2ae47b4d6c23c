//go:build full && linux

package benchmarks

import (
	"bytes"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// BenchmarkFiles counts all that is allocated to put and to get the largest message, in copies of it.
func BenchmarkFiles(b *testing.B) {
	store, err := s3store.Open(rig.S3(b).URL)
	require.NoError(b, err)
	defer store.Close()
	files, message := store.Files(keys.Sealer{{ID: "a"}}, time.Now), bytes.Repeat([]byte("x"), 50<<20)
	copies := func(name string, work func() error) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		require.NoError(b, work())
		runtime.ReadMemStats(&after)
		ratio := float64(after.TotalAlloc-before.TotalAlloc) / float64(len(message))
		report(b, name, ratio)
		require.Less(b, ratio, 1.2)
	}

	var key string
	var got []byte
	copies("s3_put_copies", func() (err error) { key, err = files.Put(b.Context(), message, time.Now().Add(time.Hour)); return err })
	copies("s3_get_copies", func() (err error) { got, err = files.Get(b.Context(), key); return err })
	require.True(b, bytes.Equal(message, got))
}
