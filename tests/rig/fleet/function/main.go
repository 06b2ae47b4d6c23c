// Command function runs the function that its first argument names, in strict mode. With no
// other argument it is that function's own main. A second one names a file, and the clock is then
// ahead by the duration in it.
package main

import (
	"context"
	"log"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

func main() {
	all := local.Functions()
	f := all[slices.IndexFunc(all, func(f *host.Function) bool { return f.Name == os.Args[1] })]
	if len(os.Args) == 2 {
		host.Main(f)
	} else if err := runSkewed(f, os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func runSkewed(f *host.Function, skewFile string) error {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	vars := host.Environment()
	settings := config.Load(config.Strict, vars[topology.ConfigVariable])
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
