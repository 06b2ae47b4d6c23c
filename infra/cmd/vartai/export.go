package main

import (
	"context"
	"flag"
	"fmt"
	"io"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/files"
)

func defineExport(flags *flag.FlagSet) action {
	open := storeFlags(flags)
	return func(ctx context.Context, arguments []string, out io.Writer) error {
		store, err := open(ctx)
		if err != nil {
			return err
		}
		defer store.Close()
		all, err := store.Catalogue(ctx)
		if err != nil {
			return err
		}
		if err := files.Write(arguments[0], all); err != nil {
			return err
		}
		fmt.Fprintf(out, "Wrote %d entries to %s.\n", len(all.Entries()), arguments[0])
		return nil
	}
}
