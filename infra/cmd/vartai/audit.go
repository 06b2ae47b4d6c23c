package main

import (
	"cmp"
	"context"
	"crypto/rsa"
	"errors"
	"flag"
	"fmt"
	"io"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

func defineAudit(flags *flag.FlagSet) action {
	open := storeFlags(flags)
	var trusted []*rsa.PublicKey
	var witnesses []audit.Head
	flags.Func("certificate",
		"the `FILE` of a signing certificate, present or retired; repeat it for each. A sandbox's is found by itself", func(name string) error {
			key, err := readPublicKey(name)
			trusted = append(trusted, key)
			return err
		})
	flags.Func("head", "a `HEAD` from an \"audit checkpoint\" log line, which the chain must hold", func(text string) error {
		head, err := audit.ParseHead(text)
		witnesses = append(witnesses, head)
		return err
	})
	return func(ctx context.Context, arguments []string, out io.Writer) error {
		if arguments[0] != "verify" {
			return fmt.Errorf("%q is not an action: the only one is verify", arguments[0])
		}
		store, err := open(ctx)
		if err != nil {
			return err
		}
		defer store.Close()
		if len(trusted) == 0 {
			key, err := sandboxKey(cmp.Or(flags.Lookup("data").Value.String(), defaultData))
			if err != nil || !store.SQLite {
				return errors.New("give --certificate, once for each key that has signed")
			}
			trusted = append(trusted, key)
		}
		report, err := store.VerifyAudit(ctx, audit.NewVerifier(trusted, witnesses...))
		if err != nil {
			return err
		}
		return printAuditReport(out, report)
	}
}

func sandboxKey(data string) (*rsa.PublicKey, error) {
	manifest, err := sandbox.ReadManifest(data)
	if err != nil {
		return nil, err
	}
	return readPublicKey(manifest.PlatformCertificate)
}

func readPublicKey(name string) (*rsa.PublicKey, error) {
	pinned, err := keys.ReadPinned(name)
	return pinned.Key, err
}

func printAuditReport(out io.Writer, r audit.Report) error {
	for _, fault := range r.Faults {
		fmt.Fprintln(out, fault)
	}
	fmt.Fprintf(out, "Linked records: %d, of which anonymised: %d. Valid checkpoints: %d.\n", r.Covered, r.Anonymised, r.Checkpoints)
	fmt.Fprintf(out, "Not yet covered: %d", r.Waiting)
	if r.Waiting > 0 {
		fmt.Fprintf(out, ", the oldest from %s", r.WaitingSince.UTC().Format(time.RFC3339))
	}
	fmt.Fprintln(out, ".")
	if r.FaultCount > 0 {
		return fmt.Errorf("the trail is not sound. Faults: %d, listed: %d", r.FaultCount, len(r.Faults))
	}
	fmt.Fprintf(out, "The trail is sound up to %v\n", r.Head)
	return nil
}
