// Command function runs the function that its first argument names, in strict mode. It differs
// from that function's own main in one thing: its clock is ahead by the duration in the file that
// its second argument names.
package main

import (
	"context"
	"log"
	"log/slog"
	"net"
	"net/http"
	"os"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/topology"
)

func main() { log.Fatal(run(context.Background(), os.Args[1], os.Args[2])) }

func run(ctx context.Context, name, skewFile string) error {
	all, vars := local.Functions(), host.Environment()
	f := all[slices.IndexFunc(all, func(f *host.Function) bool { return f.Name == name })]
	settings, err := config.Load(config.Strict, vars[topology.ConfigVariable])
	if err != nil {
		return err
	}
	env := host.Env{Config: settings, Vars: vars, Now: clock(skewFile), Log: slog.New(slog.NewJSONHandler(os.Stderr, nil)), Cluster: http.DefaultTransport}
	if err := f.StartIn(ctx, env); err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", vars["LISTEN_ADDRESS"])
	if err != nil {
		return err
	}
	return f.Serve(ctx, listener)
}

func clock(skewFile string) func() time.Time {
	return func() time.Time {
		text, _ := os.ReadFile(skewFile) // missing until the clock is first moved
		skew, _ := time.ParseDuration(string(text))
		return time.Now().Add(skew)
	}
}
