//go:build full

package stores

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestRedis(t *testing.T) { redisSuite(t, rig.Redis(t).URL) }

func TestPostgreSQL(t *testing.T) { sqlSuite(t, rig.Postgres(t).URL) }

func TestRacingMigrations(t *testing.T) {
	url := rig.Postgres(t).URL
	didWork := 0
	for _, applied := range race(t, 3, func() ([]string, error) { return migrate.Up(t.Context(), url) }) {
		didWork += min(len(applied), 1)
	}
	require.Equal(t, 1, didWork)
}

func TestRedisCluster(t *testing.T) { redisSuite(t, rig.RedisCluster(t, false).URL) }

func TestRedisSentinel(t *testing.T) { redisSuite(t, rig.RedisSentinel(t).URL) }

func TestS3(t *testing.T) {
	server := rig.S3(t)
	s3Suite(t, server.URL)

	t.Run("a wrong secret is an outage", func(t *testing.T) { requireOutage(t, strings.Replace(server.URL, "@", "-wrong@", 1)) })
	t.Run("a file outlasts an outage", func(t *testing.T) {
		s := newShelf(t, server.URL)
		key := s.put(time.Hour)
		server.Kill()
		requireOutage(t, server.URL)
		server.Start()
		require.NoError(t, s.failure(key))
	})
}
