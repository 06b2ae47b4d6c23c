package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/infra/doctor"
)

func defineDoctor(*flag.FlagSet) action {
	return func(ctx context.Context, arguments []string, out io.Writer) error {
		//nolint:forcetypeassert // nothing of ours replaces it
		d, err := doctor.New(arguments[0], http.DefaultTransport.(*http.Transport), time.Now)
		if err != nil {
			return err
		}
		faults := 0
		for f := range d.Examine(ctx) {
			if f.Mend == "" {
				fmt.Fprintf(out, "ok    %-18s %s\n", f.Subject, f.Seen)
				continue
			}
			faults++
			fmt.Fprintf(out, "MEND  %-18s %s\n      %-18s %s\n", f.Subject, f.Seen, "", f.Mend)
		}
		if faults > 0 {
			fmt.Fprintf(out, "\nThings to mend: %d.\n", faults)
			return errReported
		}
		fmt.Fprintln(out, "\nNothing to mend. From outside, the broker, the jobs, S3 and the partners cannot be seen.")
		return nil
	}
}
