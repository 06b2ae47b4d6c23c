package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/vartai-gateway/vartai/infra/adopt"
	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

func defineAdopt(flags *flag.FlagSet) action {
	cert := flags.String("cert", "", "the `FILE` of the certificate whose key the client signs with")
	strict := flags.Bool("strict", false, "write the entry for an installation, without what only the sandbox allows")

	return func(_ context.Context, arguments []string, out io.Writer) error {
		if *cert == "" {
			return errors.New("give the client's certificate with --cert")
		}
		signer, err := keys.ReadPinned(*cert)
		if err != nil {
			return err
		}
		request, err := check.Read(arguments[0])
		if err != nil {
			return err
		}
		entry, err := adopt.Entry(request, signer, *strict)
		if err != nil {
			return fmt.Errorf("%s: %w", arguments[0], err)
		}
		_, err = io.WriteString(out, entry)
		return err
	}
}
