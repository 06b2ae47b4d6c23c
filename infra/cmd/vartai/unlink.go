package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/identity"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
)

func defineUnlink(flags *flag.FlagSet) action {
	open := storeFlags(flags)
	note := flags.String("note", "", "`TEXT` that says why, for the audit trail; required")
	undo := flags.Bool("undo", false, "let the migration register link the codes again")
	return func(ctx context.Context, arguments []string, out io.Writer) error {
		if strings.TrimSpace(*note) == "" {
			return errors.New("say why with --note")
		}
		store, err := open(ctx)
		if err != nil {
			return err
		}
		defer store.Close()
		from, codes, err := findCodes(ctx, store, arguments)
		if err != nil {
			return err
		}
		did := audit.Admin{Action: audit.Delete, Resource: "CODE_LINK", ResourceID: from.Party, Body: map[string]string{"note": audit.Shortened(*note)}}
		if *undo {
			return undoUnlink(ctx, store, codes, did, out)
		}
		return unlink(ctx, store, from, codes, did, out)
	}
}

// findCodes returns the one party that has all the codes. No message repeats a code, since it may reach a log.
func findCodes(ctx context.Context, store *sqlstore.Store, texts []string) (party identity.Holding, codes []identity.Value, _ error) {
	for i, text := range texts {
		var found []identity.Value
		for _, item := range identity.Linkable {
			code := identity.Value{Item: item, Text: strings.TrimSpace(text)}
			links, err := store.Links(ctx, code)
			switch {
			case err != nil:
				return party, nil, err
			case links.Present.Party == "":
			case party.Party != "" && party.Party != links.Present.Party:
				return party, nil, errors.New("the codes are not all under one platform id")
			default:
				party, found = links.Present, append(found, code)
			}
		}
		if len(found) == 0 {
			return party, nil, fmt.Errorf("code %d is no personal, ILTU or eIDAS code that the platform has seen", i+1)
		}
		codes = append(codes, found...)
	}
	return party, codes, nil
}

func unlink(ctx context.Context, store *sqlstore.Store, from identity.Holding, codes []identity.Value, did audit.Admin, out io.Writer) error {
	var leaving, staying []identity.Item
	for _, held := range from.Codes {
		if slices.Contains(codes, held.Value) {
			leaving = append(leaving, held.Item)
		} else {
			staying = append(staying, held.Item)
		}
	}
	if len(staying) == 0 {
		return errors.New("that platform id has no other code: name only the codes of the person who must leave it")
	}
	byOperator := recordOf(ctx, "unlink", did)
	unlinked := audit.Record{Action: events.CodeUnlinked, Actor: byOperator.Actor, Subject: from.Party, Details: audit.Details{Items: leaving}}
	move := sqlstore.Move{From: from.Party, Code: codes[0], Linked: codes[1:], ByOperator: true}
	if err := store.Move(ctx, time.Now(), move, byOperator, unlinked.Stamped(ctx, time.Now())); err != nil {
		return err
	}
	now, err := store.Party(ctx, codes[0], "")
	if err == nil {
		fmt.Fprintf(out, "Moved %v to the platform id %s.\nThe id %s keeps %v. If one of those is the same person's, unlink it too.\n", leaving, now.ID, from.Party, staying)
	}
	return err
}

func undoUnlink(ctx context.Context, store *sqlstore.Store, codes []identity.Value, did audit.Admin, out io.Writer) error {
	did.Action = audit.Update
	undone := false
	for _, code := range codes {
		changed, err := store.Unbar(ctx, code, recordOf(ctx, "unlink --undo", did))
		if undone = undone || changed; err != nil {
			return err
		}
	}
	if !undone {
		return errors.New("no operator has unlinked those codes")
	}
	fmt.Fprintln(out, "The codes follow the migration register again, from their next sign-in.")
	return nil
}
