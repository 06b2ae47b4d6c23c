//go:build full && linux

package limits

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func testExports(t *testing.T, vartai string) {
	s := startServer(t, vartai, "", 600*mib)
	stored := 0
	fillTo := func(p *rig.Platform, rows int) {
		var records []audit.Record
		for ; stored < rows; stored++ {
			records = append(records, audit.Record{
				ID: uuid.NewString(), Time: p.Now(), Action: events.SignInAllowed, Actor: audit.Person(uuid.NewString()),
				Subject: uuid.NewString(), Service: p.Service.PID,
			})
		}
		require.NoError(p.T, p.SQL().FileAudit(p.T.Context(), records))
	}
	for _, c := range []struct {
		format string
		limit  int
		whole  func(file string) bool
	}{
		{"pdf", 1000, func(file string) bool { return strings.HasPrefix(file, "%PDF-") }},
		{"csv", 10_000, func(file string) bool { return strings.Count(file, "\r\n") == 1+10_000 }},
	} {
		s.try(c.format, 30*time.Second, func(t *testing.T, p *rig.Platform) {
			a, path := p.SignedIn(""), "/admin/identity-audit?from=&export="+c.format
			fillTo(p, c.limit)
			require.True(t, c.whole(a.Go(path).Source), "%.500s", a.Text())
			for _, rows := range []int{c.limit + 1, 5 * c.limit} {
				fillTo(p, rows)
				require.Contains(t, a.Go(path).Text(), fmt.Sprintf("An export holds up to %d rows", c.limit))
			}
		})
	}
}
