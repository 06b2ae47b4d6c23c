package stores

import (
	"crypto/tls"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/alicebob/miniredis/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
)

func TestConnectionsThatRedisHasClosedFailNoRequestUnderTLS(t *testing.T) {
	const idle = 5
	lender := httptest.NewTLSServer(nil)
	lender.Close()
	config, redis := &tls.Config{Certificates: lender.TLS.Certificates}, miniredis.NewMiniRedis()
	require.NoError(t, redis.StartTLS(config))
	defer redis.Close()
	address := redis.Addr()
	store, err := redisstore.Open("rediss://" + address + "?skip_verify=true")
	require.NoError(t, err)
	defer store.Close()

	// No ping is answered until all have come, so each has a connection of its own.
	var arrived, answered sync.WaitGroup
	arrived.Add(idle)
	redis.Server().SetPreHook(func(_ *server.Peer, command string, _ ...string) bool {
		if command == "PING" {
			arrived.Done()
			arrived.Wait()
		}
		return false
	})
	for range idle {
		answered.Go(func() { assert.NoError(t, store.Ping(t.Context())) })
	}
	answered.Wait()

	redis.Close()
	require.NoError(t, redis.StartAddrTLS(address, config))
	_, err = store.Count(t.Context(), "anything", 1, time.Minute)
	require.NoError(t, err)
}
