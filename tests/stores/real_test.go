//go:build full

package stores

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/store/sql/migrate"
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

func TestRedisCluster(t *testing.T) { redisSuite(t, rig.RedisCluster(t)) }

func TestRedisSentinel(t *testing.T) {
	url, _ := rig.RedisSentinel(t)
	redisSuite(t, url)
}
