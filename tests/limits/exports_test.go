//go:build full && linux

package limits

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func testExports(t *testing.T, vartai string) {
	s := startServer(t, vartai, "", 600*mib)
	const signIns, actions = "/admin/identity-audit?from=", "/admin/action-audit?from=&resource=PAYMENT"
	stored := map[string]int{}
	fillTo := func(p *rig.Platform, list string, rows int) {
		var records []audit.Record
		for ; stored[list] < rows; stored[list]++ {
			r := audit.Record{Action: events.SignInAllowed, Actor: audit.Person(uuid.NewString()), Subject: uuid.NewString(), Service: p.Service.PID}
			if list == actions {
				r = audit.Record{Action: events.AdminActed, Actor: audit.Administrator("a"), Details: audit.Details{
					Admin: &audit.Admin{Action: audit.Update, Resource: "PAYMENT", Status: audit.Succeeded},
				}}
			}
			records = append(records, r.Stamped(p.T.Context(), p.Now()))
		}
		store := p.SQL()
		for batch := range slices.Chunk(records, 200) { // each call has a deadline
			require.NoError(p.T, store.FileAudit(p.T.Context(), batch))
		}
	}
	for _, c := range []struct {
		name, list, format string
		limit              int
		whole              func(file string) bool
	}{
		{"pdf", signIns, "pdf", 1000, func(file string) bool { return strings.HasPrefix(file, "%PDF-") }},
		{"csv", signIns, "csv", 10_000, func(file string) bool { return strings.Count(file, "\r\n") == 1+10_000 }},
		{"csv of actions", actions, "csv", 5000, func(file string) bool { return strings.Count(file, "\r\n") == 1+5000 }},
	} {
		s.try(c.name, 30*time.Second, func(t *testing.T, p *rig.Platform) {
			a, path := p.SignedIn(""), c.list+"&export="+c.format
			fillTo(p, c.list, c.limit)
			require.True(t, c.whole(a.Go(path).Source), "%.500s", a.Text())
			for _, rows := range []int{c.limit + 1, 3 * c.limit} {
				fillTo(p, c.list, rows)
				require.Contains(t, a.Go(path).Text(), fmt.Sprintf("An export holds up to %d rows", c.limit))
			}
		})
	}
}
