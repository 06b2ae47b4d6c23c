// Package stores holds each store's conformance suite, which runs on the stand-in and, with the
// full tag, on the real server.
package stores

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/local"
)

func TestRedisStandIn(t *testing.T) {
	url, stop, err := local.StartRedis()
	require.NoError(t, err)
	defer func() { require.NoError(t, stop()) }()
	redisSuite(t, url)
}

func TestSQLite(t *testing.T) { sqlSuite(t, "sqlite:"+filepath.Join(t.TempDir(), "a b?#.db")) }

func startS3(t *testing.T, data string) (url string, stop func() error) {
	url, stop, err := local.StartS3(data)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, stop()) })
	return url, stop
}

func TestS3StandIn(t *testing.T) {
	url, _ := startS3(t, t.TempDir())
	s3Suite(t, url)
}

func TestS3StandInKeepsFilesOverARestart(t *testing.T) {
	data := t.TempDir()
	url, stop := startS3(t, data)
	s := newShelf(t, url)
	key := s.put(time.Hour)
	require.NoError(t, stop())

	url, _ = startS3(t, data)
	got, err := openS3(t, url+"/"+s.prefix).Files(s.sealer, s.clock).Get(t.Context(), key)
	require.NoError(t, err)
	require.Equal(t, document, got)
}
