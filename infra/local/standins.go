package local

import (
	"crypto/rand"
	"fmt"
	"path/filepath"
	"time"

	"github.com/alicebob/miniredis/v2"
	_ "modernc.org/sqlite" // the SQL stand-in

	"github.com/vartai-gateway/vartai/shared/topology"
)

// Database returns the address of the SQL stand-in in a data folder.
func Database(data string) string { return "sqlite:" + filepath.Join(data, "vartai.db") }

// stores returns the variables that name the stores, and starts the stand-ins that are needed.
func (r *Runtime) stores(opts Options) (map[string]string, error) {
	if opts.Database == "" {
		opts.Database = Database(opts.Data)
	}
	if opts.Redis == "" {
		url, stop, err := StartRedis()
		if err != nil {
			return nil, err
		}
		opts.Redis, r.closers = url, append(r.closers, stop)
	}
	return map[string]string{string(topology.Redis): opts.Redis, string(topology.Database): opts.Database}, nil
}

// StartRedis starts the Redis stand-in on loopback, with a password that only the URL holds.
func StartRedis() (url string, stop func() error, err error) {
	server, password := miniredis.NewMiniRedis(), rand.Text()
	server.RequireAuth(password)
	if err := server.StartAddr("127.0.0.1:0"); err != nil {
		return "", nil, fmt.Errorf("starting the Redis stand-in: %w", err)
	}
	// miniredis lets time pass only when told to.
	done := make(chan struct{})
	go func() {
		ticker := time.NewTicker(500 * time.Millisecond)
		defer ticker.Stop()
		for last := time.Now(); ; {
			select {
			case now := <-ticker.C:
				server.FastForward(now.Sub(last))
				last = now
			case <-done:
				return
			}
		}
	}()
	return "redis://:" + password + "@" + server.Addr(), func() error {
		close(done)
		server.Close()
		return nil
	}, nil
}
