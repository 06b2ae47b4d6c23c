package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/infra/demo"
	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/infra/sandbox"
)

func defineDemo(flags *flag.FlagSet) action {
	url := flags.String("url", "", "the `URL` of a running sandbox; without it, the demo starts its own")
	data := flags.String("data", "", "the sandbox's data `DIR`; by default .vartai with --url, and a temporary one without")
	saveTo := flags.String("out", "", "a `DIR` in which to save each protocol message")

	return func(ctx context.Context, arguments []string, out io.Writer) error {
		journey, ok := demo.Journeys[arguments[0]]
		if !ok {
			return fmt.Errorf("%q is not a journey: use one of %s", arguments[0], strings.Join(slices.Sorted(maps.Keys(demo.Journeys)), ", "))
		}
		play := func(url string, m sandbox.Manifest, via http.RoundTripper) error {
			if err := journey(ctx, &demo.Stage{URL: url, Sandbox: m, Script: out, Out: *saveTo, Transport: via}); err != nil {
				return err
			}
			fmt.Fprintf(out, "\nThe %s journey passed.\n", arguments[0])
			return nil
		}

		if *url != "" {
			m, err := sandbox.ReadManifest(cmp.Or(*data, defaultData))
			if err != nil {
				return err
			}
			return play(*url, m, http.DefaultTransport)
		}
		if *data == "" {
			dir, err := os.MkdirTemp("", "vartai-demo-")
			if err != nil {
				return err
			}
			defer os.RemoveAll(dir)
			*data = dir
		}
		// Over HTTPS, since an evidence message with any other link would not be valid.
		server := httptest.NewUnstartedServer(nil)
		defer server.Close()
		runtime, err := local.Start(ctx, local.Options{
			URL: "https://" + server.Listener.Addr().String(), Data: *data,
			Log: slog.New(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError})),
		})
		if err != nil {
			return err
		}
		server.Config.Handler = runtime
		server.StartTLS()
		return errors.Join(play(server.URL, runtime.Manifest, server.Client().Transport), runtime.Close())
	}
}
