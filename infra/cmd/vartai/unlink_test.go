package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// The sandbox's migration register links Jānis to a personal code.
func TestAnOperatorsUnlinkOverrulesTheRegister(t *testing.T) {
	janis := sandbox.EIDASPeople[1]
	resident := sandbox.Person{PersonalCode: "3790930996" + string(signin.CheckDigit("3790930996")), FirstName: janis.FirstName, LastName: janis.LastName}
	for name, seenBefore := range map[string]bool{"they share an id": false, "each has their own": true} {
		t.Run(name, func(t *testing.T) {
			p := rig.Start(t, rig.Options{EmptyCatalogue: true})
			unlink := func(status int, args ...string) string {
				return vartai(t, status, append([]string{"unlink", "--database", p.Database, "--note", "Raštas Nr. 1"}, args...)...)
			}
			abroad := func() *rig.Browser {
				return p.Browser().Login(p.Ticket()).Press("provider", "auth.eidas").Press("person", janis.Login)
			}
			if seenBefore {
				require.NoError(t, p.SQL().Register(t.Context(), p.Now(), signin.Value{Item: signin.EIDASCode, Text: janis.Identifier}))
				require.NoError(t, p.SQL().Register(t.Context(), p.Now(), signin.Value{Item: signin.LTPersonalCode, Text: resident.PersonalCode}))
			}
			id := p.Browser().Login(p.Ticket()).SignInAs(resident).Items()["id"]
			open := abroad()
			require.Equal(t, resident.PersonalCode, open.Items()["lt-personal-code"])

			require.Contains(t, unlink(1, "LV/LT/UNSEEN", rig.NewPersonalCode()), "seen neither")
			require.Contains(t, unlink(1, janis.Identifier, "123"), "no personal code")
			require.Contains(t, unlink(1, janis.Identifier, resident.PersonalCode, "--undo"), "no operator has")
			require.Contains(t, unlink(0, janis.Identifier, resident.PersonalCode), "lt-personal-code has the platform id "+id)
			require.NotContains(t, open.Press("decision", "allow").Source, `name="ticket"`, "the review that he had open")
			parted := abroad().Items()
			require.NotEqual(t, id, parted["id"])
			require.Empty(t, parted["lt-personal-code"])
			require.Equal(t, id, p.Browser().Login(p.Ticket()).SignInAs(resident).Items()["id"])

			records, err := p.SQL().AuditRecords(t.Context(), sqlstore.AuditFilter{Actions: []events.Type{events.AdminActed}}, 10)
			require.NoError(t, err)
			require.Len(t, records, 1)
			require.Regexp(t, "CODE_LINK.*"+id+".*Raštas Nr. 1", *records[0].Details.Admin)

			unlink(0, resident.PersonalCode, janis.Identifier, "--undo")
			again := abroad().Items()
			require.Equal(t, resident.PersonalCode, again["lt-personal-code"])
			require.Equal(t, !seenBefore, again["id"] == id)
		})
	}
}
