package stores

import (
	"crypto/rsa"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const year = 365 * 24 * time.Hour

// trail is ten records: r0 to r2 are six years old, the rest an hour, and the odd ones an administrator's.
type trail struct {
	*testing.T
	store *allstores.Stores
	now   time.Time
}

func newTrail(t *testing.T, store *allstores.Stores) trail {
	tr := trail{t, store, time.Date(2033, 1, 2, 3, 0, 0, 0, time.UTC)}
	tr.exec(`DELETE FROM audit_records; DELETE FROM audit_checkpoints`)
	for i := range 10 {
		tr.file(i)
	}
	return tr
}

func (tr trail) file(i int) {
	r := audit.Record{
		ID: fmt.Sprint("r", i), Time: tr.now.Add(-time.Hour + time.Duration(i/2)*time.Microsecond), Action: events.SignInAllowed,
		Actor: audit.Person("p"), Subject: "p", Service: "s", Details: audit.Details{Exchange: "x"},
	}
	if i < 3 {
		r.Time = r.Time.Add(-6 * year)
	}
	if i%2 == 1 {
		r.Action, r.Actor, r.Subject, r.Service = events.ProfileChanged, "admin:a", "", ""
		r.Details = audit.Details{}
		require.NoError(tr, json.Unmarshal([]byte(`{"institution": "i", "admin": {"username": "žemyna", "name": "Pavyzdytė", "ip_address": "192.0.2.1",
			"request_body": {"field": "typed"}, "action_type": "UPDATE", "resource_type": "portal", "resource_id": "`+r.ID+`", "status": "SUCCESS"}}`), &r.Details))
	}
	require.NoError(tr, tr.store.FileAudit(tr.Context(), []audit.Record{r}))
}

func (tr trail) exec(statements string) {
	for statement := range strings.SplitSeq(statements, ";") {
		_, err := tr.store.DB.ExecContext(tr.Context(), statement)
		require.NoError(tr, err)
	}
}

func (tr trail) link(key string) audit.Checkpoint {
	_, c, err := tr.store.LinkAudit(tr.Context(), rig.Key(key), tr.now)
	require.NoError(tr, err)
	return c
}

func (tr trail) anonymise(lifetime time.Duration) (int, error) {
	n, _, err := tr.store.AnonymiseAudit(tr.Context(), rig.Key("platform"), lifetime, tr.now)
	return n, err
}

func (tr trail) verify(witnesses ...audit.Head) audit.Report {
	report, err := tr.store.VerifyAudit(tr.Context(), audit.NewVerifier([]*rsa.PublicKey{&rig.Key("platform").PublicKey, &rig.Key("service").PublicKey}, witnesses...))
	require.NoError(tr, err)
	return report
}

func (tr trail) requireFault(want string, witnesses ...audit.Head) {
	require.Contains(tr, strings.Join(tr.verify(witnesses...).Faults, "\n"), want)
}

func auditSuite(t *testing.T, store *allstores.Stores) {
	run := func(name string, test func(trail)) { t.Run(name, func(t *testing.T) { test(newTrail(t, store)) }) }

	run("overlapping ticks, a late commit and a new key make one chain", func(tr trail) {
		tr.exec(`UPDATE audit_records SET exchange = '' WHERE id = 'r4'`) // as an older version filed it
		race(tr.T, 4, func() (int, error) {
			n, _, err := store.LinkAudit(tr.Context(), rig.Key("platform"), tr.now)
			return n, err
		})
		tr.file(-2)
		require.EqualValues(tr, 1, tr.verify().Waiting)
		c := tr.link("service")
		require.Equal(tr, audit.Report{Checkpoints: 2, Covered: 11, Head: c.Head}, tr.verify(c.Head))
		tr.file(12)
		tr.link("bank")
		tr.requireFault("checkpoint 3 is signed by the key")
	})

	run("anonymising removes the people from old records only, and the chain holds", func(tr trail) {
		tr.link("platform")
		n, err := tr.anonymise(time.Second)
		require.NoError(tr, err)
		report := tr.verify()
		require.Empty(tr, report.Faults)
		require.Equal(tr, []int{3, 3}, []int{n, int(report.Anonymised)})
		var left string
		require.NoError(tr, store.DB.QueryRowContext(tr.Context(), `SELECT actor || user_name || address || salt || details FROM audit_records WHERE id = 'r1'`).Scan(&left))
		require.NotRegexp(tr, `admin:a|žemyna|Pavyzd|192\.0\.2|typed`, left)
		require.Contains(tr, left, "portal")
	})

	run("anonymising does not wash a changed record", func(tr trail) {
		tr.link("platform")
		tr.exec(`UPDATE audit_records SET subject = 'q' WHERE id = 'r0'`)
		n, err := tr.anonymise(5 * year)
		require.ErrorContains(tr, err, `"r0"`)
		require.Equal(tr, 2, n)
		tr.requireFault(`"r0"`)
	})

	for _, c := range [][2]string{
		{`UPDATE audit_records SET service = 't' WHERE id = 'r4'`, `"r4" at position 5 was changed`},
		{`UPDATE audit_records SET at = '2020-01-01 00:00:00' WHERE id = 'r4'`, `"r4" at position 5 was changed`},
		{`UPDATE audit_records SET actor = 'person:q' WHERE id = 'r4'`, `"r4" at position 5 was changed in its personal`},
		{`UPDATE audit_records SET details = replace(details, 'typed', 'other') WHERE id = 'r5'`, `"r5" at position 6 was changed in its personal`},
		{`UPDATE audit_records SET actor = 'person:q' WHERE id = 'r0'`, `"r0" at position 1 was changed in its personal`},
		{`UPDATE audit_records SET details = replace(details, 'portal', 'other') WHERE id = 'r1'`, `"r1" at position 2 was changed`},
		{`UPDATE audit_records SET user_name = '' WHERE id = 'r5'`, `"r5" at position 6 was changed in the columns`},
		{`UPDATE audit_records SET actor = '', subject = '', salt = '' WHERE id = 'r4'`, `"r4" at position 5 was anonymised before its time`},
		{`DELETE FROM audit_records WHERE id = 'r4'`, `"r5" at position 6 follows position 4`},
		{`DELETE FROM audit_records WHERE position > 8`, `positions 9 to 10 are missing`},
		{`UPDATE audit_records SET position = 99 WHERE id = 'r4'; UPDATE audit_records SET position = 5 WHERE id = 'r5'; UPDATE audit_records SET position = 6 WHERE id = 'r4'`, `"r5" at position 5 was changed, moved`},
		{`INSERT INTO audit_records (id, at, action, actor, subject, service, ticket, details, request_id, position) VALUES ('new', '2030-01-01 00:00:00', '', '', '', '', '', '{}', '', 11)`, `"new" at position 11`},
		{`UPDATE audit_checkpoints SET horizon = '2031-01-01 00:00:00'`, `checkpoint 1 has a false signature`},
		{`DELETE FROM audit_checkpoints WHERE number = 1`, `checkpoint 1 is missing`},
		{`DELETE FROM audit_checkpoints`, `is under no valid checkpoint`},
	} {
		run("verifying finds "+c[1], func(tr trail) {
			tr.link("platform")
			_, err := tr.anonymise(5 * year)
			require.NoError(tr, err)
			tr.exec(c[0])
			tr.requireFault(c[1])
		})
	}

	run("only a logged head shows that the end went with its checkpoint", func(tr trail) {
		tr.link("platform")
		tr.file(10)
		logged := tr.link("platform").Head
		tr.exec(`DELETE FROM audit_records WHERE id = 'r10'; DELETE FROM audit_checkpoints WHERE number = 2`)
		require.Empty(tr, tr.verify().Faults)
		tr.requireFault("missing from the end", logged)
		tr.file(12)
		tr.link("platform")
		tr.requireFault("the chain was rewritten", logged)
	})

	run("UC-ADM-AUDIT-01: each filter pages both ways", func(tr trail) {
		type filter = sqlstore.AuditFilter
		for _, c := range []struct {
			filter filter
			want   string
		}{
			{filter{}, "0123456789"},
			{filter{Actions: []events.Type{events.SignInAllowed, events.ProfileChanged, events.SignInAllowed}, From: tr.now.Add(-year)}, "3456789"},
			{filter{Until: tr.now.Add(-year)}, "012"},
			{filter{Actions: []events.Type{events.ProfileChanged}}, "13579"},
			{filter{Actor: "person:p", Subject: "p", Service: "s", Terms: audit.Terms{Exchange: "x"}}, "02468"},
			{filter{Terms: audit.Terms{Institution: "i", User: "žemyna", Address: "192.0.2.1", ActionType: "UPDATE", Resource: "portal", Status: "SUCCESS"}}, "13579"},
			{filter{Terms: audit.Terms{ResourceID: "r3"}}, "3"},
			{filter{Subject: "\x00\xff' OR 1=1"}, ""},
		} {
			for _, c.filter.OldestFirst = range []bool{true, false} {
				var got []byte
				for f := c.filter; len(got) <= 10; {
					page, err := store.AuditRecords(tr.Context(), f, 3)
					require.NoError(tr, err)
					if len(page) == 0 {
						break
					}
					for _, r := range page {
						got, f.After = append(got, r.ID[1]), r.ID
					}
				}
				if !c.filter.OldestFirst {
					slices.Reverse(got)
				}
				require.Equal(tr, c.want, string(got), "%+v", c.filter)
			}
		}
	})

	run("UC-ADM-AUDIT-02: a record is found by its id or its exchange", func(tr trail) {
		one, err := store.AuditRecord(tr.Context(), "r0")
		require.NoError(tr, err)
		first, err := store.AuditRecords(tr.Context(), sqlstore.AuditFilter{Terms: audit.Terms{Exchange: "x"}, OldestFirst: true}, 1)
		require.NoError(tr, err)
		require.Equal(tr, []audit.Record{one}, first)
		_, err = store.AuditRecord(tr.Context(), "\x00")
		require.ErrorIs(tr, err, sqlstore.ErrMissing)
	})

	run("volumes add up, and a backlog is its greatest", func(tr trail) {
		ctx, hour := tr.Context(), tr.now.Add(-time.Hour)
		race(tr.T, 2, func() (bool, error) { return true, store.Tally(ctx, hour) })
		for i, seconds := range []int64{7, 3, 5} {
			require.NoError(tr, store.RaiseVolume(ctx, staffstore.Backlog, hour.Add(time.Duration(i)*40*time.Minute), seconds))
		}
		got, err := store.Volumes(ctx, []time.Time{hour.Add(-time.Hour), hour, hour.Add(2 * time.Hour)})
		require.NoError(tr, err)
		require.Empty(tr, got[0].Amounts)
		require.Equal(tr, []int64{3, 7}, []int64{got[1].Amounts[staffstore.SignIns], got[1].Amounts[staffstore.Backlog]})
	})

	run("of overlapping runs the later is kept", func(tr trail) {
		require.NoError(tr, store.RecordRun(tr.Context(), "j", tr.now, time.Time{}, ""))
		require.NoError(tr, store.RecordRun(tr.Context(), "j", tr.now, tr.now.Add(time.Second), "no\x00"))
		require.NoError(tr, store.RecordRun(tr.Context(), "j", tr.now.Add(-time.Second), tr.now.Add(time.Minute), ""))
		runs, err := store.Runs(tr.Context())
		require.NoError(tr, err)
		require.Equal(tr, sqlstore.Run{Started: tr.now, Ended: tr.now.Add(time.Second), Failure: "no?"}, runs["j"])
	})

	run("of those who save one revision of the settings, one succeeds and is audited", func(tr trail) {
		given := evidencestore.Settings{Overrides: map[string]string{"preview": "9"}}
		results := race(tr.T, 4, func() (error, error) {
			return store.SaveSettings(tr.Context(), given, audit.Record{Subject: "settings"}.Stamped(tr.Context(), tr.now)), nil
		})
		require.ElementsMatch(tr, []error{nil, sqlstore.ErrChanged, sqlstore.ErrChanged, sqlstore.ErrChanged}, results)
		stored, err := store.Settings(tr.Context())
		require.NoError(tr, err)
		require.Equal(tr, evidencestore.Settings{Revision: 1, Overrides: given.Overrides}, stored)
		records, err := store.AuditRecords(tr.Context(), sqlstore.AuditFilter{Subject: "settings"}, 9)
		require.NoError(tr, err)
		require.Len(tr, records, 1)
	})
}
