package local

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3afero"
	_ "modernc.org/sqlite" // the SQL stand-in

	"github.com/vartai-gateway/vartai/shared/platform/topology"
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
	if opts.S3 == "" {
		url, stop, err := StartS3(opts.Data)
		if err != nil {
			return nil, err
		}
		opts.S3, r.closers = url, append(r.closers, stop)
	}
	r.S3 = opts.S3
	return map[string]string{
		string(topology.Redis): opts.Redis, string(topology.Database): opts.Database, string(topology.Files): opts.S3,
	}, nil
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

const bucket = "vartai"

// StartS3 starts the S3 stand-in on loopback, with its objects in a data folder.
func StartS3(data string) (url string, stop func() error, err error) {
	backend, err := diskBucket(filepath.Join(data, "s3"))
	if err != nil {
		return "", nil, fmt.Errorf("preparing the S3 stand-in: %w", err)
	}
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return "", nil, fmt.Errorf("starting the S3 stand-in: %w", err)
	}
	accessKey := rand.Text()
	server := &http.Server{Handler: requireAccessKey(accessKey, gofakes3.New(backend).Server()), ReadHeaderTimeout: time.Minute}
	go server.Serve(listener) //nolint:errcheck // it returns when stopped
	return "http://" + accessKey + ":unchecked@" + listener.Addr().String() + "/" + bucket, server.Close, nil
}

func diskBucket(dir string) (gofakes3.Backend, error) {
	objects, objectsErr := s3afero.FsPath(filepath.Join(dir, "objects"), s3afero.FsPathCreateAll)
	metadata, metadataErr := s3afero.FsPath(filepath.Join(dir, "metadata"), s3afero.FsPathCreateAll)
	if err := errors.Join(objectsErr, metadataErr); err != nil {
		return nil, err
	}
	return s3afero.SingleBucket(bucket, objects, metadata)
}

// requireAccessKey makes the access key a password that only the URL holds. gofakes3 checks no
// signature, and would serve any program or web page on this machine.
func requireAccessKey(accessKey string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.Header.Get("Authorization"), "Credential="+accessKey+"/") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}
