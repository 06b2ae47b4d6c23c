// Package redisstore is the connection to Redis, with what any module may keep there for a short time: notes such
// as codes and tokens, replay guards, rate counters, and audit records until they are filed.
package redisstore

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"
	"github.com/redis/go-redis/v9/maintnotifications"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const (
	dialTimeout = time.Second
	readTimeout = 2 * time.Second
	// A dead master redirects nobody, so go-redis learns of its successor only by asking again: by default after a minute.
	slotMapAge = 2 * time.Second
	// RESP2 spares each connection a check for pushed messages before every command.
	protocol = 2
)

// Store is a connection to Redis.
type Store struct {
	Client redis.UniversalClient
	outage *outage
}

// Failures reach the log through our errors. The client's own lines are not JSON.
func init() { logging.Disable() }

// Open prepares a connection. It does not dial. With rediss in place of redis, it uses TLS.
//
//	redis://:password@host:6379/0
//	redis+sentinel://:sentinel-password@host:26379/0?addr=host2:26379&master_name=main&password=password
//	redis+cluster://:password@host:6379?addr=host2:6379
func Open(address string) (*Store, error) {
	u, err := url.Parse(address)
	if err != nil {
		return nil, errors.New("not a URL") // the parser's own message quotes the password
	}
	scheme, layout, _ := strings.Cut(u.Scheme, "+")
	u.Scheme = scheme
	open, known := map[string]func(string) (redis.UniversalClient, error){"": single, "sentinel": sentinel, "cluster": cluster}[layout]
	if !known || scheme != "redis" && scheme != "rediss" {
		return nil, errors.New("must start with redis://, redis+sentinel:// or redis+cluster://, or the same with rediss")
	}
	client, err := open(u.String())
	if err != nil {
		return nil, err
	}
	s := &Store{client, new(outage)}
	client.AddHook(s.outage)
	return s, nil
}

func single(address string) (redis.UniversalClient, error) {
	o, err := redis.ParseURL(address)
	if err != nil {
		return nil, err
	}
	o.DialTimeout, o.ReadTimeout, o.DialerRetries, o.MaxRetries = dialTimeout, readTimeout, 1, 1
	o.ContextTimeoutEnabled, o.DisableIdentity, o.Protocol = true, true, protocol
	o.MaintNotificationsConfig = &maintnotifications.Config{Mode: maintnotifications.ModeDisabled}
	o.Dialer = dialer(o.TLSConfig)
	return confirmOnReplicas(redis.NewClient(o), loneRecheck), nil
}

func sentinel(address string) (redis.UniversalClient, error) {
	o, err := redis.ParseFailoverURL(address)
	if err != nil {
		return nil, err
	}
	if o.MasterName == "" {
		return nil, errors.New("a Sentinel address needs ?master_name=")
	}
	o.DialTimeout, o.ReadTimeout, o.DialerRetries = dialTimeout, readTimeout, 1
	o.ContextTimeoutEnabled, o.DisableIdentity, o.Protocol = true, true, protocol
	o.Dialer = dialer(o.TLSConfig)
	return confirmOnReplicas(redis.NewFailoverClient(o), 0), nil
}

func cluster(address string) (redis.UniversalClient, error) {
	o, err := redis.ParseClusterURL(address)
	if err != nil {
		return nil, err
	}
	if o.ReadOnly || o.RouteByLatency || o.RouteRandomly {
		return nil, errors.New("reading from replicas is not supported: they may not have a ticket's last step")
	}
	o.DialTimeout, o.ReadTimeout, o.DialerRetries = dialTimeout, readTimeout, 1
	o.ContextTimeoutEnabled, o.DisableIdentity, o.Protocol = true, true, protocol
	o.MaintNotificationsConfig = &maintnotifications.Config{Mode: maintnotifications.ModeDisabled}
	o.Dialer = dialer(o.TLSConfig)
	o.ClusterStateReloadInterval = slotMapAge
	client := redis.NewClusterClient(o)
	client.OnNewNode(func(node *redis.Client) { confirmOnReplicas(node, 0) })
	return client, nil
}

// Ping checks that Redis answers.
func (s *Store) Ping(ctx context.Context) error {
	err := s.Client.Ping(ctx).Err()
	s.outage.note(err)
	return Unavailable(err)
}

// Close ends the connection.
func (s *Store) Close() error { return s.Client.Close() }

// Unavailable makes an outage of Redis's error. It passes nil on.
func Unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fault.Unavailable.Because(fmt.Errorf("redis: %w", err))
}
