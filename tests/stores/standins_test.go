// Package stores holds each store's conformance suite, which runs on the stand-in and, with the
// full tag, on the real server.
package stores

import (
	"path/filepath"
	"testing"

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
