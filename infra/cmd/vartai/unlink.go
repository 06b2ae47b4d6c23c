package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/signin"
)

func defineUnlink(flags *flag.FlagSet) action {
	open := storeFlags(flags)
	note := flags.String("note", "", "`TEXT` that says why, for the audit trail; required")
	undo := flags.Bool("undo", false, "let the migration register link the two again")
	return func(ctx context.Context, arguments []string, out io.Writer) error {
		if strings.TrimSpace(*note) == "" {
			return errors.New("say why with --note")
		}
		store, err := open(ctx)
		if err != nil {
			return err
		}
		defer store.Close()
		leaving, leavingID, err := findCode(ctx, store, arguments[0])
		staying, stayingID, other := findCode(ctx, store, arguments[1])
		switch {
		case err != nil || other != nil:
			return cmp.Or(err, other)
		case leaving == staying:
			return errors.New("CODE and OTHER are the same")
		case leavingID == "" && stayingID == "":
			return errors.New("the platform has seen neither code: check them")
		}
		did := audit.Admin{
			Action: audit.Delete, Resource: "CODE_LINK", ResourceID: strings.TrimSpace(leavingID + " " + stayingID),
			Body: map[string]string{"note": audit.Shortened(*note)},
		}
		if *undo {
			return undoUnlink(ctx, store, leaving, staying, did, out)
		}
		return unlink(ctx, store, leaving, staying, did, out)
	}
}

// findCode returns a code with its platform id, if it has one. No message repeats a code, since it may reach a log.
func findCode(ctx context.Context, store *allstores.Stores, text string) (code signin.Value, id string, _ error) {
	code.Text = strings.TrimSpace(text)
	for _, code.Item = range signin.Linkable {
		if links, err := store.Links(ctx, code); err != nil || links.Present.Party != "" {
			return code, links.Present.Party, err
		}
	}
	switch _, invalid := signin.ParsePersonalCode(code.Text); {
	case invalid == nil:
		code.Item = signin.LTPersonalCode
	case strings.Count(code.Text, "/") < 2:
		return code, "", errors.New(
			"a code is no personal code, no eIDAS identifier such as LV/LT/123, and no ILTU code that the platform has seen")
	}
	return code, "", nil
}

func unlink(ctx context.Context, store *allstores.Stores, leaving, staying signin.Value, did audit.Admin, out io.Writer) error {
	record := recordOf(ctx, "unlink", did)
	unlinked := audit.Record{Action: events.CodeUnlinked, Actor: record.Actor, Details: audit.Details{Items: []string{string(leaving.Item)}}}
	if err := store.Unlink(ctx, leaving, staying, record, unlinked.Stamped(ctx, record.Time)); err != nil {
		return err
	}
	fmt.Fprintln(out, "The two codes are now two people's, whatever the migration register says.")
	for _, code := range []signin.Value{leaving, staying} {
		party, err := store.Party(ctx, code, "")
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "The %s has the platform id %s.\n", code.Item, cmp.Or(party.ID, "that it will get at its first sign-in"))
	}
	return nil
}

func undoUnlink(ctx context.Context, store *allstores.Stores, a, b signin.Value, did audit.Admin, out io.Writer) error {
	did.Action = audit.Update
	if undone, err := store.Unbar(ctx, a, b, recordOf(ctx, "unlink --undo", did)); !undone {
		return cmp.Or(err, errors.New("no operator has unlinked those two codes"))
	}
	fmt.Fprintln(out, "The two codes follow the migration register again, from their next sign-in.")
	return nil
}
