package access

import (
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// A mandate lasts only as long as a head stands behind it.

func TestAHeadCannotGrantHimselfAMandateOrAnyoneOneForEver(t *testing.T) {
	w := start(t, "")
	head := signedIn(w.Platform, byBank(zydrunas))
	day := func(years int) string { return time.Now().AddDate(years, 0, 0).Format(time.DateOnly) }
	assert.Contains(t, w.grant(head, zydrunas).TextOf("holder-error"), "yourself")
	assert.NotEmpty(t, w.grant(head, egle, "until", "9999-12-31").TextOf("until-error"))
	assert.NotEmpty(t, w.grant(head, egle, "from", day(50), "until", day(51)).TextOf("until-error"))
	require.Len(t, w.grant(head, egle, "until", day(3)).Buttons("revoke"), 1)
}

func TestAHeadCannotBuryAnyoneInMandates(t *testing.T) {
	w := start(t, "")
	head := signedIn(w.Platform, byBank(zydrunas))
	for range 20 {
		require.Empty(t, w.grant(head, egle).Problem())
	}
	require.Equal(t, "too_many_mandates", w.grant(head, egle).Problem())
	require.Len(t, w.grant(head, ula).Buttons("revoke"), 21)

	live := make([]signin.Mandate, 1000)
	for i := range live {
		live[i] = signin.Mandate{ID: strconv.Itoa(i), Holder: signin.PersonalCode(strconv.Itoa(i))}
	}
	require.True(t, signin.Mandate{}.FitsAmong(live[1:]))
	require.False(t, signin.Mandate{}.FitsAmong(live))
	require.True(t, live[0].FitsAmong(live), "its form may come twice")
	require.True(t, signin.Mandate{CompanyCode: "another"}.FitsAmong(live))
}

func TestAMandateIsSuspendedWhenItsGrantorLeaves(t *testing.T) {
	w := start(t, "")
	w.grant(signedIn(w.Platform, byBank(zydrunas)), egle)
	holder := signedIn(w.Platform, byBank(egle))
	allow := w.enter(holder, "PLAIN").Open(holder.Link("Act for")).Press("role", companyRole).Form("decision", "allow")

	w.setHeads(ula)
	require.Equal(t, "role_refused", holder.Submit(allow).Problem(), "the review was open")
	require.Equal(t, []string{"self"}, w.rolesOf(holder))
	require.Contains(t, w.page(holder, topology.MandatesPath).TextOf("held"), "Suspended")

	successor := w.page(signedIn(w.Platform, byBank(ula)), topology.MandatesPath)
	confirm := successor.Form("confirm", successor.Buttons("confirm")[0])
	w.setHeads(ula, egle)
	require.Equal(t, "role_refused", holder.Submit(confirm).Problem(), "a head cannot confirm her own")
	w.setHeads(ula)
	require.NotContains(t, successor.Submit(confirm).TextOf("granted"), "Suspended")
	require.Contains(t, w.rolesOf(holder), companyRole)
	require.Len(t, filed(w.Platform, "mandate.confirmed"), 1)

	w.setHeads(zydrunas)
	require.Equal(t, []string{"self"}, w.rolesOf(holder), "it now rests on her")
}

func TestAHeadWhoLeavesCannotFinishASignInForTheCompany(t *testing.T) {
	w := start(t, "")
	head := signedIn(w.Platform, byBank(zydrunas))
	w.enter(head, "PLAIN").Open(head.Link("Act for")).Press("role", companyRole)
	w.setHeads()
	require.Equal(t, "role_refused", head.Press("decision", "allow").Problem())
}

func TestAPacketThatWaitsEndsWithItsMandate(t *testing.T) {
	w := start(t, "")
	head := w.grant(signedIn(w.Platform, byBank(zydrunas)), egle)
	holder := signedIn(w.Platform, byBank(egle))
	forCompany := func(b *rig.Browser) *rig.Browser {
		return b.Open(b.Link("Act for")).Press("role", companyRole).Press("decision", "allow")
	}
	ticket := ticketOn(forCompany(w.enter(holder, "PLAIN")))
	redeemed, waiting := w.Flow(""), w.Flow("")
	tokens := redeemed.Finish(forCompany(redeemed.Open(holder)))
	code := forCompany(waiting.Open(holder)).Answer().Get("code")

	head.Press("revoke", head.Buttons("revoke")[0])
	assert.Nil(t, w.collect("PLAIN", ticket))
	assert.Equal(t, http.StatusBadRequest, waiting.Exchange(code, "").Status)
	assert.Equal(t, http.StatusUnauthorized, w.UserInfo(tokens.Access).Status)
}

// The release before goes on granting during an upgrade, and names no grantor.
func TestAnOldMandatesGrantorComesFromTheAuditTrail(t *testing.T) {
	w := start(t, "")
	head := w.grant(signedIn(w.Platform, byBank(zydrunas)), egle)
	holder := signedIn(w.Platform, byBank(egle))
	column(w.Platform, `UPDATE mandates SET grantor_code = '', last_day = '9999-12-31' RETURNING id`)
	require.Contains(t, w.rolesOf(holder), companyRole)
	w.setHeads()
	require.NotContains(t, w.rolesOf(holder), companyRole)

	w.setHeads(zydrunas)
	column(w.Platform, `UPDATE audit_records SET actor = '' RETURNING id`)
	require.NotContains(t, w.rolesOf(holder), companyRole, "the record has been anonymised")
	require.NotContains(t, w.page(head, topology.MandatesPath).Press("confirm", head.Buttons("confirm")[0]).TextOf("granted"), "9999")
	require.Contains(t, w.rolesOf(holder), companyRole)
}
