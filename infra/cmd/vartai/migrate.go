package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

func defineMigrate(flags *flag.FlagSet) action {
	address := databaseFlag(flags)
	return func(ctx context.Context, _ []string, out io.Writer) error {
		url, err := address()
		if err != nil {
			return err
		}
		applied, err := migrate.Up(ctx, url)
		if err != nil {
			return err
		}
		for _, name := range applied {
			fmt.Fprintln(out, "applied", name)
		}
		fmt.Fprintln(out, "The schema is up to date.")
		return nil
	}
}

// databaseFlag falls back on the functions' variable, which keeps a password out of the process list.
func databaseFlag(flags *flag.FlagSet) func() (string, error) {
	given := flags.String("database", "", "the database's `URL`; by default $"+string(topology.Database))
	return func() (string, error) {
		url := cmp.Or(*given, strings.TrimSpace(os.Getenv(string(topology.Database))))
		if url == "" {
			return "", fmt.Errorf("give --database or set %s", topology.Database)
		}
		return url, nil
	}
}
