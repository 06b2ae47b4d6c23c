package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/files"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/yamlfile"
)

func defineApply(flags *flag.FlagSet) action {
	open := storeFlags(flags)
	base := flags.String("data-services", "", "the `URL` to put before each data service's url that is only a path")
	dryRun := flags.Bool("dry-run", false, "say what would change, and change nothing")

	return func(ctx context.Context, names []string, out io.Writer) error {
		set, err := files.Read(yamlfile.Disk{}, *base, names...)
		if err != nil {
			return notApplied(err)
		}
		store, err := open(ctx)
		if err != nil {
			return err
		}
		defer store.Close()
		changes, err := apply(ctx, store, set.Catalogue, *dryRun)
		if faults, ok := errors.AsType[catalogue.Faults](err); ok {
			return notApplied(set.Locate(faults))
		} else if err != nil {
			return err
		}
		printChanges(out, changes)
		if *dryRun {
			fmt.Fprintln(out, "This was a dry run: nothing was stored.")
		}
		return nil
	}
}

func notApplied(faults error) error { return fmt.Errorf("nothing was stored:\n%w", faults) }

func apply(ctx context.Context, store *allstores.Stores, given catalogue.Catalogue, dryRun bool) ([]catalogue.Change, error) {
	if !dryRun {
		return store.ApplyAudited(ctx, given, recordOf(ctx, "apply", audit.Admin{Resource: "CATALOGUE"}))
	}
	current, err := store.Catalogue(ctx)
	if err != nil {
		return nil, err
	}
	return current.Plan(given)
}

func printChanges(out io.Writer, changes []catalogue.Change) {
	counts := map[catalogue.Outcome]int{}
	for _, change := range changes {
		if counts[change.Outcome]++; change.Outcome == catalogue.Unchanged {
			continue
		}
		fmt.Fprintf(out, "%v: %s", change.Entry.Key(), change.Outcome)
		if t, ok := change.Entry.(catalogue.Transformation); ok {
			fmt.Fprintf(out, ", version %d", t.Version)
		}
		fmt.Fprintln(out)
	}
	fmt.Fprintf(out, "%d added, %d changed, %d unchanged.\n",
		counts[catalogue.Added], counts[catalogue.Changed], counts[catalogue.Unchanged]+counts[catalogue.StaysArchived])
}
