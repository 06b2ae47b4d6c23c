// Package redisstore keeps what is short-lived: tickets, replay guards and rate counters.
package redisstore

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"
	"github.com/redis/go-redis/v9/maintnotifications"

	"github.com/vartai-gateway/vartai/shared/fault"
)

// Store is a connection to Redis.
type Store struct {
	client redis.UniversalClient
}

// Failures reach the log through our errors. The client's own lines are not JSON.
func init() { logging.Disable() }

// Open prepares a connection to redis://host:port/db, or rediss:// for TLS. It does not dial.
func Open(address string) (*Store, error) {
	if _, err := url.Parse(address); err != nil {
		return nil, errors.New("not a URL") // the parser's own message quotes the password
	}
	options, err := redis.ParseURL(address)
	if err != nil {
		return nil, err
	}
	options.DialTimeout, options.ReadTimeout, options.DialerRetries, options.MaxRetries = time.Second, 2*time.Second, 1, 1
	options.ContextTimeoutEnabled, options.DisableIdentity, options.Protocol = true, true, 2
	options.MaintNotificationsConfig = &maintnotifications.Config{Mode: maintnotifications.ModeDisabled}
	return &Store{redis.NewClient(options)}, nil
}

// Ping checks that Redis answers.
func (s *Store) Ping(ctx context.Context) error { return unavailable(s.client.Ping(ctx).Err()) }

// Close ends the connection.
func (s *Store) Close() error { return s.client.Close() }

func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fault.Unavailable.Because(fmt.Errorf("redis: %w", err))
}
