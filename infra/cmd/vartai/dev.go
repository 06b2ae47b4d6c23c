package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
)

const defaultData = ".vartai"

func defineDev(flags *flag.FlagSet) action {
	opts := local.Options{Log: slog.New(slog.NewJSONHandler(os.Stderr, nil)), Telemetry: os.Getenv(telemetry.EndpointVariable)}
	listen := flags.String("listen", "127.0.0.1:8080", "the `ADDRESS` to serve on")
	flags.StringVar(&opts.Data, "data", defaultData, "the `DIR` for keys, sandbox.json and the embedded stores")
	flags.StringVar(&opts.Config, "config", "", "a `FILE` of entries and settings to add to the sandbox's own")
	flags.StringVar(&opts.Redis, "redis", "", "the `URL` of a real Redis, in place of the embedded one")
	flags.StringVar(&opts.Database, "database", "", "the `URL` of a real PostgreSQL, in place of SQLite")
	flags.StringVar(&opts.S3, "s3", "", "the `URL` of a real S3 bucket, in place of the embedded one")
	profile := flags.String("cpu-profile", "", "a `FILE` to write a CPU profile to, for go tool pprof")

	return func(ctx context.Context, _ []string, out io.Writer) error {
		return withSandbox(ctx, *listen, opts, func(r *local.Runtime) error {
			fmt.Fprintf(out, "Vartai's sandbox is running. It is not for real personal data.\n\n"+
				"  Start here:   %s\n  SOAP:         %s\n  Credentials:  %s\n\nPress Ctrl+C to stop.\n",
				r.Manifest.StartURL, r.Manifest.SOAPURL, filepath.Join(opts.Data, "sandbox.json"))
			return profiled(*profile, func() { <-ctx.Done() })
		})
	}
}

// withSandbox serves a local runtime for as long as use runs.
func withSandbox(ctx context.Context, listen string, opts local.Options, use func(*local.Runtime) error) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer listener.Close()
	opts.URL = browsableURL(listen, listener.Addr())
	runtime, err := local.Start(ctx, opts)
	if err != nil {
		return err
	}
	serving, stop := context.WithCancel(ctx)
	served := make(chan error, 1)
	go func() { served <- host.Serve(serving, listener, runtime) }()
	err = use(runtime)
	stop()
	return errors.Join(err, <-served, runtime.Close())
}

// browsableURL keeps the host name that the user chose, since cookies are tied to it.
func browsableURL(listen string, bound net.Addr) string {
	name, _, _ := net.SplitHostPort(listen)
	if name == "" || net.ParseIP(name).IsUnspecified() {
		name = "127.0.0.1"
	}
	port := 0
	if tcp, ok := bound.(*net.TCPAddr); ok {
		port = tcp.Port
	}
	return "http://" + net.JoinHostPort(name, strconv.Itoa(port))
}
