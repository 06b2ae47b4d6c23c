package host

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"
	_ "time/tzdata" // an image has no zone files
)

// Main runs f as a process until SIGTERM or SIGINT. It listens on LISTEN_ADDRESS, or else on PORT.
func Main(f *Function) {
	if err := run(f, Environment()); err != nil {
		slog.New(slog.NewJSONHandler(os.Stderr, nil)).Error("stopped", "function", f.Name, "faults", strings.Split(err.Error(), "\n"))
		os.Exit(1)
	}
}

// Environment returns the process's environment variables.
func Environment() map[string]string {
	vars := map[string]string{}
	for _, entry := range os.Environ() {
		name, value, _ := strings.Cut(entry, "=")
		vars[name] = value
	}
	return vars
}

func run(f *Function, vars map[string]string) error {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGINT)
	defer stop()
	if err := f.Start(ctx, vars); err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", cmp.Or(vars["LISTEN_ADDRESS"], ":"+cmp.Or(vars["PORT"], "8080")))
	if err == nil {
		err = f.Serve(ctx, listener)
	}
	return errors.Join(err, f.Stop(context.WithoutCancel(ctx)))
}

// How much garbage may gather before the collector runs, in per cent of the live heap.
const (
	// Most functions hold a few megabytes, so by default it would run every few requests.
	garbageForSpeed = 400
	// An evidence function may hold two copies of a 50 MiB message, and must stay within four.
	garbageForMemory = 25
)

// Serve answers on listener until ctx ends, and then lets the requests in flight finish.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	return serve(ctx, listener, handler, garbageForSpeed)
}

// Serve is the package's Serve for a process that runs only f.
func (f *Function) Serve(ctx context.Context, listener net.Listener) error {
	garbage := garbageForSpeed
	if f.Evidence {
		garbage = garbageForMemory
	}
	return serve(ctx, listener, http.HandlerFunc(f.Handle), garbage)
}

func serve(ctx context.Context, listener net.Listener, handler http.Handler, garbage int) error {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbage)
	}
	server := &http.Server{
		Handler: handler,
		// It also closes a spare connection that a busy caller has opened and not yet used, so it must be longer than our callers keep one.
		ReadTimeout:    readTimeout,
		WriteTimeout:   gatewayTimeout + 5*time.Second,
		IdleTimeout:    2 * time.Minute,
		MaxHeaderBytes: 32 << 10,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), gatewayTimeout+time.Second)
	defer cancel()
	return server.Shutdown(draining)
}
