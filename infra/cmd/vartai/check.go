package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"time"

	"github.com/vartai-gateway/vartai/infra/check"
)

func defineCheck(flags *flag.FlagSet) action {
	opts := check.Options{Now: time.Now()}
	flags.Func("cert", "a certificate `FILE` whose key should have signed the message; may be repeated", func(file string) error {
		opts.Certificates = append(opts.Certificates, file)
		return nil
	})
	flags.StringVar(&opts.Config, "config", "", "a config `FILE` in which to look up the message's sender")
	flags.BoolVar(&opts.Strict, "strict", false, "judge a config as an installation's, even if it has no public_url or keys")
	columnsFlag(flags, "", &opts.Columns)

	return func(_ context.Context, arguments []string, out io.Writer) error {
		report, err := check.File(arguments[0], opts)
		if err != nil {
			return err
		}
		list := func(label string, lines []string) {
			for _, line := range lines {
				fmt.Fprintf(out, "%s: %s\n", label, line)
			}
		}
		list("fault", report.Faults)
		list("warning", report.Warnings)
		list("note", report.Notes)
		if len(report.Faults) > 0 {
			fmt.Fprintf(out, "The %s is not sound.\n", report.Kind)
			return errReported
		}
		fmt.Fprintf(out, "The %s is sound.\n", report.Kind)
		return nil
	}
}
