package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/local"
)

// storeFlags lets a command work on an installation's database or on a sandbox's.
func storeFlags(flags *flag.FlagSet) func(context.Context) (*allstores.Stores, error) {
	database := databaseFlag(flags)
	data := flags.String("data", "", "a sandbox's data `DIR`, in place of --database; by default "+defaultData+" if no database is set")
	return func(ctx context.Context) (*allstores.Stores, error) { return openStore(ctx, database, *data) }
}

func openStore(ctx context.Context, database func() (string, error), data string) (*allstores.Stores, error) {
	address, err := database()
	if err != nil && data == "" {
		if _, missing := os.Stat(defaultData); missing != nil {
			return nil, fmt.Errorf("%w, or give a sandbox's --data", err)
		}
		data = defaultData
	}
	if data != "" {
		address = local.Database(data)
		if _, err := os.Stat(strings.TrimPrefix(address, "sqlite:")); err != nil {
			return nil, fmt.Errorf("--data is not a sandbox's data folder: %w", err)
		}
	}
	store, err := allstores.Open(address)
	if err != nil {
		return nil, fmt.Errorf("the database's URL: %w", err)
	}
	if err := store.Ping(ctx); err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return store, nil
}
