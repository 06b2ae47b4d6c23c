package redisstore

import (
	"context"
	"errors"
	"regexp"
	"strings"

	"github.com/redis/go-redis/v9"
)

// Guarantee is something that we rely on Redis for, and that a managed one may not give.
type Guarantee struct {
	Name string
	// Lack says what is missing and what follows from that. It is empty if the guarantee holds.
	Lack string
}

// Guarantees asks the server which it gives. In a cluster, one node speaks for all.
func (s *Store) Guarantees(ctx context.Context) ([]Guarantee, error) {
	failover, restart := Guarantee{Name: "failover"}, Guarantee{Name: "restart"}
	for _, command := range []*redis.Cmd{redis.NewCmd(ctx, "role"), redis.NewCmd(ctx, "wait", 0, 1)} {
		if err := s.Client.Process(ctx, command); isUnavailableCommand(err) {
			failover.Lack = "it refuses " + strings.ToUpper(command.Name()) +
				", so no change waits for a replica, and a failover may revive what was spent"
		} else if err != nil {
			return nil, Unavailable(err)
		}
	}
	info, err := s.Client.Info(ctx, "persistence").Result()
	if _, refused := errors.AsType[redis.Error](err); err != nil && !refused {
		return nil, Unavailable(err)
	}
	if !strings.Contains(info, "aof_enabled:1") {
		restart.Lack = "it shows no append-only file, so a restart may lose audit records and revive what was spent"
	}
	return []Guarantee{failover, restart}, nil
}

var notOffered = regexp.MustCompile(`(?i)^NOPERM|unknown command|not (?:supported|allowed)|unsupported`)

// isUnavailableCommand is true if the server lacks a command, or our user may not run it.
func isUnavailableCommand(err error) bool {
	_, refused := errors.AsType[redis.Error](err)
	return refused && notOffered.MatchString(err.Error())
}
