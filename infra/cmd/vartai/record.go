package main

import (
	"context"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
)

// recordOf is what the portal files for the same change. The command stands for the user, whom we do not know.
func recordOf(ctx context.Context, command string, did audit.Admin) audit.Record {
	did.User, did.Status = "vartai "+command, audit.Succeeded
	return audit.Record{
		Action: events.AdminActed, Actor: audit.Administrator("command-line"), Details: audit.Details{Admin: &did},
	}.Stamped(ctx, time.Now())
}
